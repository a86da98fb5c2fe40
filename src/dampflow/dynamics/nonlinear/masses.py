"""The equations' own masses, and their motion by the average-acceleration rule."""

from typing import NamedTuple

from dampflow.compiled import routine
from dampflow.dynamics.nonlinear.state import Row
from dampflow.units import Array


class Vectors(NamedTuple):
    """One value an equation, in the solver's order, and a spare last one."""

    mass: Array
    """kg, or kg·m² for a floor's rotation."""
    load_x: Array
    """The mass that the ground shakes along X, kg."""
    load_y: Array
    weight: Array
    """N, downwards."""
    displacement: Array
    velocity: Array
    acceleration: Array
    trial: Array
    pace: Array
    """The last step's mean velocity. Unlike `velocity`, it is smooth where there is no mass."""
    pace_change: Array
    residual: Array


@routine
def predict(vectors: Vectors, step: float, bend: float) -> None:
    """Guess the step's end from the last step's pace, carried `bend` (s) further at the rate it was changing."""
    for i in range(len(vectors.mass) - 1):
        vectors.trial[i] = vectors.displacement[i] + step * (vectors.pace[i] + bend * vectors.pace_change[i])


@routine
def mass_forces(vectors: Vectors, control: Row, ground: complex) -> None:
    """Start the residual with weight, inertia and the masses' damping. `ground` is a_x + i·a_y, m/s²."""
    rate = control.rate
    drag = control.mass_damping
    for i in range(len(vectors.mass) - 1):
        speed = rate * (vectors.trial[i] - vectors.displacement[i]) - vectors.velocity[i]
        acceleration = rate * (speed - vectors.velocity[i]) - vectors.acceleration[i]
        load = vectors.weight[i] + vectors.load_x[i] * ground.real + vectors.load_y[i] * ground.imag
        vectors.residual[i] = -load - vectors.mass[i] * (acceleration + drag * speed)


@routine
def commit_masses(vectors: Vectors, control: Row, step: float, mean_ground: complex) -> None:
    rate = control.rate
    per_step = rate / 2
    per_span = 2 / (step + control.last_step) if step > 0 else 0.0
    push = drag = kinetic = lift = 0.0
    for i in range(len(vectors.mass)):
        mass = vectors.mass[i]
        change = vectors.trial[i] - vectors.displacement[i]
        speed = rate * change - vectors.velocity[i] if mass > 0 else 0.0
        push += (vectors.load_x[i] * mean_ground.real + vectors.load_y[i] * mean_ground.imag) * change
        drag += mass * change * change
        kinetic += mass * speed * speed
        lift += vectors.weight[i] * change
        vectors.acceleration[i] = rate * (speed - vectors.velocity[i]) - vectors.acceleration[i]
        vectors.velocity[i] = speed
        vectors.displacement[i] = vectors.trial[i]
        vectors.pace_change[i] = (change * per_step - vectors.pace[i]) * per_span
        vectors.pace[i] = change * per_step
    control.input -= push
    control.inherent += control.mass_damping * drag * per_step
    control.strain += lift
    control.kinetic = kinetic / 2
    control.last_step = step
    control.energy_scale = max(control.energy_scale, kinetic)
