"""A remark or a further column that changes what a table means is read or asked about, and an ordinary one is not."""

import pytest

from dampflow.errors import InputError
from dampflow.structures.grades import yield_strength_of
from dampflow.study.tables.catalogue_table import read_catalogue
from dampflow.study.tables.mode_table import read_mode_table
from dampflow.study.tables.spectrum_table import read_spectrum_table
from dampflow.study.tables.storey_table import read_storey_table
from tests.study.test_titles import question

SPECTRUM = "\nT (s),Sa (g)\n0,0.4\n1,1\n"
STOREYS = "Storey,Height (m),Mass (t),Stiffness (kN/m)\n1,4,500,3e5\n2,3,400,2e5\n"
MODEL = "Model,Force (kN),Stroke (mm)\nA,500,100\n"


@pytest.mark.parametrize(
    "remark",
    [
        *[
            "Damping ratio (%): 20",
            "Damping is 2%",
            "2% critical",
            "β = 2%",
            "h=0.02",
            "阻尼比取0.02",
            "阻尼比(ζ)：0.02",
        ],
        *["Damping: two percent", "2 percent damped", "Response reduction factor 5", "Design spectrum Sd(T) to EC8"],
        *["Ductility μ = 4", "μ=1.5", "延性系数 3", "Reduced by 1.5", "Damping correction factor 0.8"],
    ],
)
def test_a_spectrum_that_may_not_be_elastic_at_5_percent(write, remark):
    assert "speaks of" in question(read_spectrum_table, write(remark + SPECTRUM))


@pytest.mark.parametrize(
    "remark",
    [
        *["Design spectrum", "SDS = 1.0 SD1 = 0.6", "R = 1", "Damping ratio (%): 5", "阻尼比(ζ)取0.05", "h=0.05"],
        *["5% of critical damping; 2% in 50 years", "5 percent damped; 475 years", "Unreduced", "Ductility μ = 1"],
        *["Damper project 2", "βmax = 2.25", "h = 10 km", "Soil SD", "Damping correction factor η = 1.0", "Xi'an 8"],
    ],
)
def test_an_ordinary_remark_on_a_spectrum(write, remark):
    assert read_spectrum_table(write(remark + SPECTRUM)) == ([0, 1], [0.4, 1], "g")


@pytest.mark.parametrize("title", ["Number of storeys", "No. of floors", "Repeat", "层数", "标准层层数"])
@pytest.mark.parametrize("counts", [(1, 8, 1), (1, 3, 2)])
def test_counts_of_storeys_are_not_lost(write, title, counts):
    text = f"Mass (t),{title}\n" + "".join(f"500,{count}\n" for count in counts)
    assert "may count storeys" in question(read_storey_table, write(text))


@pytest.mark.parametrize("text", ["层数,质量(t)\n3,4\n2,4\n1,5", "Storey,Repeat,Mass (t)\n1,1,5\n2-3,2,4"])
def test_counts_that_say_nothing_new(write, text):
    assert read_storey_table(write(text)).columns["mass"] == (5000, 4000, 4000)


@pytest.mark.parametrize("title", ["附加质量(t)", "Additional mass (t)"])
def test_an_added_mass_beside_the_mass(write, title):
    path = write(f"Storey,Mass (t),{title}\n1,500,100\n2,400,0\n")
    assert "added_mass" in question(read_storey_table, path)
    assert read_storey_table(path, named={"added_mass": title}).columns["mass"] == (6e5, 4e5)
    assert read_storey_table(path, named={"added_mass": None}).columns["mass"] == (5e5, 4e5)


@pytest.mark.parametrize(
    "remark", ["注：质量单位为10t", "注：刚度单位为10^3kN/m", "注：质量以万吨计", "Stiffness is in kN/mm.", "Units: kg"]
)
def test_a_remark_with_another_unit(write, remark):
    with pytest.raises(InputError, match=r"row 4 (gives the unit|speaks of a factor)"):
        read_storey_table(write(STOREYS + remark))


@pytest.mark.parametrize("remark", ["注：质量单位为吨；标高单位为mm", "Total mass: 1000 t", "Stiffness in X"])
def test_a_remark_that_agrees(write, remark):
    assert read_storey_table(write(STOREYS + remark)).columns["mass"] == (5e5, 4e5)


def test_heights_beside_elevations(write):
    text = "Height (m),Elevation\n5,{}\n4,{}\n3,{}\n"
    for levels in ((5, 9, 12), (-0.05, 5, 9), (5000, 9000, 12000)):
        assert read_storey_table(write(text.format(*levels))).columns["height"] == (5, 4, 3)
    assert "disagrees" in question(read_storey_table, write(text.format(5, 11, 14)))


@pytest.mark.parametrize(
    ("text", "named"),
    [
        ("Force (kN),Stroke (mm),Kv (kN/(m/s)^0.3)\n500,100,800", {"coefficient": None}),
        (MODEL + "All models: alpha = 0.15", {"exponent": None}),
        (MODEL + "注：阻尼系数均为800", {"coefficient": None}),
        (MODEL + "注：行程为正负两个方向之和", {"stroke": "Stroke"}),
        (MODEL + "Stroke is end to end", {"stroke": "Stroke"}),
        (MODEL + "Stroke is from stop to stop", {"stroke": "Stroke"}),
        ("型号,极限阻尼力(kN),行程(mm)\nA,500,100", {"force": "极限阻尼力"}),
        ("Force (kN),Stroke (mm),Price (per pair)\n500,100,9", {"price": None}),
        ("Force (kN),Stroke (mm),单价(元/对)\n500,100,9", {"price": None}),
    ],
)
def test_a_question_on_a_catalogue_and_its_answer(write, text, named):
    assert f"{{{next(iter(named))}: " in question(read_catalogue, write(text))
    (model,) = read_catalogue(write(text), named=named)[0]
    assert model == {"name": model["name"], "force": 5e5, "stroke": 0.1}


@pytest.mark.parametrize("remark", ["Other strokes on request", "F = C·v^α", "α = 0.2~1.0", "行程为单向行程"])
def test_an_ordinary_remark_on_a_catalogue(write, remark):
    assert read_catalogue(write(MODEL + remark))[0] == [{"name": "A", "force": 5e5, "stroke": 0.1}]


def test_cd_is_the_coefficient(write):
    (model,) = read_catalogue(write("Force (kN),Stroke (mm),Cd (kN/(m/s)^0.3)\n500,100,800"))[0]
    assert (model["coefficient"], model["exponent"]) == (8e5, 0.3)


def test_tonnes_of_force_signs_of_money_and_a_range(write):
    models, notes = read_catalogue(write('型号,吨位(t),行程(mm),Price,α\nA,50,100,"$9,000",0.2~0.5'))
    assert models == [{"name": "A", "force": pytest.approx(490332.5), "stroke": 0.1, "price": 9000}]
    assert any("ranges under 'α' were not used" in note for note in notes)


@pytest.mark.parametrize(("title", "size"), [("Mass (Mg)", 1000), ("Weight (k)", 453.59237)])
def test_megagrams_kips_and_ordinals(write, title, size):
    table = read_storey_table(write(f"Level,{title},Stiffness (k/in)\nSecond floor,1,1\nFirst floor,2,1"))
    assert table.columns["mass"] == pytest.approx((2 * size, size))
    assert table.columns["stiffness"][0] == pytest.approx(175126.835)


@pytest.mark.parametrize("top", ["Mode 1 (T=0.5s)", "Mode 1\nFrequency (rad/s),12.56637", "Mode 1\n圆频率,12.56637"])
def test_a_period_in_a_title_or_as_a_circular_frequency(write, top):
    assert read_mode_table(write(f"Storey,{top}\n2,1\n1,0.5")).periods == pytest.approx((0.5,))


def test_grades_at_30_mm():
    grades = {"S355M": 345, "S460ML": 440, "Q460MC": 440, "Q355GJ": 345, "Q390GJ": 370, "Q345钢": 335, "A572-50": 345}
    assert {grade: yield_strength_of(grade, 0.03) / 1e6 for grade in grades} == grades
