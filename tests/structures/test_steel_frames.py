"""Tubes and grades, from a study's keys to what `check` prints and to both engines."""

import pytest

from dampflow.study.load import study_from
from dampflow.terminal.description import describe
from dampflow.terminal.speech import Speech
from tests.dynamics.cases import assert_alike, dampers, native, opensees, shaking


def study(folder, column, **building):
    frame = {"kind": "frame", "storeys": 2, "height": 3.8, "mass": 4e4, "bays": [7.0]}
    frame |= {"columns": [column], "beams": [{"section": "HN700X300", "yield_strength": "Q355"}]} | building
    rest = {"name": "tubes", "levels": {"one": {"pga": 4}}, "records": {"use": "RSN68_PEL090"}}
    return study_from({"building": frame} | rest, folder)


@pytest.mark.parametrize(("language", "tube"), [("en", "round tube 426, wall 14"), ("zh", "圆管，外径 426，壁厚 14")])
def test_check_says_what_it_took_each_section_to_be(tmp_path, capsys, language, tube):
    describe(study(tmp_path, {"section": "φ426×14", "yield_strength": "Q355B"}), Speech(language))
    lines = capsys.readouterr().out.splitlines()
    (column,) = (line for line in lines if tube in line)
    assert column.split()[-3:] == ["181.2", "38,493", "355"]  # π(42.6² − 39.8²)/4 and π(42.6⁴ − 39.8⁴)/64
    assert any("700 × 300" in line and line.split()[-1] == "345" for line in lines)


def test_a_grade_on_a_section_of_unknown_thickness(tmp_path):
    column = {"area": 0.02, "inertia": 4e-4, "plastic_moment": 7e5, "yield_strength": "S355"}
    assert study(tmp_path, column).building.columns[0][0].yield_strength == 345e6


@pytest.mark.parametrize("plasticity", ["hinge", "fibre"])
@pytest.mark.parametrize("section", ["Φ299x10", "SHS250x10"])
def test_tubes_yield_alike_on_both_engines(tmp_path, section, plasticity):
    frame = study(tmp_path, {"section": section, "yield_strength": "Q235"}, plasticity=plasticity).building
    arguments = (frame, dampers(frame, "diagonal", 0.5, braced=True), shaking(5.0, 2.0))
    expected = opensees(*arguments)
    assert expected.peaks["ductility"].max() > 1.5
    assert_alike(native(*arguments), expected, 0.03)
