"""Motions, buildings, damper designs and checked runs for the engines' tests."""

import subprocess
import sys
from dataclasses import replace

import numpy as np
import pytest

from dampflow.devices.layouts import TOGGLE_KINDS, StoreyDampers, storey_amplification
from dampflow.devices.toggle_design import best_toggle
from dampflow.dynamics import analysis
from dampflow.dynamics.opensees import engine
from dampflow.dynamics.opensees.install import require_opensees
from dampflow.errors import InputError
from dampflow.records.record import Record
from dampflow.structures.frame import Connections, Frame
from dampflow.structures.sections import Section
from dampflow.structures.shear import ShearBuilding
from tests.buildings import shear6

LAYOUTS = ("horizontal", "diagonal", "convex_toggle", "concave_toggle")
MASS, OMEGA = 1e5, 2 * np.pi
STIFFNESS = MASS * OMEGA**2


def need_opensees():
    try:
        require_opensees()
    except InputError:
        pytest.skip("OpenSeesPy is not installed")


def execute(text, folder):
    """Run an exported script."""
    need_opensees()
    (folder / "model.py").write_text(text, encoding="utf-8")
    return subprocess.run([sys.executable, "model.py"], cwd=folder, capture_output=True, encoding="utf-8", check=False)


def _checked(responses):
    (response,) = responses
    assert response.energy_error < 0.01
    return response


def native(building, design, record, step=None):
    """One response, whose energy balance closes within 1%."""
    return _checked(analysis.analyse(building, design, [record], step))


def implicit(building, design, record, step=None):
    """The same, kept off the batch engine."""
    return _checked(analysis.analyse(building, design, [record], step, method="implicit"))


def opensees(building, design, record, step=None):
    """The same on OpenSees."""
    need_opensees()
    return _checked(engine.analyse(building, design, [record], step))


both_engines = pytest.mark.parametrize("run", [native, implicit, opensees])


def assert_alike(response, expected, tolerance):
    """Every peak in every storey. Those that may be near zero are measured against the largest drift or peak."""
    assert response.failure is None and expected.failure is None
    assert response.peaks.keys() == expected.peaks.keys()
    for name, values in expected.peaks.items():
        floor = 1e-12
        if name in ("residual_drift_ratio", "hinge_rotation"):
            floor = tolerance * expected.peaks["drift_ratio"].max()
        elif name in ("damper_stroke", "damper_velocity"):
            floor = tolerance * values.max()
        assert response.peaks[name] == pytest.approx(values, rel=tolerance, abs=floor), name
    assert response.column_shear == pytest.approx(expected.column_shear, rel=tolerance)
    assert response.base_shear == pytest.approx(expected.base_shear, rel=tolerance)


def assert_same_histories(response, expected, tolerance):
    """Within `tolerance` of each history's peak, or of the input for an energy."""
    assert response.history.keys() == expected.history.keys()
    for name, values in expected.history.items():
        peak = np.abs(expected.history["input_energy"] if name.endswith("energy") else values).max()
        assert np.abs(response.history[name] - values).max() <= tolerance * peak, name


def oscillator(**changes):
    """One undamped storey with a period of 1 s."""
    return replace(ShearBuilding((4.0,), (MASS,), (STIFFNESS,), 0.0, bays=(6.0,)), **changes)


def portal(column, bay=6.0, **changes):
    """One undamped storey whose beam neither bends nor yields."""
    beam = Section(1e3, 1e3, 1e12, 1e12)
    return replace(Frame((4.0,), (MASS,), (bay,), ((column, column),), ((beam,),), 2e11, 0.0), **changes)


def push(acceleration, duration=1.0):
    """A sudden, constant inertia force towards +x: `acceleration` (m/s²) times the mass."""
    return Record("push", 0.02, np.full(round(duration / 0.02) + 1, -float(acceleration)))


def shaking(pga, duration=4.0, seed=0):
    """A burst of noise with an earthquake's frequencies, starting and ending at rest."""
    rng, time = np.random.default_rng(seed), np.arange(0, duration + 0.005, 0.01)
    hertz = np.geomspace(0.4, 8, 60)
    waves = np.sin(2 * np.pi * (np.outer(time, hertz) + rng.random(len(hertz)))) @ (1 / np.hypot(1, hertz / 2.5))
    waves *= np.sin(np.pi * time / time[-1])
    return Record(f"noise {seed}", 0.01, waves * pga / np.abs(waves).max())


def yielding_shear6(**changes):
    strengths = (2.4e5, 2.3e5, 2.0e5, 1.7e5, 1.2e5, 0.7e5)
    return shear6(**{"bays": (6.0,), "yield_shear": strengths, "hardening": (0.05,) * 6} | changes)


def dampers(building, layout, exponent=1.0, braced=False, ratio=0.1, links=None, sway_limit=0.06, bays=(1,)):
    """The same dampers in every storey, adding about `ratio` of critical damping at 0.1 m/s of drift."""
    linear = building.linear_model()
    size = ratio / linear.added_damping(np.ones(linear.storeys))[0]
    toggle = best_toggle(TOGGLE_KINDS[layout], 2.0, 3.0, sway_limit) if layout in TOGGLE_KINDS else None
    design = []
    for storey in range(1, linear.storeys + 1):
        unit = StoreyDampers(storey, layout, 1.0, exponent, bays, None, toggle, links, 0.6 if toggle else 1.0)
        gain = storey_amplification(building, unit)
        brace = float(10 * linear.modes.omega[0] * size / gain**2) if braced else None
        coefficient = float(size * 0.1 ** (1 - exponent) / gain ** (1 + exponent))
        design.append(replace(unit, coefficient=coefficient, brace_stiffness=brace))
    return tuple(design)


def random_case(seed):
    """A frame, its dampers and a motion that usually yields it."""
    rng = np.random.default_rng(seed)

    def pick(*options):
        return options[rng.integers(len(options))]

    storeys, bays = int(rng.integers(1, 5)), int(rng.integers(1, 4))
    columns = ("H350x350x12x19", "H400x400x13x21", "B350x350x16", "B400x300x12x16")
    beams = ("H450x200x9x14", "H500x200x10x16", "H400x200x8x13")
    frame = Frame(
        heights=tuple(rng.uniform(3.2, 4.5, storeys).tolist()),
        masses=tuple((bays * rng.uniform(2e4, 5e4, storeys)).tolist()),
        bays=tuple(rng.uniform(5, 8, bays).tolist()),
        columns=tuple(tuple(Section.named(pick(*columns), 345e6) for _ in range(bays + 1)) for _ in range(storeys)),
        beams=tuple(tuple(Section.named(pick(*beams), 235e6) for _ in range(bays)) for _ in range(storeys)),
        elastic_modulus=2.06e11,
        damping_ratio=pick(0.01, 0.02, 0.05),
        plasticity=pick("hinge", "fibre"),
        hardening=pick(0.005, 0.01, 0.03),
        gravity=pick(True, True, False),
        pinned_base=pick(True, False, False),
        connections=pick(None, Connections(2e8), Connections(1.5e8, 2.5e5, 0.05)),
    )
    design = dampers(
        frame,
        LAYOUTS[seed % len(LAYOUTS)],
        exponent=pick(0.2, 0.35, 0.5, 1.0, 1.5),
        braced=pick(True, False),
        ratio=rng.uniform(0.03, 0.2),
        links=pick(None, 2e9),
        sway_limit=0.12,
        bays=pick((1,), (bays,), tuple(range(1, bays + 1))),
    )
    return frame, design[: pick(storeys, max(1, storeys - 1))], shaking(rng.uniform(5, 10), seed=seed)
