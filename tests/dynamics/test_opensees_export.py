"""The stand-alone script, and what a user without OpenSeesPy is told."""

import ast
import re
import sys

import numpy as np
import pytest

from dampflow.dynamics.opensees import engine, install
from dampflow.dynamics.opensees.export import script
from dampflow.errors import InputError
from dampflow.structures.frame import Connections
from dampflow.structures.modal import ModalBuilding
from tests.buildings import frame3
from tests.dynamics.cases import (
    dampers,
    execute,
    implicit,
    native,
    opensees,
    oscillator,
    push,
    shaking,
    yielding_shear6,
)
from tests.dynamics.random_storeys import random_3d_case

CASES = {
    "shear": (yielding_shear6(), "concave_toggle"),
    "hinge": (frame3(plasticity="hinge", connections=Connections(1.5e8, 2.5e5, 0.05)), "convex_toggle"),
    "fibre": (frame3(), "diagonal"),
    "elastic": (frame3(plasticity="none", gravity=False, pinned_base=True), "horizontal"),
}


@pytest.mark.parametrize("name", CASES)
def test_the_script_prints_the_engines_results(name, tmp_path):
    building, layout = CASES[name]
    case = (building, dampers(building, layout, 0.5, braced=True)[:2], shaking(3.0, 2.0))
    result = execute(script(*case, 'A "quoted" title, 方案一'), tmp_path)
    assert result.returncode == 0, result.stderr
    periods = [float(word) for word in re.search(r"Periods \(s\):(.*)", result.stdout)[1].split()]
    assert periods == pytest.approx(building.linear_model().modes.periods[:3], rel=5e-3)
    table = np.array(re.findall(r"^ +\d+ +(\S+) +(\S+)$", result.stdout, re.MULTILINE), dtype=float)
    for run, tolerance in ((opensees, 1e-3), (implicit, 0.01)):
        peaks = run(*case).peaks
        assert table[:, 0] == pytest.approx(peaks["drift_ratio"], rel=tolerance)
        assert table[:, 1] == pytest.approx(peaks["damper_force"], rel=tolerance)


def test_the_script_of_a_3d_building_prints_each_line_and_place(tmp_path):
    building, design, motion = random_3d_case(2)
    result = execute(script(building, design, motion, "title"), tmp_path)
    assert result.returncode == 0, result.stderr
    assert "ZeroLength" not in result.stderr
    printed = dict(re.findall(r"^(.+): ([\d.e+ -]+)$", result.stdout, re.MULTILINE))
    printed = {name: [float(word) for word in values.split()] for name, values in printed.items()}
    assert printed["Periods (s)"] == pytest.approx(building.linear_model().modes.periods[:3], rel=1e-3)
    response = native(building, design, motion)
    for line, drifts in zip(building.drift_lines, response.line_drifts, strict=True):
        assert printed[line.name] == pytest.approx(drifts, rel=0.01)
    for each, force in zip(design, response.devices["damper_force"], strict=True):
        assert printed[each.line.name][each.storey - 1] == pytest.approx(force, rel=0.01)


def test_the_script_fails_loudly_on_a_collapse(tmp_path):
    result = execute(script(oscillator(), (), push(12.0), "weak"), tmp_path)
    assert result.returncode == 1
    assert "FAILED: collapse in storey 1 at 0.3" in result.stderr


def test_the_script_is_written_without_opensees_and_needs_no_dampflow(monkeypatch):
    monkeypatch.setitem(sys.modules, "openseespy.opensees", None)
    frame = frame3()
    text = script(frame, dampers(frame, "convex_toggle", 0.5), shaking(6.0), "title")
    nodes = list(ast.walk(ast.parse(text)))
    imported = {node.module for node in nodes if isinstance(node, ast.ImportFrom)}
    imported |= {alias.name for node in nodes if isinstance(node, ast.Import) for alias in node.names}
    assert imported - sys.stdlib_module_names == {"openseespy.opensees"}
    assert max(map(len, text.splitlines())) <= 120


@pytest.mark.parametrize("error", [ModuleNotFoundError("No module named 'openseespy'"), RuntimeError("no libblas")])
def test_a_missing_opensees_gives_the_install_command(monkeypatch, error):
    def fail(name):
        raise error

    monkeypatch.setattr(install, "import_module", fail)
    with pytest.raises(InputError, match=r'pip install "\.\[opensees\]".*apt-get install libblas3') as caught:
        engine.analyse(oscillator(), (), [push(1.0)])
    assert str(error) in str(caught.value)


def test_imported_modes_are_refused():
    with pytest.raises(InputError, match="native engine"):
        script(ModalBuilding((4.0,), (1e5,), (1.0,), ((1.0,),), 0.02), (), push(1.0), "title")
