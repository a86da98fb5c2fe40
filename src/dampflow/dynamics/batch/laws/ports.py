"""What dampers and yielding springs share: each is a force on one deformation of the elastic building."""

from dampflow.dynamics.batch.formulas import ZERO, Constant, Element, Value
from dampflow.dynamics.batch.laws.whole import Whole


class Port(Element):
    """Its deformation follows the floors, and also the massless freedoms, which give way to the forces at all ports."""

    deformation: Value
    """m."""
    move: Value
    """What the floors add to it in this step."""
    give: Value
    """The part of it that the massless freedoms have given."""
    slack: Value
    """What they give in this step, under the guessed forces."""
    push: Value
    """The force, N."""
    change: Value
    """In the force, over the last step."""
    guess: Value

    copies: Constant
    """How many that move alike it stands for."""
    along_x: Constant
    """1 if it acts along X, and 0 if along Y."""


def giving(port: Port, whole: Whole) -> Value:
    """The change in `give`, under the guessed forces."""
    return port.slack - (1 - whole.memory) * port.give


def commit(port: Port, whole: Whole, push: Value, given: Value) -> None:
    """End the step with this force, and this change in `give`."""
    port.deformation += port.move + given
    port.give += given
    port.change = push - port.push
    port.push = push
    port.guess = push + port.change
    damped = -whole.lag * port.copies * port.change * given
    whole.local_damping += damped
    whole.local_damping_x += port.along_x * damped
    whole.local_damping_y += (1 - port.along_x) * damped
    port.move = port.slack = ZERO
