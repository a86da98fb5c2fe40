"""The shear at which each storey yields."""

import math

import numpy as np

from dampflow.structures.building import Building
from dampflow.structures.frame import Frame
from dampflow.structures.modal import ModalBuilding
from dampflow.structures.modal3d import Modal3dBuilding
from dampflow.structures.places import Direction
from dampflow.structures.sections import INTERACTION
from dampflow.structures.spans import Span
from dampflow.units import Array

SPENT = 1e-6
"""The share of its plastic moment that counts for a column which its weight alone squashes."""


def storey_strengths(building: Building) -> dict[tuple[int, Direction], float]:
    """N, by storey (from 1) and direction. A storey whose strength the model does not know is left out."""
    if isinstance(building, Modal3dBuilding):
        return storey_strengths(building.yielding) if building.yielding else {}
    if isinstance(building, ModalBuilding):
        return {}
    strengths: dict[tuple[int, Direction], float] = {}
    if isinstance(building, Frame):
        strengths = {(storey, "x"): shear for storey, shear in enumerate(_frame_shears(building), 1)}
    else:
        for spring in building.storey_springs():
            key = spring.place.storey, spring.place.line.direction
            strengths[key] = strengths.get(key, 0.0) + spring.law.strength
    return {key: shear for key, shear in strengths.items() if 0 < shear < math.inf}


def _column_moments(frame: Frame) -> Array:
    """(storeys, column lines): the plastic moment that is left beside each column's share of the weight, N·m."""
    sections = [section for row in frame.columns for section in row]
    moments = np.array([section.plastic_moment or np.nan for section in sections])
    squash_loads = np.array([section.squash_load if section.yield_strength else np.inf for section in sections])
    left = INTERACTION * (1 - frame.column_loads.ravel() / squash_loads)
    return (moments * left.clip(SPENT, 1.0)).reshape(len(frame.heights), -1)


def _beam_moments(span: Span) -> list[float]:
    """What each end gives its joint (N·m), as the mean of a sway each way."""
    moments = [max(0.0, span.end_moments[end] + span.sagging_strength(end)) / 2 for end in (0, 1)]
    return [moment if moment < math.inf else math.nan for moment in moments]


def _frame_shears(frame: Frame) -> list[float]:
    """Each column end takes its plastic moment or, if that is less, its share of what the joint's beams can give."""
    columns = _column_moments(frame)
    beams = np.array([[_beam_moments(span) for span in row] for row in frame.spans()])
    joints = np.zeros_like(columns)
    joints[:, :-1] += beams[:, :, 0]
    joints[:, 1:] += beams[:, :, 1]
    meeting = columns + np.vstack([columns[1:], np.zeros_like(columns[:1])])
    reached = np.minimum(1.0, joints / meeting)
    if frame.basements:  # the columns under the ground floor do not sway, so they restrain those above it too
        ground = frame.basements - 1
        reached[ground] = np.minimum(1.0, (joints[ground] + columns[ground]) / columns[ground + 1])
    base = np.full_like(columns[:1], 0.0 if frame.pinned_base else 1.0)
    moments = columns * (reached + np.vstack([base, reached[:-1]]))
    return list((moments.sum(axis=1) / frame.heights).tolist())
