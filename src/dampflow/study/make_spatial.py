"""From the keys of `kind: shear3d` and `kind: modal3d` to a building of rigid floors."""

import math
from dataclasses import replace

import numpy as np

from dampflow.errors import InputError
from dampflow.structures.floors import DIRECTIONS, FREEDOMS, RigidFloors
from dampflow.structures.modal3d import Modal3dBuilding
from dampflow.structures.places import Direction, Line
from dampflow.structures.shear3d import LineFrame, Shear3dBuilding
from dampflow.structures.springs import StoreySprings
from dampflow.study.keys.building import Modal3dKeys, Shear3dKeys
from dampflow.study.keys.fields import parse_ordinals, within
from dampflow.study.keys.storey_models import STOREY_STIFFNESS, HysteresisKeys, LineKeys
from dampflow.study.make_springs import GivenSprings, Values, make_springs
from dampflow.study.problems import Problems

Keys = Shear3dKeys | Modal3dKeys
BY_STOREY = (*STOREY_STIFFNESS, "stiffness_centre", "yield_shear_x", "yield_shear_y", "crack_shear_x", "crack_shear_y")
BENDING = ("bending_stiffness_x", "bending_stiffness_y", "warping_stiffness")
LAW = tuple(HysteresisKeys.model_fields)
PODIUM = 1.5
"""A floor whose inertia is this many times that of its mass spread over the plan reaches beyond the plan."""
LEAST_MASS = 0.3
"""The share of the mass that imported modes must carry in each direction to be a 3D model at all."""


def make_shear3d(keys: Keys, problems: Problems) -> Shear3dBuilding:
    floors = _floors(keys, problems)
    by_storey = [name for name in BY_STOREY if getattr(keys, name)]
    sprung = [name for name, line in keys.lines.items() if _has_springs(line)]
    frames: tuple[LineFrame, ...] = ()
    if by_storey and sprung:
        message = f"line {sprung[0]} has springs too. Give the springs either by line or by storey"
        problems.add(f"building.{by_storey[0]}", message)
    elif by_storey:
        frames = _equivalent_frames(keys, floors, problems)
    elif sprung:
        frames = _line_frames(keys, problems)
    else:
        message = "nothing holds the floors. Give each line a stiffness, or else give " + ", ".join(STOREY_STIFFNESS)
        problems.add("building.lines", message)
    return Shear3dBuilding(
        heights=keys.height,
        masses=keys.mass,
        floors=floors,
        frames=frames,
        bending_stiffness_x=keys.bending_stiffness_x,
        bending_stiffness_y=keys.bending_stiffness_y,
        warping_stiffness=keys.warping_stiffness,
        damping_ratio=keys.damping_ratio,
        lines=_lines(keys, problems),
        gravity=keys.gravity,
        damping_periods=keys.damping_periods,
        basements=keys.basements,
    )


def make_modal3d(keys: Modal3dKeys, problems: Problems) -> Modal3dBuilding:
    given = keys.mode_shapes or []
    shapes = tuple(tuple(zip(mode.ux, mode.uy, mode.rz, strict=True)) for mode in given)
    sprung = has_springs(keys)
    typed = [name for name in ("gravity", *BENDING, *LAW) if name in keys.model_fields_set]
    if not sprung and (stray := [name for name in typed if getattr(keys, name)]):
        problems.add(f"building.{stray[0]}", "modes alone are linear. Remove it, or give the storeys' springs too")
    if len(shapes) != len(keys.periods):
        message = f"there are {len(shapes)} shapes for {len(keys.periods)} periods. Give ux, uy and rz for each mode"
        problems.add("building.mode_shapes", f"{message}, or a mode_table")
    elif len(shapes) > FREEDOMS * keys.storeys:
        message = f"{keys.storeys} rigid floors have {FREEDOMS * keys.storeys} modes; keep only the first ones"
        problems.add("building.periods", message)
    elif flat := [mode for mode, shape in enumerate(shapes, 1) if not np.any(shape)]:
        problems.add("building.mode_shapes", f"mode {flat[0]} is all zeros. Delete it, or export more digits")
    building = Modal3dBuilding(
        heights=keys.height,
        masses=keys.mass,
        floors=_floors(keys, problems),
        periods=keys.periods,
        shapes=shapes,
        damping_ratio=keys.damping_ratio,
        lines=_lines(keys, problems),
        damping_periods=keys.damping_periods,
        basements=keys.basements,
        yielding=make_shear3d(keys, problems) if sprung else None,
    )
    if not problems.lines:
        building = building.with_shared_damping()
        model = building.linear_model()
        for direction, share in zip(DIRECTIONS, model.free_mass_ratios[:, model.sway_modes].sum(axis=1), strict=True):
            if share < LEAST_MASS:
                message = f"the modes carry only {share:.0%} of the mass along {direction.upper()}"
                problems.add("building.mode_shapes", f"{message}. Give the modes of both directions and of torsion")
    return building


def has_springs(keys: Keys) -> bool:
    """Whether it gives any, by storey or by line."""
    return any(getattr(keys, name) for name in BY_STOREY) or any(map(_has_springs, keys.lines.values()))


def _floors(keys: Keys, problems: Problems) -> RigidFloors:
    width, depth = keys.plan
    outlines = _outlines(keys, problems)
    corners = np.reshape(outlines or [(0.0, 0.0, width, depth)] * keys.storeys, (-1, 2, 2))
    centres = keys.mass_centre or tuple(map(tuple, corners.mean(axis=1).tolist()))
    spread = tuple((np.multiply(keys.mass, np.square(corners[:, 1] - corners[:, 0]).sum(axis=1)) / 12).tolist())
    inertias = keys.inertia or spread
    for name, points in (("mass_centre", centres), ("stiffness_centre", keys.stiffness_centre or ())):
        for index, (x, y) in enumerate(points):
            wider = index < keys.basements or inertias[index] > PODIUM * spread[index]
            wider = wider or bool(outlines and outlines[index] != (0.0, 0.0, width, depth))
            if not wider and not (0 <= x <= width and 0 <= y <= depth):
                problems.add(
                    f"building.{name}",
                    f"[{x:g}, {y:g}] in storey {index + 1} is outside the plan of {width:g} m by {depth:g} m. "
                    "Measure it in m from the plan's corner; a floor that is wider than the plan needs its inertia",
                )
                break
    return RigidFloors(keys.plan, centres, inertias, keys.accidental_eccentricity, outlines)


def _outlines(keys: Keys, problems: Problems) -> tuple[tuple[float, ...], ...]:
    """Every storey's rectangle; none if all have the plan's."""
    own: dict[int, tuple[float, ...]] = {}
    for name, outline in (keys.outlines or {}).items():
        try:
            storeys = within(parse_ordinals(name), keys.storeys, "storey")
            if outline[0] >= outline[2] or outline[1] >= outline[3]:
                raise InputError("give [least X, least Y, greatest X, greatest Y], in m from the plan's corner")
            if twice := own.keys() & storeys:
                raise InputError(f"storey {min(twice)} already has an outline. Name it once")
        except ValueError as error:
            problems.add(f"building.outlines.{name}", str(error))
        else:
            own |= dict.fromkeys(storeys, outline)
    return tuple(own.get(storey, (0.0, 0.0, *keys.plan)) for storey in range(1, keys.storeys + 1)) if own else ()


def _lines(keys: Keys, problems: Problems) -> tuple[Line, ...]:
    for name, line in keys.lines.items():
        across, size = ("Y", keys.plan[1]) if line.direction == "x" else ("X", keys.plan[0])
        if not name.strip():
            problems.add("building.lines", "a line has no name. Give it one, such as A")
        if not 0 <= line.at <= size:
            problems.add(
                f"building.lines.{name}.at",
                f"{line.at:g} m is outside the plan. A line with direction {line.direction} stands at {across} = at, "
                f"so give 0 to {size:g}",
            )
    return tuple(Line(name, line.direction, line.at) for name, line in keys.lines.items())


def _has_springs(line: LineKeys) -> bool:
    return any(getattr(line, name) for name in ("stiffness", "yield_shear", "crack_shear", *LAW))


def _line_frames(keys: Keys, problems: Problems) -> tuple[LineFrame, ...]:
    """A line that yields takes the building's hysteresis keys where it gives none of its own."""
    frames = []
    for name, line in keys.lines.items():
        section = f"building.lines.{name}"
        if not line.stiffness:
            problems.add(f"{section}.stiffness", "this key is needed. Give N/m, or 0 where the line resists nothing")
            return ()
        shared = LAW if (line.hysteresis or keys.hysteresis) == "concrete" else ("hardening",)
        inherited = {key: getattr(keys, key) for key in shared if line.yield_shear and not getattr(line, key)}
        law = line.model_copy(update=inherited)
        given = GivenSprings(section, line.stiffness, line.yield_shear, line.crack_shear, law)
        springs = make_springs(given, keys.height, problems)
        frames.append(LineFrame(name, line.direction, (line.at,) * keys.storeys, springs))
    strong = [line for line in keys.lines.values() if line.yield_shear]
    cracking = [line for line in strong if (line.hysteresis or keys.hysteresis) == "concrete"]
    for key in LAW:
        if getattr(keys, key) and not (strong if key in ("hysteresis", "hardening") else cracking):
            needs = "hysteresis: concrete" if strong else "yield_shear"
            problems.add(f"building.{key}", f"it applies to lines with {needs}, and there is none. Remove it")
    if fault := _mechanism(frames, keys.storeys):
        problems.add("building.lines", fault)
    return tuple(frame for frame in frames if any(frame.springs.stiffness))


def _mechanism(frames: list[LineFrame], storeys: int) -> str | None:
    """How the lowest floor that is not held can move."""
    for index in range(storeys):
        standing = [frame for frame in frames if frame.springs.stiffness[index]]
        places = [{round(each.at[index], 3) for each in standing if each.direction == way} for way in DIRECTIONS]
        for direction, found in zip(DIRECTIONS, places, strict=True):
            if not found:
                fault = f"nothing resists along {direction.upper()} in storey {index + 1}"
                return f"{fault}. Add a line with direction: {direction}"
        if max(map(len, places)) < 2:
            return (
                f"the lines of storey {index + 1} all meet in one point, so its floor is free to turn. "
                "Add a line that is parallel to one of them and stands apart from it"
            )
    return None


def _equivalent_frames(keys: Keys, floors: RigidFloors, problems: Problems) -> tuple[LineFrame, ...]:
    """Two like frames each way, either side of the centre of stiffness, that have the storey's three stiffnesses.

    They stand apart in the proportions of the plan, so the two sides yield one after the other as a floor turns.
    """
    if not (keys.stiffness_x and keys.stiffness_y and keys.torsional_stiffness):
        missing = next(name for name in STOREY_STIFFNESS if not getattr(keys, name))
        problems.add(f"building.{missing}", f"this key is needed; springs by storey need {', '.join(STOREY_STIFFNESS)}")
        return ()
    if bool(keys.yield_shear_x) != bool(keys.yield_shear_y):
        missing = "yield_shear_y" if keys.yield_shear_x else "yield_shear_x"
        problems.add(f"building.{missing}", "this key is needed; give the strength in both directions, or in neither")
        return ()
    width, depth = keys.plan
    centres = keys.stiffness_centre or floors.mass_centres
    shares = [
        math.sqrt(torsion / (along_x * depth**2 + along_y * width**2))
        for along_x, along_y, torsion in zip(keys.stiffness_x, keys.stiffness_y, keys.torsional_stiffness, strict=True)
    ]
    across: dict[Direction, tuple[int, float]] = {"x": (1, depth), "y": (0, width)}
    frames = []
    for direction, (axis, size) in across.items():
        stiffness = getattr(keys, f"stiffness_{direction}")
        strength = getattr(keys, f"yield_shear_{direction}")
        crack = getattr(keys, f"crack_shear_{direction}")
        given = GivenSprings("building", stiffness, strength, crack, keys, f"_{direction}")
        half = _halved(make_springs(given, keys.height, problems))
        for number, side in enumerate((-1, 1), 1):
            at = tuple(centre[axis] + side * share * size for centre, share in zip(centres, shares, strict=True))
            frames.append(LineFrame(f"{direction.upper()}{number}", direction, at, half))
    return tuple(frames)


def _halved(springs: StoreySprings) -> StoreySprings:
    def half(values: Values) -> Values:
        return tuple(value / 2 for value in values)

    concrete = springs.concrete and replace(springs.concrete, crack_shear=half(springs.concrete.crack_shear))
    strength = half(springs.yield_shear) if springs.yield_shear else None
    return StoreySprings(half(springs.stiffness), strength, springs.hardening, concrete)
