"""The coordinates and the time step of each analysis. Neither depends on the dampers."""

from dataclasses import replace

import numpy as np

from dampflow.structures.linear_model import LinearModel
from dampflow.units import Array

LONGEST_STEP = 0.02
"""s. Stiff dampers pass the ground's own frequencies on to the drifts, whatever the building's periods."""

TINY = float(np.finfo(float).tiny)


def whole_basis(model: LinearModel) -> Array:
    """The model's own coordinates, scaled to unit mass."""
    return np.diag(model.mass**-0.5)


def modal_basis(model: LinearModel, modes: int | None) -> Array:
    """The first `modes` sway modes, or all of them."""
    return model.modes.vectors[:, model.sway_modes[:modes]]


def coupled_basis(model: LinearModel) -> Array:
    """The static shapes under a damper's force in every storey, and any mode that they miss, as uncoupled Ritz vectors.

    The static shapes let any storey lock, so the basis holds at any damping. For a shear building they
    span the whole model.
    """
    modes = model.modes
    count = len(modes.omega)
    if count <= len(model.drift_places):
        return modes.vectors
    # In modal coordinates times ω, a vector's squared length is twice its strain energy.
    static = (_drift_map(model) @ modes.vectors / modes.omega).T
    span = np.linalg.qr(static)[0]
    # A mode that lacks the share e of its energy has a frequency e/2 too high, which counts against ζ.
    weight = _drift_shares(model).max(axis=0) / max(model.damping_ratio, 0.005)
    while span.shape[1] < count:
        error = weight * (1 - (span**2).sum(axis=1))
        if error.sum() < 2e-3:
            break
        span = np.linalg.qr(np.column_stack([span, np.eye(count)[error.argmax()]]))[0]
    span = np.linalg.qr(span / modes.omega[:, None])[0]
    return modes.vectors @ span @ np.linalg.eigh((span.T * modes.omega**2) @ span)[1]


def _held(model: LinearModel) -> int:
    """How many storeys at the foot drift too little to matter. A planar building has only those that it declares."""
    return model.held_storeys if model.in_plan else model.basements


def _drift_map(model: LinearModel) -> Array:
    """The map to the drift (m) of every storey above the held ones, line by line."""
    return model.drift_at(place for place in model.drift_places if place.storey > _held(model))


def _modal_drifts(model: LinearModel) -> Array:
    """Each mode's rough part in each storey's drift (m for each m/s² of PGA): Sa is PGA to 0.5 s, then 1/T."""
    modes = model.modes
    displacement = np.minimum(1, 0.5 / modes.periods) / modes.omega**2
    participation = np.linalg.norm(modes.participations, axis=0)
    return np.abs(_drift_map(model) @ modes.vectors * participation * displacement)


def _drift_shares(model: LinearModel) -> Array:
    drifts = _modal_drifts(model)
    return drifts / np.maximum(np.linalg.norm(drifts, axis=1, keepdims=True), TINY)


def _braced(model: LinearModel) -> LinearModel:
    """The model with any soft storey stiffened to drift like the others, as its damper may make it.

    A soft storey shields the rest from fast motion, and so hides the modes that set the time step.
    """
    modes = model.modes
    drift_map = _drift_map(model)
    strokes = drift_map @ modes.vectors
    by_line = np.split(np.abs(strokes), len(model.drift_lines))
    lines = zip(model.drift_lines, by_line, strict=True)
    drifts = [own[:, model.dominant_mode(line.direction)] for line, own in lines]
    excess = np.concatenate([drift / max(np.quantile(drift, 0.25), 1e-4 * drift.max(), TINY) for drift in drifts])
    soft = excess > 4
    if not soft.any():
        return model
    springs = excess[soft] / ((strokes[soft] / modes.omega) ** 2).sum(axis=1)
    return replace(model, stiffness=model.stiffness + drift_map[soft].T * springs @ drift_map[soft])


def resolving_step(model: LinearModel) -> float:
    """The longest step (s) at which drifts peak within 3% of a sample, and within 0.1% of the cubic between two."""
    shares = _drift_shares(model)
    step = LONGEST_STEP
    while step > LONGEST_STEP / 32:
        angle = model.modes.omega * step
        beyond_samples = np.linalg.norm(shares * np.minimum(1, angle**2 / 8), axis=1).max()
        beyond_cubic = np.linalg.norm(shares * np.minimum(1, angle**4 / 384), axis=1).max()
        if beyond_samples <= 0.03 and beyond_cubic <= 1e-3:
            break
        step /= 2
    return step


def time_step(model: LinearModel) -> tuple[float, float]:
    """The longest step (s) whatever the dampers, and the tolerance (s²) on the ground's roughness within one.

    The tolerance is 0.2% of the first storey's drift for each m/s² of PGA, since fast ground motion ends up in
    that storey.
    """
    variants = {model, _braced(model)}
    lines = [line for variant in variants for line in np.split(_modal_drifts(variant), len(model.drift_lines))]
    return min(map(resolving_step, variants)), min(2e-3 * float(np.linalg.norm(drifts[0])) for drifts in lines)
