"""The work of one time-history job, whichever engine does it."""

from collections.abc import Callable, Sequence
from pathlib import Path

from dampflow.design.cases import under_worse_sign
from dampflow.devices.layouts import Design, as_analysed
from dampflow.dynamics.response import Response
from dampflow.pipeline.cache.job import Job, Tables
from dampflow.pipeline.stored.motions import Motion
from dampflow.pipeline.stored.responses import read_design, response_tables
from dampflow.records.ground_motion import GroundMotion
from dampflow.structures.building import Building
from dampflow.structures.places import Direction

Engine = Callable[[Building, Design, Sequence[GroundMotion], float | None], list[Response]]


def time_histories(
    job: Job,
    engine: Engine,
    *,
    building: Building,
    design: Path | None,
    factor: float,
    straight: bool,
    motions: Sequence[Motion],
    major: Direction,
    max_step: float | None,
) -> list[Tables]:
    """`factor` on the design's coefficients, and `straight`, are those of the case. `max_step` is in s."""
    dampers = as_analysed(read_design(design), factor, straight)
    grounds = [motion.ground(job.root, major) for motion in motions]
    responses = under_worse_sign(building, dampers, lambda each: engine(building, dampers, each, max_step), grounds)
    return [response_tables(response) for response in responses]
