"""A model whose C and α the maker lists is ordered with those, or not at all."""

import pytest

from dampflow.errors import InputError
from dampflow.study.load import study_from
from tests.workflow.studies import compute, write_study

LISTED = {"S": 1.5e5, "M": 3e5, "L": 6e5}
MAKER = "Model,Force (kN),Stroke (mm),C (kN/(m/s)^a),alpha,Price\n"
MAKER += "S,200,±90,150,0.3,2\nM,400,±90,300,0.3,3\nL,800,±90,600,0.3,5\n"


def study(folder, **scheme):
    (folder / "maker.csv").write_text(MAKER, encoding="utf-8")
    return {
        "name": "listed",
        "building": {"kind": "shear", "storeys": 2, "height": 3.6, "mass": 2e5, "stiffness": 6e7, "bays": [6.0]},
        "levels": {"rare": {"pga": 3.0, "max_drift": 0.006}},
        "records": {"use": ["RSN725_B-POE360"], "pool": 0},
        "schemes": {"own": {"layout": "horizontal", "brace_stiffness": 3e8, "property_bounds": "none", **scheme}},
        "prices": {"catalogue": "maker.csv", "damper": 3, "installation": 1, "type": 0.5, "steel": 0},
    }


def results_of(folder, **scheme):
    return compute(write_study(folder, study(folder, **scheme)), folder / "results")[1]


@pytest.mark.parametrize(
    ("coefficient", "exponent", "model"), [(6e5, 0.3, "L"), (3e5, 0.3, "M"), (4e5, 0.3, ""), (3e5, 0.5, "")]
)
@pytest.mark.long
def test_a_given_damper_is_a_listed_model_only_with_its_values(tmp_path, coefficient, exponent, model):
    results = results_of(tmp_path, coefficient=coefficient, exponent=exponent)
    assert list(results.table("order")["model"].fillna("")) == [model]
    assert results.table("checks").query("check == 'catalogue_range'")["passed"].all() == bool(model)


@pytest.mark.parametrize("rule", ["cheapest", "sized"])
@pytest.mark.long
def test_a_search_chooses_among_the_listed_values(tmp_path, rule):
    results = results_of(tmp_path, coefficient=rule)
    order = results.rows("order")
    assert order
    assert [(row["coefficient"], row["exponent"]) for row in order] == [(LISTED[row["model"]], 0.3) for row in order]
    assert results.table("checks").query("scheme == 'own'")["passed"].all()


def test_a_search_cannot_ask_for_an_exponent_that_is_not_listed(tmp_path):
    with pytest.raises(InputError, match=r"lists only the exponents 0\.3"):
        study_from(study(tmp_path, coefficient="cheapest", exponent=0.5), tmp_path)
    proposal = study_from(study(tmp_path, coefficient="cheapest", exponent=[0.5, 0.3]), tmp_path).proposals["own"]
    assert ({slot.exponent for slot in proposal.scheme.slots}, proposal.others) == ({0.3}, ())
