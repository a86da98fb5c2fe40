"""Time histories of a building with its dampers, on OpenSeesPy."""

import os
from collections.abc import Sequence
from threading import Lock
from typing import cast

from dampflow.devices.layouts import Design, place
from dampflow.dynamics.opensees.description import describe
from dampflow.dynamics.opensees.install import require_opensees
from dampflow.dynamics.opensees.readings import Readings
from dampflow.dynamics.opensees.standalone import Analysis
from dampflow.dynamics.recorder import Recorder
from dampflow.dynamics.response import Cause, Failure, Response
from dampflow.dynamics.timeline import Timeline, converged_step, timeline
from dampflow.records.ground_motion import GroundMotion, ground_motion
from dampflow.records.record import Record
from dampflow.structures.building import Building

BLOCK = 200
"""Steps between reductions of the readings."""
_DOMAIN = Lock()
"""OpenSees holds one model in a process."""


def analyse(
    building: Building, design: Design, records: Sequence[Record | GroundMotion], max_step: float | None = None
) -> list[Response]:
    """One response for each scaled record. `max_step` (s) overrides the step that the building's modes call for."""
    linear = building.linear_model()
    devices = place(design)
    model = describe(building, devices, linear)
    ops = require_opensees()
    step = max_step or converged_step(linear)
    period = float(linear.modes.periods[0])
    responses = []
    with _DOMAIN:
        ops.logFile(os.devnull, "-noEcho")  # it warns of every retried step; real failures are in the response
        for shaking in records:
            motion = ground_motion(shaking)
            time = timeline(motion, period, step).along(len(building.directions))
            analysis = Analysis(ops, model)
            analysis.start([each.acceleration.tolist() for each in motion.components], motion.dt, time.step)
            responses.append(_run(analysis, time, Recorder(building, devices, time, linear, "opensees")))
        ops.wipe()
    return responses


def _run(analysis: Analysis, time: Timeline, recorder: Recorder) -> Response:
    readings = Readings(analysis.ops, analysis.model, time.step)
    taken = 0
    steps = len(time.ground) - 1
    while taken < steps and not analysis.failure:
        while len(readings) < min(BLOCK, steps - taken) and not analysis.failure and analysis.advance():
            readings.take()
        count = len(readings)
        recorder.add(readings.rows(time.ground[taken : taken + count + 1]))
        taken += count
    failure = None
    if analysis.failure:
        failure = Failure(cast(Cause, analysis.failure[0]), taken * time.step, analysis.failure[1])
    return recorder.finish(readings.column_shear, readings.ductility, readings.hinge_rotation, failure)
