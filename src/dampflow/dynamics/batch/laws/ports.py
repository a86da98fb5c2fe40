"""What dampers and yielding springs share: each is a force on one deformation of the elastic building."""

from dampflow.dynamics.batch.formulas import ZERO, Element, Value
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


def giving(port: Port, whole: Whole) -> Value:
    """The change in `give`, under the guessed forces."""
    return port.slack - (1 - whole.memory) * port.give


def commit(port: Port, push: Value, given: Value) -> None:
    """End the step with this force, and this change in `give`."""
    port.deformation += port.move + given
    port.give += given
    port.change = push - port.push
    port.push = push
    port.guess = push + port.change
    port.move = port.slack = ZERO
