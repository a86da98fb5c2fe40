"""The time histories that the last release could run, timed on its code and on today's.

Run as a script, this file times them on whichever dampflow it imports, so it uses only the public API.
"""

import io
import json
import os
import subprocess
import sys
import tempfile
import zipfile
from dataclasses import replace
from pathlib import Path
from time import process_time

PROJECT = Path(__file__).parents[1]
RELEASE = "60a4466"
NOISE = 1.15
"""Two timings of the same code can differ by this factor."""
TURNS = 3
"""The two versions take turns, since a shared machine's speed drifts from one minute to the next."""


def _times() -> dict[str, float]:
    """The least processor time (s) of each case."""
    import numpy as np

    from dampflow import ModalBuilding, ShearBuilding, StoreyDampers, analyse, best_toggle, builtin_records
    from tests.buildings import frame15, shear6, toggle9

    def everywhere(storeys: int, layout: str, coefficient: float, **keys: object) -> tuple[StoreyDampers, ...]:
        return tuple(StoreyDampers(storey + 1, layout, coefficient, **keys) for storey in range(storeys))

    shear = replace(shear6(), yield_shear=(2e5,) * 6, hardening=(0.05,) * 6)
    tower = ShearBuilding((3.5,) * 40, (1e6,) * 40, tuple(np.linspace(8e9, 4e9, 40)), 0.05)
    modes = tower.linear_model().modes
    modal = ModalBuilding(tower.heights, tower.masses, modes.periods[:8], modes.shapes.T[:8], 0.05)
    toggle = best_toggle("concave", 2.0, 3.0, 0.15)
    cases = {
        "shear building, nonlinear dampers": (shear, everywhere(6, "horizontal", 5e4, exponent=0.3)),
        "40 storeys by their modes": (modal, everywhere(40, "horizontal", 1e8, brace_stiffness=3e9)),
        "hinge frame, toggles": (
            toggle9(),
            everywhere(8, "concave_toggle", 2e5, exponent=0.5, bays=(1, 2), toggle=toggle),
        ),
        "fibre frame": (frame15(), everywhere(15, "horizontal", 6e5, bays=(2,))),
    }
    record = builtin_records()["RSN953_MUL009"]
    times = dict.fromkeys(cases, float("inf"))
    for _ in range(5):
        for name, case in cases.items():
            start = process_time()
            analyse(*case, [record.scaled(4 / record.pga)])
            times[name] = min(times[name], process_time() - start)
    return times


def _times_in(project: Path) -> dict[str, float]:
    environment = {"PYTHONPATH": os.pathsep.join([str(project / "src"), str(project)]), "OPENBLAS_NUM_THREADS": "1"}
    done = subprocess.run(
        [sys.executable, "-P", __file__], env=os.environ | environment, capture_output=True, check=True
    )
    return json.loads(done.stdout)


def against_release() -> list:
    """It needs the project's git history."""
    from benchmarks.figure import Figure

    archive = subprocess.run(["git", "archive", "--format=zip", RELEASE], cwd=PROJECT, capture_output=True, check=True)
    with tempfile.TemporaryDirectory() as folder:
        zipfile.ZipFile(io.BytesIO(archive.stdout)).extractall(folder)
        turns = [(_times_in(Path(folder)), _times_in(PROJECT)) for _ in range(TURNS)]
    ratios = {name: min(now[name] for _, now in turns) / min(then[name] for then, _ in turns) for name in turns[0][0]}
    return [
        Figure(f"{name}: time over the release's", ratio, "×", f"1 (< {NOISE})", ratio < NOISE)
        for name, ratio in ratios.items()
    ]


BENCHMARKS = {"released_models": against_release}

if __name__ == "__main__":
    print(json.dumps(_times()))
