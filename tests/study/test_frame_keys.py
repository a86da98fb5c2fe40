"""The keys of a frame as it is built, and basements in any building."""

import pytest
import yaml

from dampflow.errors import InputError
from dampflow.pipeline.tables.building import building_tables
from dampflow.study.load import study_from
from tests.manual import examples
from tests.workflow.studies import changed

STEEL = {"section": "W14x90", "yield_strength": 345e6}
FRAME = {
    "name": "frame",
    "building": {"kind": "frame", "storeys": 3, "basements": 1, "height": 3.6, "mass": 1e5, "bays": [6, 6]}
    | {"columns": [dict(STEEL)], "beams": [dict(STEEL)]},
    "levels": {"rare": {"pga": 4}},
    "records": {"use": ["RSN767_G03000"], "scaling": "pga"},
}
SHEAR = {"building": {"kind": "shear", "storeys": 3, "basements": 1, "height": 3.6, "mass": 1e5, "stiffness": 9e7}}


@pytest.fixture
def load(tmp_path):
    return lambda changes: study_from(changed(FRAME, changes), tmp_path)


def test_the_entry_that_names_most_sets_the_pins_and_leaves_the_section(load):
    beams = [STEEL, {"bays": 2, "pinned": "both"}, {"storeys": 3, "bays": 2, "pinned": "right"}]
    beams.append({"storeys": 1, "bays": 2, "pinned": "none"})
    members = building_tables(load({"building.beams": beams}).building)["members"].query("member == 'beam'")
    assert members["pinned"].tolist() == ["", "", "", "both", "", "right"]
    assert set(members["section"]) == {"W14x90"}


def test_the_frame_and_the_leaning_column_carry_the_whole_weight_between_them(load):
    frame = load({"building.leaning_column": {"share": "75%", "extra_weight": [0, 0, 2e5]}}).building
    assert frame.floor_weights == pytest.approx([2.45e5] * 3, rel=2e-3)
    assert frame.leaning_weights == pytest.approx([7.35e5, 7.35e5, 9.35e5], rel=2e-3)


@pytest.mark.parametrize(
    ("scheme", "storeys"),
    [
        ({"coefficient": 1e6}, [2, 3]),
        ({"coefficient": "optimized"}, [2, 3]),
        ({"coefficient": "uniform", "total": 1e6}, [2, 3]),
        ({"coefficient": 1e6, "storeys": "1-2"}, [1, 2]),
        ({"coefficient": [2e6, 1e6, 0]}, [1, 2]),
        ({"coefficient": "optimized", "storeys": "1-3"}, [1, 2, 3]),
    ],
)
def test_a_basement_takes_dampers_only_when_asked(load, scheme, storeys):
    study = load(SHEAR | {"optimize.total": 2e6, "schemes.own": {"layout": "horizontal"} | scheme})
    assert [slot.storey for slot in study.proposals["own"].scheme.slots] == storeys
    search = study.search
    assert [place.storey for place, bound in zip(search.places, search.upper, strict=True) if bound] == [2, 3]


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"building.basements": 3}, "building.basements: storeys counts the basements too"),
        (
            {"schemes.own": {"layout": "diagonal", "coefficient": 1e6, "storeys": 1}},
            "schemes.own: storey 1 is a basement",
        ),
        ({"optimize": {"total": 1e6, "max_per_storey": [1e6, 1e6, 0]}}, "optimize.*: storey 1 is a basement"),
        ({"optimize": {"total": 3e6, "max_per_storey": 1e6}}, r"hold only 2e\+06"),
        ({"building.leaning_column": {"share": 1}, "building.gravity": False}, "leaning_column: .*Set gravity: true"),
        ({"building.leaning_column": {}}, "leaning_column: give its share"),
        ({"building.leaning_column": {"share": 80}}, "leaning_column.share: 80 is out of range"),
        (
            {"building.beams.0.pinned": "both", "building.base": "pinned", "building.basements": 0},
            "building.beams: every beam end is pinned",
        ),
        ({"building.beams": [{"pinned": "both"}]}, "building.beams: storey 1, bay 1 has no section"),
        ({"building.beams": [STEEL, {"bays": 3, "pinned": "left"}]}, r"beams\[2\]: there is no bay 3"),
        (
            {"building.beams": [STEEL, {"bays": 1, "pinned": "left"}, {"storeys": 2, "pinned": "both"}]},
            r"beams\[3\]: storey 2, bay 1 already has its pins",
        ),
        ({"building.columns": [{"area": 0.02, "inertia": 1e-4, "axis": "weak"}]}, r"columns\[1\]: axis turns a named"),
        ({"building.beam_load": 50}, "beam_load: 50 is out of range"),
        ({"building.shear_strain": True, "building.plasticity": "fibre"}, "shear_strain: fibres have no shear strain"),
        (
            {"building.joint_zones": 1, "building.beams": [{"area": 0.02, "inertia": 1e-4, "plastic_moment": 1e6}]},
            "joint_zones: it needs the members' depths",
        ),
        ({"building.joint_zones": 1, "building.bays": [6, 0.3]}, "joint_zones: the joints leave a member no length"),
        (
            {"schemes.own": {"layout": "horizontal", "coefficient": 1e6, "utilisation": 0.8}},
            "schemes.own: a frame's analysis finds",
        ),
        ({"building.columns.0.section": "W14x91"}, r"columns\[1\]: .*Did you mean"),
    ],
)
def test_bad_input_gets_one_message(load, changes, message):
    with pytest.raises(InputError, match=message) as caught:
        load(changes)
    assert str(caught.value).count("\n") <= 1


def test_beams_that_cannot_carry_the_whole_mass_are_named(load):
    def codes(changes):
        return [note.code for note in load({"building.mass": 6e5} | changes).notes]

    assert "overloaded_beam" in codes({})  # 490 kN/m, where 16·Mp/L² is 395
    assert "overloaded_beam" not in codes({"building.leaning_column": {"share": 0.25}})


def test_the_manual_s_frame_loads(load):
    example, _ = examples("docs/buildings.md", "yaml")
    assert len(load(yaml.safe_load(example)).building.pins) == 2 * 5
