"""The measures of added damping, for a building as it stands."""

from dampflow.design.cases import Case
from dampflow.design.damping_measures import sway_of
from dampflow.design.targets import Level


def sway(building, direction="x"):
    return sway_of(building, Case(Level("any", building.damping_ratio), major=direction))
