"""The share of a storey's drift that reaches a toggle which is lower than its storey."""

import pytest

from dampflow.design.scheme import Scheme, Slot, lay_out
from dampflow.structures.frame import Frame
from dampflow.structures.sections import Section
from dampflow.structures.shear import ShearBuilding

HEIGHT, WIDTH, STOREYS = 3.6, 7.2, 9


def share(building, rise):
    slot = Slot(5, "convex_toggle", (1,), rise=rise, reach=3.9, sway_limit=0.025)
    (dampers,) = lay_out(building, Scheme((slot,)))
    return dampers.utilisation


@pytest.mark.parametrize("rise", [1.0, 1.4, HEIGHT])
def test_a_storey_model_gives_a_toggle_what_the_column_of_a_frame_with_stiff_beams_does(rise):
    column = Section(100.0, 1e-3)
    beam = Section(100.0, 4 * column.inertia * WIDTH / HEIGHT)
    heights, masses = (HEIGHT,) * STOREYS, (1e5,) * STOREYS
    frame = Frame(heights, masses, (WIDTH,), ((column,) * 2,) * STOREYS, ((beam,),) * STOREYS, 2e11, 0.05)
    storeys = ShearBuilding(heights, masses, (1e8,) * STOREYS, 0.05, bays=(WIDTH,))
    assert share(storeys, rise) == pytest.approx(share(frame, rise), rel=0.04)
