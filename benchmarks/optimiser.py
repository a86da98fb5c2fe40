"""The optimiser's speed, as ratios to SciPy and OpenSeesPy timed in the same run."""

import multiprocessing
import os
import resource
import sys
import tempfile
from collections.abc import Callable, Sequence
from concurrent.futures import ProcessPoolExecutor
from itertools import pairwise
from pathlib import Path
from time import perf_counter, process_time
from typing import TypeVar

import numpy as np
from scipy.linalg import expm
from scipy.optimize import minimize
from scipy.signal import lfilter

from benchmarks.figure import Figure
from dampflow.design.placement.allocation import spread
from dampflow.design.placement.objective import Objective
from dampflow.design.placement.projection import optimise
from dampflow.dynamics.linear.blas import one_blas_thread
from dampflow.records.record import Record
from dampflow.structures.frame import Frame
from dampflow.structures.linear_model import LinearModel
from dampflow.structures.shear import ShearBuilding
from dampflow.units import Array
from tests.buildings import frame15, shear6
from tests.record_sets import builtin_records, paper_a_set

Result = TypeVar("Result")


def _timed(work: Callable[[], Result], repeats: int) -> tuple[float, Result]:
    """The least processor time (s) on one thread. With repeats, that leaves out compilation."""
    times = []
    with one_blas_thread():
        for _ in range(repeats):
            start = process_time()
            result = work()
            times.append(process_time() - start)
    return min(times), result


def _oscillator_filter(omega: float, damping: float, dt: float) -> tuple[list[float], list[float]]:
    """The recursive filter that gives an oscillator's displacement exactly, for piecewise-linear input."""
    system = np.array([[0, 1, 0, 0], [-(omega**2), -damping, -1, 0], [0, 0, 0, 1 / dt], [0, 0, 0, 0]])
    (a, b, u0, u1), (c, d, v0, v1) = expm(system * dt)[:2]
    u0 -= u1
    v0 -= v1
    return [u1, u0 - d * u1 + b * v1, b * v0 - d * u0], [1, -a - d, a * d - b * c]


def scipy_optimum(model: LinearModel, records: Sequence[Record], modes: int, total: float, most: float) -> Array:
    """Paper A's method one in plain SciPy: `lfilter` for each mode, and SLSQP with finite differences."""
    kept = model.sway_modes[:modes]
    a0, a1 = model.rayleigh
    count = model.storeys
    omega = model.modes.omega[kept]
    strokes = model.strokes @ model.modes.vectors[:, kept]
    drifts = strokes * model.modes.participations[0, kept] / model.heights[:, None]
    unit = total / count

    def worst(x: Array) -> float:
        damping = a0 + a1 * omega**2 + unit * x @ strokes**2
        filters = {
            dt: [_oscillator_filter(*mode, dt) for mode in zip(omega, damping, strict=True)]
            for dt in {record.dt for record in records}
        }
        peaks = [
            np.abs(drifts @ [lfilter(*mode, record.acceleration) for mode in filters[record.dt]]).max(axis=1)
            for record in records
        ]
        return float(np.mean(peaks, axis=0).max())

    scale = worst(np.ones(count)) / count  # slopes of order one, at which SLSQP is quickest
    found = minimize(
        lambda x: worst(x) / scale,
        np.ones(count),
        method="SLSQP",
        bounds=[(0, most / unit)] * count,
        constraints={"type": "eq", "fun": lambda x: x.sum() - count, "jac": lambda x: np.ones(count)},
        options={"ftol": 1e-6 * count},
    )
    return spread(np.maximum(found.x, 0), total, np.full(count, most))  # SLSQP overspends by a trace


def _against_scipy(name: str, model: LinearModel, total: float, most: float, target: int) -> list[Figure]:
    records = paper_a_set()
    upper = np.full(model.storeys, most)
    ours, optimum = _timed(lambda: optimise(Objective(model, records, "modal", 6), total, upper), 5)
    theirs, design = _timed(lambda: scipy_optimum(model, records, 6, total, most), 2)
    ratio = optimum.objective / Objective(model, records, "modal", 6).value(design)
    speed = theirs / ours
    return [
        Figure(f"{name}: whole optimisation, 25 records", ours, "s", "", True),
        Figure(f"{name}: speed over lfilter and SLSQP", speed, "×", f"≥ {target}", speed >= target),
        Figure(f"{name}: objective over that of SLSQP", ratio, "", "≤ 1", ratio <= 1 + 1e-9),
    ]


def shear6_optimisation() -> list[Figure]:
    return _against_scipy("shear6", shear6().linear_model(), 1.2e6, 4.5e5, 10)


def frame15_optimisation() -> list[Figure]:
    return _against_scipy("frame15", frame15().linear_model(), 3e6, 4.5e5, 20)


def opensees_drifts(frame: Frame, records: Sequence[Record], coefficients: Array) -> Array:
    """Mean peak drift ratios from OpenSeesPy at its quickest: one factorisation, and each record's own dt."""
    import openseespy.opensees as ops

    ops.logFile(os.devnull, "-noEcho")  # it remarks on every damper's orientation
    lines = len(frame.lines)
    storeys = len(frame.heights)
    tags = 1 + np.arange((storeys + 1) * lines).reshape(-1, lines)
    joints = tags.tolist()
    a0, a1 = frame.linear_model().rayleigh
    peaks = []
    for record in records:
        ops.wipe()
        ops.model("basic", "-ndm", 2, "-ndf", 3)
        ops.geomTransf("Linear", 1)
        for (level, line), tag in np.ndenumerate(tags):
            ops.node(int(tag), float(frame.lines[line]), float(frame.levels[level]))
            if level:
                ops.mass(int(tag), frame.masses[level - 1] / lines, 0.0, 0.0)
            else:
                ops.fix(int(tag), 1, 1, 1)
        element = 0
        for storey, (below, above) in enumerate(pairwise(joints)):
            ends = [*zip(below, above, strict=True), *pairwise(above)]
            for (i, j), section in zip(ends, frame.columns[storey] + frame.beams[storey], strict=True):
                element += 1
                properties = section.area, frame.elastic_modulus, section.inertia
                ops.element("elasticBeamColumn", element, i, j, *properties, 1)
            element += 1
            ops.uniaxialMaterial("Elastic", element, 0.0, float(coefficients[storey]))
            horizontal = "-dir", 1, "-orient", 1.0, 0.0, 0.0, 0.0, 1.0, 0.0
            ops.element("twoNodeLink", element, below[1], above[1], "-mat", element, *horizontal)
        ops.rayleigh(a0, 0.0, a1, 0.0)
        ops.timeSeries("Path", 1, "-dt", record.dt, "-values", *record.acceleration.tolist())
        ops.pattern("UniformExcitation", 1, 1, "-accel", 1)
        ops.constraints("Plain")
        ops.numberer("RCM")
        ops.system("BandSPD")
        ops.algorithm("Linear", "-factorOnce")
        ops.integrator("Newmark", 0.5, 0.25)
        ops.analysis("Transient")
        with tempfile.TemporaryDirectory() as folder:
            path = Path(folder) / "sway.bin"
            ops.recorder("Node", "-binary", str(path), "-node", *tags[1:, 1].tolist(), "-dof", 1, "disp")
            ops.analyze(len(record.acceleration) - 1, record.dt)
            ops.wipe()
            sway = np.fromfile(path, dtype=[("floors", "f8", storeys), ("newline", "u1")])["floors"]
        peaks.append(np.abs(np.diff(sway, axis=1, prepend=0.0)).max(axis=0))
    return np.mean(peaks, axis=0) / frame.heights


def frame15_evaluation() -> list[Figure]:
    frame = frame15()
    records = paper_a_set()
    design = np.full(15, 2e5)
    objective = Objective(frame.linear_model(), records)
    ours, drifts = _timed(lambda: objective.drifts(design), 10)
    theirs, peer = _timed(lambda: opensees_drifts(frame, records, design), 1)
    speed = theirs / ours
    difference = 100 * float(np.abs(drifts / peer - 1).max())
    return [
        Figure("frame15: one coupled evaluation, 25 records", 1e3 * ours, "ms", "", True),
        Figure("frame15: speed over OpenSeesPy", speed, "×", "≥ 500", speed >= 500),
        Figure("frame15: largest drift difference from OpenSeesPy", difference, "%", "≤ 1", difference <= 1),
    ]


def tower() -> LinearModel:
    """100 storeys of 4 m and 1,500 t, tapering to 30% of the base's stiffness; T₁ is 7.6 s."""
    stiffness = tuple(np.linspace(5.4e9, 1.62e9, 100))
    return ShearBuilding((4.0,) * 100, (1.5e6,) * 100, stiffness, 0.02).linear_model()


def _optimise_tower(records: list[Record]) -> tuple[float, float, bool]:
    """Wall time (s), this process's peak memory (GB) and convergence. Spread evenly, the budget adds 5%."""
    model = tower()
    start = perf_counter()
    total = 0.05 * 100 / model.added_damping(np.ones(100))[0]
    optimum = optimise(Objective(model, records, threads=2), total, np.full(100, total / 25))
    memory = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * (1 if sys.platform == "darwin" else 1024)
    return perf_counter() - start, memory / 1e9, optimum.converged


def tower_optimisation() -> list[Figure]:
    records = [record.scaled(0.7 / record.pga) for record in builtin_records().values()]
    with ProcessPoolExecutor(1, multiprocessing.get_context("forkserver")) as fresh:
        seconds, memory, converged = fresh.submit(_optimise_tower, records).result()
    name = "100 storeys, 100 records, 2 threads"
    return [
        Figure(f"{name}: whole optimisation", seconds, "s", "< 60, converged", seconds < 60 and converged),
        Figure(f"{name}: peak memory", memory, "GB", "< 1", memory < 1),
    ]


BENCHMARKS: dict[str, Callable[[], list[Figure]]] = {
    "shear6_optimisation": shear6_optimisation,
    "frame15_optimisation": frame15_optimisation,
    "frame15_evaluation": frame15_evaluation,
    "tower_optimisation": tower_optimisation,
}
