"""One design in one case under some of the records of a level's pool. Only what the checks read is kept."""

from pathlib import Path

from dampflow.design.cases import under_worse_sign
from dampflow.design.damping_measures import with_energies_only
from dampflow.devices.layouts import as_analysed
from dampflow.dynamics.analysis import Analyser
from dampflow.dynamics.response import Method
from dampflow.pipeline.cache import parquet
from dampflow.pipeline.cache.job import Job, Tables
from dampflow.pipeline.stored.motions import Motion
from dampflow.pipeline.stored.responses import read_design, response_tables
from dampflow.structures.building import Building
from dampflow.structures.places import Direction


def run(
    job: Job,
    *,
    building: Building,
    design: Path | None,
    factor: float,
    straight: bool,
    motions: tuple[Motion, ...],
    major: Direction,
    max_step: float | None,
    method: Method,
    energies: bool,
) -> Tables:
    """Each response goes in a folder of its own. `energies` keeps the histories that added damping is measured on."""
    dampers = as_analysed(read_design(design), factor, straight)
    grounds = [motion.ground(job.root, major) for motion in motions]
    responses = under_worse_sign(building, dampers, Analyser(building, dampers, max_step, method), grounds)
    for index, response in enumerate(responses):
        for name, table in response_tables(with_energies_only(response, energies)).items():
            job.save(job.folder / str(index) / f"{name}.parquet", parquet.to_bytes(table))
    return {"index": {"folder": [str(index) for index in range(len(motions))]}}
