"""Published CSV files, as other programs read them."""

import io

import pandas as pd

from dampflow.pipeline.tables.files import to_csv


def test_truth_values_are_spelt_as_r_reads_them():
    frame = pd.DataFrame({"passed": [True, False], "pulse": pd.array([None, True], "boolean"), "name": ["True", "b"]})
    assert to_csv(frame) == b"passed,pulse,name\nTRUE,,True\nFALSE,TRUE,b\n"
    assert list(pd.read_csv(io.BytesIO(to_csv(frame)))["passed"]) == [True, False]
