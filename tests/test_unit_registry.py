"""Units as people and programs spell them. The sizes are those of the SI's and NIST's definitions."""

import subprocess
import sys

import pytest

from dampflow.unit_registry import acceleration_name, is_unit, size_in, velocity_power

KIP = 4448.2216152605
SIZES = {
    "m/s2": {
        9.80665: ["g", "G", "g's", "(g)", "GRAV", "ｇ"],
        0.01: ["gal", "Gals", "cm/s/s", "CM/SEC/SEC", "cm/sec2", "cm/s**2", "gal(cm/s/s)", "cm s-2", "cm/s^2."],
        1: ["m/s²", "m·s⁻²", "ms^-2", "m.s-2", "m / s2", "米/秒²", "米每平方秒", "㎨", "[m/s^2]"],
        0.0254: ["in/s2", "in in/sec^2"],
        0.0980665: ["%g", "g/100"],
        0.00980665: ["mg", "0.001 g", "10^-3 g"],
    },
    "m": {0.001: ["mm", "MM", "毫米", "㎜", "单位:mm"], 0.3048: ["ft", "FEET"], 0.0254: ["in", "INCH"]},
    "kg": {1000: ["t", "吨", "kN·s²/m", "kN-s2/m", "×10³ kg"], 9806.65: ["tf·s²/m", "t-s2/m"], 0.45359237: ["lb"]},
    "N": {1000: ["kN", "KN", "千牛"], KIP: ["kips"], KIP / 1000: ["lb"], 9806.65: ["tonf"]},
    "N/m": {1e6: ["kN/mm", "kN_per_mm", "kN·mm⁻¹", "MN/m"], 1e8: ["×10^5 kN/m", "1e5kN/m"], 9806.65: ["t/m"]},
    "N·m/rad": {1000: ["kN·m/rad", "kNm", "kN-m/rad", "kN.m"], 57295.77951308232: ["kN·m/deg"]},
    "kg·m²": {1000: ["t·m²", "tm2", "kN-m-s2", "kNs2m", "kNms2"]},
    "Pa": {1e6: ["MPa", "N/mm2", "兆帕"], 6894757.293168: ["ksi"]},
    "N·s/m": {1e6: ["kNs/mm", "kN/(mm/s)", "kN·s/mm"]},
    "N/(m/s)^0.5": {1e4: ["kN/(cm/s)^0.5", "kN(s/cm)^(1/2)", "kN·s^0.5/cm^0.5", "kN/（cm/s）……0。5", "kN/(cm/s)⁰·⁵"]},
    "degrees": {1: ["°", "度"], 57.29577951308232: ["rad"]},
    "s": {0.001: ["ms"]},
}


@pytest.mark.parametrize("unit", SIZES)
def test_spellings(unit):
    expected = {spelling: size for size, spellings in SIZES[unit].items() for spelling in spellings}
    assert {spelling: size_in(spelling, unit) for spelling in expected} == pytest.approx(expected, rel=1e-12)


@pytest.mark.parametrize(
    ("spelling", "unit"),
    [
        *[("g", "kg"), ("ton", "kg"), ("kN", "kg"), ("t", "N"), ("kN·m/rad", "N·m"), ("gal(m/s2)", "m/s2")],
        *[("cm/s", "m/s2"), ("kN/(mm/s)^0.3", "N·s/m"), ("600 mm", "m"), ("m 2", "m2"), ("rad/s", "Hz")],
    ],
)
def test_a_unit_of_another_kind_has_no_size(spelling, unit):
    assert size_in(spelling, unit) is None


@pytest.mark.parametrize("text", ["", "-", "10", "m/", "(m", "m)/(s", "m()", "m^9^9^9", "m" * 99, "__class__", "^2"])
def test_text_that_is_no_unit(text):
    assert not is_unit(text)


def test_the_power_of_a_dampers_velocity():
    spellings = ["kN/(mm/s)^0.3", "kN·s/m", "t·s/m", "N/(m/s)^2", "kN/mm", "kN", "kN/mm^0.3"]
    assert [velocity_power(spelling) for spelling in spellings] == [0.3, 1, 1, 2, None, None, None]


def test_names_of_accelerations():
    assert [acceleration_name(size) for size in (9.80665, 0.01, 0.1)] == ["g", "gal", "0.1 m/s2"]


def test_pint_is_not_loaded_until_a_unit_is_met():
    code = "import sys, dampflow.unit_registry as r; r.size_in('Station', 'm'); sys.exit('pint' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", code], check=False).returncode == 0
