"""Two descriptions of one frame give one answer. The frames are random, and most of them yield."""

from dataclasses import replace

import numpy as np
import pytest

from dampflow.devices.layouts import StoreyDampers, place
from dampflow.devices.utilisation import modal_amplification
from dampflow.dynamics.nonlinear.engine import NativeEngine
from dampflow.dynamics.timeline import timeline
from dampflow.structures.frame import LeaningColumn
from dampflow.structures.sections import Section
from dampflow.structures.strength import storey_strengths
from tests.buildings import regular_frame
from tests.dynamics.cases import assert_alike, random_case, shaking

STEP = 0.005
TOLERANCE = 2e-3
seeds = pytest.mark.parametrize("seed", range(100, 108))


def case(seed):
    """The random frames of the engines' comparison, with the options that those lack."""
    frame, design, record = random_case(seed)
    rng = np.random.default_rng([seed, 1])
    storeys = len(frame.heights)
    frame = replace(
        frame,
        plasticity="hinge",
        gravity=True,
        beam_load=rng.uniform(0.3, 1.0),
        leaning_column=LeaningColumn((0.4,) * storeys, (0.0,) * storeys),
        pins=((storeys - 1, 0, 1),) if rng.random() < 0.5 else (),
        shear_strain=rng.random() < 0.5,
        joint_zones=rng.choice([0.0, 0.7]),
        rigid_floors=rng.random() < 0.5,
    )
    return frame, place(design), replace(record, acceleration=0.5 * record.acceleration)


def run(frame, devices, record):
    linear = frame.linear_model()
    return NativeEngine(frame, devices, linear, STEP).run(timeline(record, linear.modes.periods[0], STEP))


def times(device, coefficient, stiffness):
    """The device with its coefficient, and the stiffness of its supports, multiplied by these."""
    dampers = device.dampers
    supports = {
        name: (value := getattr(dampers, name)) and value * stiffness for name in ("brace_stiffness", "link_rigidity")
    }
    return replace(device, dampers=replace(dampers, coefficient=dampers.coefficient * coefficient, **supports))


@seeds
def test_a_mirrored_frame_under_the_negated_record(seed):
    frame, devices, record = case(seed)
    frame = replace(frame, rigid_floors=True)  # the leaning column stays on the right, so the beams must not stretch
    bays = len(frame.bays)
    mirrored = replace(
        frame,
        bays=frame.bays[::-1],
        columns=tuple(row[::-1] for row in frame.columns),
        beams=tuple(row[::-1] for row in frame.beams),
        pins=tuple((storey, bays - 1 - bay, 1 - end) for storey, bay, end in frame.pins),
    )
    images = [replace(device, bay=bays + 1 - device.bay, direction=-device.direction) for device in devices]
    response = run(mirrored, images, replace(record, acceleration=-record.acceleration))
    expected = run(frame, devices, record)
    assert_alike(replace(response, column_shear=response.column_shear[:, ::-1]), expected, TOLERANCE)
    assert response.member_ductility[:, ::-1] == pytest.approx(expected.member_ductility, rel=TOLERANCE, abs=1e-9)
    assert storey_strengths(mirrored) == pytest.approx(storey_strengths(frame))


@seeds
def test_a_damper_and_its_two_halves(seed):
    frame, devices, record = case(seed)
    response = run(frame, [times(device, 0.5, 0.5) for device in devices] * 2, record)
    forces = {name: 2 * values for name, values in response.peaks.items() if name.endswith("force")}
    assert_alike(replace(response, peaks=response.peaks | forces), run(frame, devices, record), TOLERANCE)


@seeds
def test_a_damper_of_no_size_and_none(seed):
    """Its pins still cut the members."""
    frame, devices, record = case(seed)
    frame = replace(frame, plasticity="none")
    response = run(frame, [times(device, 1e-9, 1.0) for device in devices], record)
    assert response.peaks["drift_ratio"] == pytest.approx(run(frame, [], record).peaks["drift_ratio"], rel=0.01)


@seeds
def test_an_elastic_frame_sways_alike_wherever_its_weight_rests(seed):
    frame, devices, record = case(seed)
    frame = replace(frame.elastic(), gravity=True)
    loaded, bare = (run(replace(frame, beam_load=share), devices, record) for share in (1.0, 0.0))
    assert loaded.column_shear == pytest.approx(bare.column_shear, rel=0.01)
    assert loaded.peaks["damper_force"] == pytest.approx(bare.peaks["damper_force"], rel=0.01)


@pytest.mark.parametrize("layout", ["horizontal", "diagonal"])
def test_the_first_mode_tells_how_much_drift_reaches_a_brace_in_a_slender_frame(layout):
    beam = Section.named("H800x300x14x26")
    frame = regular_frame([3.6] * 12, 6e4, [6.0], ["H500x400x16x25"] * 12, beam, damping_ratio=0.05)
    design = tuple(StoreyDampers(storey, layout, 1.0) for storey in range(1, 13))
    time = np.arange(0, 8 * frame.linear_model().modes.periods[0], 0.01)
    resonance = replace(shaking(1.0), acceleration=0.1 * np.sin(frame.linear_model().modes.omega[0] * time))
    peaks = run(frame, place(design), resonance).peaks
    found = peaks["damper_stroke"] / (3.6 * peaks["drift_ratio"])
    assert [modal_amplification(frame, dampers) for dampers in design] == pytest.approx(found, abs=0.02)
    assert found[-1] < 0.25
