"""Sections by name, against the handbooks' values."""

import numpy as np
import pytest

from dampflow.errors import InputError
from dampflow.structures.sections import Section

INCH = 0.0254
HANDBOOK = {  # the unit of length; the area; the inertia and plastic modulus about the strong axis, then the weak
    "W14x68": (INCH, 20.0, 722, 115, 121, 36.9),
    "W36x160": (INCH, 47.0, 9760, 624, 295, 77.3),
    "W360x101": (INCH, 20.0, 722, 115, 121, 36.9),
    "IPE300": (0.01, 53.81, 8356, 628.4, 603.8, 125.2),
    "HEA200": (0.01, 53.83, 3692, 429.5, 1336, 203.8),
    "HEB300": (0.01, 149.1, 25170, 1869, 8563, 870.1),
    "HEM300": (0.01, 303.1, 59200, 4078, 19400, 1913),
}


@pytest.mark.parametrize("weak", [False, True])
@pytest.mark.parametrize("name", HANDBOOK)
def test_properties_and_fibres(name, weak):
    unit, area, *by_axis = HANDBOOK[name]
    inertia, modulus = by_axis[2:] if weak else by_axis[:2]
    expected = (area * unit**2, inertia * unit**4, modulus * unit**3)
    section = Section.named(name, 345e6, weak_axis=weak)
    assert (section.area, section.inertia, section.plastic_moment / 345e6) == pytest.approx(expected, rel=0.003)
    distances, areas = section.plates.fibres()
    assert (areas.sum(), areas @ distances**2, areas @ abs(distances)) == pytest.approx(expected, rel=0.015)


@pytest.mark.parametrize(
    ("spelling", "name"),
    [("HE 300 B", "HEB300"), ("he-300b", "HEB300"), ("HEB 300", "HEB300"), ("w14×68", "W14x68"), ("ipe 80", "IPE80")],
)
def test_spellings(spelling, name):
    assert Section.named(spelling).name == name


def test_plates_about_their_weak_axis():
    h = Section.named("H400x200x8x13", 1.0, weak_axis=True)
    assert h.inertia == pytest.approx((2 * 13 * 200**3 + 374 * 8**3) / 12 * 1e-12)
    assert h.plastic_moment == pytest.approx((2 * 13 * 200**2 + 374 * 8**2) / 4 * 1e-9)
    box = Section.named("B400x300x12x16", weak_axis=True)
    assert box.inertia == pytest.approx((400 * 300**3 - 368 * 276**3) / 12 * 1e-12)


@pytest.mark.parametrize(
    ("name", "hint"), [("W14x69", "W14x68"), ("IPE310", "IPE3"), ("HE300", "HEB300|HEA300|HEM300")]
)
def test_an_unknown_name_gets_its_neighbours(name, hint):
    with pytest.raises(InputError, match=f"no '{name}'. Did you mean .*({hint})"):
        Section.named(name)


@pytest.mark.parametrize(
    ("name", "area", "strong", "weak"),
    [  # cm² and cm⁴, from the tables of GB/T 11263, EN 10210 and EN 10219
        ("HW150x150", 39.64, 1620, 563),
        ("HW350X350", 171.9, 39800, 13600),
        ("hw 400*400", 218.7, 66600, 22400),
        ("HM500×300", 159.2, 68900, 8110),
        ("HM488x300", 159.2, 68900, 8110),
        ("ＨＮ５００×２００", 112.3, 46800, 2140),
        ("H-700x300x13x24x18", 231.5, 197000, 10800),
        ("SHS200x10", 74.9, 4471, 4471),
        ("RHS 300x200x10", 94.9, 11819, 6278),
        ("CFSHS200x200x10", 72.6, 4251, 4251),
        ("CHS 323.9x10", 98.6, 12158, 12158),
    ],
)
def test_shapes_with_round_corners_against_their_tables(name, area, strong, weak):
    for weak_axis, inertia in ((False, strong), (True, weak)):
        section = Section.named(name, 1.0, weak_axis=weak_axis)
        assert (section.area * 1e4, section.inertia * 1e8) == pytest.approx((area, inertia), rel=0.004)
        distances, areas = section.plates.fibres()
        of_fibres = (areas.sum(), areas @ distances**2, areas @ abs(distances))
        assert of_fibres == pytest.approx((section.area, section.inertia, section.plastic_moment), rel=0.015)
        assert areas @ distances == pytest.approx(0, abs=1e-12)


def test_a_tube_with_a_stated_corner_radius_against_a_grid():
    x, y = np.meshgrid(*[np.arange(0.125, 175, 0.25)] * 2)  # a quarter, mm
    from_core = np.hypot(np.maximum(x - 133, 0), np.maximum(y - 133, 0))
    steel = y[(from_core > 30) & (from_core < 42)]
    section = Section.named("□-350x350x12r42", 1.0)
    found = (section.area * 1e6, section.plastic_moment * 1e9, section.inertia * 1e12)
    assert found == pytest.approx([(steel**power).sum() / 4 for power in range(3)], rel=1e-3)


def test_a_round_tube_s_plastic_moment():
    assert Section.named("Φ426x14", 295e6).plastic_moment == pytest.approx(295e6 * (0.426**3 - 0.398**3) / 6)


@pytest.mark.parametrize(
    ("name", "spellings"),
    [
        ("CHS426x14", "Φ426x14 φ426×14 ϕ426*14 Ø426x14 ⌀426x14 P426x14 D426X14 ○-426x14 圆管426x14mm"),
        ("H500x200x10x16", "BH-500x200x10x16 ＨＮ５００×２００×１０×１６ ＢＨ－500＊200＊10＊16 WH500x200x10x16"),
        ("B400x400x16x16", "□400x16 □-400x400x16 口400×400×16×16 BOX400x400x16 方管400x16"),
        ("B400x400x12x30", "B400x400x12x30"),
    ],
)
def test_names_as_drawings_write_them(name, spellings):
    assert {Section.named(spelling) for spelling in spellings.split()} == {Section.named(name)}
    assert Section.named(name).name == name


@pytest.mark.parametrize(
    ("name", "message"),
    [
        ("□-350x350x12x42", "corner's radius.*B350x350x12r42"),
        ("BOX-400x400x16x40", "corner's radius"),
        ("HW500x500", "Did you mean HW"),
        ("HN500", "Did you mean HN"),
        ("H500x200", "cannot read"),
        ("Φ14x426", "diameter, wall"),
        ("B200x200x10r90", "do not fit"),
    ],
)
def test_a_name_that_could_mean_two_things_or_none(name, message):
    with pytest.raises(InputError, match=message):
        Section.named(name)


@pytest.mark.parametrize(
    ("name", "grade", "megapascals"),
    [
        ("HN500x200", "Q355B", 355),
        ("HW350x350", "ｑ３５５", 345),
        ("B600x600x50", "Q355", 335),
        ("B600x600x50", "Q345GJC-Z15", 345),
        ("Φ426x14", "Q235", 235),
        ("HEM300", "S355 J2+N", 345),
        ("HEB300", "S275JR", 265),
        ("W14x730", "A992", 345),
    ],
)
def test_a_grade_has_the_strength_of_the_thickest_plate(name, grade, megapascals):
    assert Section.named(name, grade) == Section.named(name, megapascals * 1e6)


@pytest.mark.parametrize(("name", "grade", "message"), [("IPE300", "Q356", "Q355"), ("W14x730", "S355", "100 mm")])
def test_a_grade_that_is_not_known(name, grade, message):
    with pytest.raises(InputError, match=message):
        Section.named(name, grade)
