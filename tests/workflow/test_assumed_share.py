"""A low toggle whose share of the drift is only assumed is held to a bending column and to a straight one."""

import numpy as np
import pytest

from tests.workflow.studies import compute, write_record, write_study


@pytest.mark.parametrize("rise", [1.2, 2.7])
def test_the_worse_of_the_two_columns_counts(tmp_path, rise):
    write_record(tmp_path / "own" / "a.txt", 0)
    toggle = {"layout": "convex_toggle", "rise": rise, "reach": 3.0, "sway_limit": 0.05, "coefficient": 1e5}
    toggle |= {"brace_stiffness": 2e8, "link_rigidity": 3e9}
    described = {"bending": {"stiffness_ratio": 4, "inflection": 0.5}, "straight": {"utilisation": rise / 3.6}}
    study = {
        "name": "low",
        "building": {"kind": "shear", "storeys": 2, "height": 3.6, "mass": 1e5, "stiffness": 3e7},
        "levels": {"one": {"pga": 2.0, "min_added_damping": 0.01}},
        "records": {"sources": ["own"], "pool": 0},
        "schemes": {"assumed": toggle} | {name: toggle | keys for name, keys in described.items()},
    }
    results = compute(write_study(tmp_path, study), tmp_path / "results")[1]
    strokes = results.table("schedule").pivot(index="storey", columns="scheme", values="rated_stroke")
    assert not np.allclose(strokes["bending"], strokes["straight"], rtol=0.02)
    assert strokes["assumed"].tolist() == pytest.approx(strokes[list(described)].max(axis=1).tolist())
    least = results.table("checks").groupby(["check", "scheme"])["value"].min()
    for check in ("toggle_margin", "added_damping"):
        assert least[check, "assumed"] == pytest.approx(min(least[check, name] for name in described))
    assert set(results.table("responses")["properties"]) == {"nominal"}
    assert results.table("analyses").groupby("scheme").size()[["assumed", *described]].tolist() == [2, 1, 1]
