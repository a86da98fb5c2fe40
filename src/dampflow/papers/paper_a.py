"""Paper A's tables: the six-storey shear building and the fifteen-storey frame."""

from collections.abc import Iterator
from typing import Any

from dampflow.papers.comparison import Comparison, line
from dampflow.pipeline.tables.results import Results

UNIT = 1e5
"""The paper's unit of damping, N·s/m."""
BUDGETS = {"3e6": "", "9e6": "_9e6", "1.8e7": "_18e6"}
"""Each budget of the frame, and the suffix of its schemes."""
OTHER_RECORDS = (
    "The paper's 25 records are not built in, so the set is the 25 built-in ones that best fit its spectrum."
)


def sweeps(published: dict[str, Any]) -> dict[str, list[float]]:
    """The sweep that covers the paper's optima, of which the first is the study's own."""
    cases = published["optima"]
    first = cases[0]
    return {
        "total": [UNIT * case["total"] for case in cases if case["max"] == first["max"]],
        "max_per_storey": [UNIT * case["max"] for case in cases if case["max"] != first["max"]],
    }


def _modes(
    results: Results, published: dict[str, Any], title: str, tolerances: tuple[float, ...], reason: str
) -> Comparison:
    modes = results.table("modes")
    added = results.table("modal_damping")["uniform"]
    lines = [
        line("Period, s", published["periods"], modes["period"], tolerances[0]),
        line("Modal mass, %", published["mass_percent"], 100 * modes["mass_ratio"], tolerances[1]),
        line("Added damping, uniform", published["uniform_added_damping"], added, tolerances[2]),
    ]
    return Comparison("A", title, "Mode", lines, reason)


def shear6(results: Results, published: dict[str, Any]) -> Iterator[Comparison]:
    calibrated = "Mass and stiffness are calibrated to these tables, and the storey height is assumed."
    yield _modes(results, published, "Six storeys: modes (tables 2 and 4)", (0.005, 0.1, 0.001), calibrated)
    first = published["optima"][0]
    optima = []
    damping = []
    for case in published["optima"]:
        key, value = ("total", case["total"]) if case["max"] == first["max"] else ("max_per_storey", case["max"])
        storeys, modes = (
            results.table(name).query(f"parameter == '{key}' and value == {UNIT * value}")
            for name in ("sweep_storeys", "sweep_damping")
        )
        name = f"Total {case['total']:g}, at most {case['max']:g}"
        optima.append(line(name, case["c"], storeys["coefficient"] / UNIT, 0.02))
        damping.append(line(name, case["added_damping"], modes["added_damping"], 0.001))
    by_fe = results.table("methods").query("analysis == 'fe'")["coefficient"] / UNIT
    optima.insert(1, line(f"{optima[0].quantity}, by FE analysis", first["c"], by_fe, 0.02))
    yield Comparison("A", "Six storeys: optima in 10⁵ N·s/m (tables 3, 5 and 7)", "Storey", optima, OTHER_RECORDS)
    yield Comparison("A", "Six storeys: their added damping (tables 4, 6 and 8)", "Mode", damping)


def frame15(results: Results, published: dict[str, Any]) -> Iterator[Comparison]:
    calibrated = "Storey heights, bays and floor mass are calibrated to these tables."
    yield _modes(results, published, "Fifteen storeys: modes (tables 10 and 12)", (0.01, 0.2, 0.0015), calibrated)
    methods = results.table("methods").groupby("analysis")
    analyses = ("modal", "fe")
    optima = [
        line(f"By {name} analysis", published[f"optimum_{name}"], methods.get_group(name)["coefficient"] / UNIT)
        for name in analyses
    ]
    reason = f"{OTHER_RECORDS} The middle storeys' shares depend on the set."
    yield Comparison("A", "Fifteen storeys: optima in 10⁵ N·s/m (table 11)", "Storey", optima, reason)
    drifts = line(
        "Drift, %",
        [published["frequent_drift_percent"][name] for name in analyses],
        100 * methods["fe_drift_ratio"].max()[list(analyses)],
    )
    yield Comparison(
        "A", "Fifteen storeys: frequent-level drift of each optimum", "Analysis", [drifts], OTHER_RECORDS, analyses
    )

    rare = results.table("comparison").query("level == 'rare'").set_index("scheme")
    lines = [
        line("Drift, %, bare", [published["rare_drift_percent"]["bare"]] * 3, [100 * rare["drift_ratio"]["bare"]] * 3)
    ]
    for quantity, key, column in (
        ("Drift", "rare_drift_percent", "drift_ratio"),
        ("Dampers' energy", "damper_energy_percent", "damper_energy_share"),
    ):
        for design in ("uniform", "optimized"):
            ours = [100 * rare[column][design + suffix] for suffix in BUDGETS.values()]
            lines.append(line(f"{quantity}, %, {design}", published[key][design], ours))
    reason = f"{OTHER_RECORDS} The paper's energy shares are those of one record; ours are the mean of the set."
    yield Comparison("A", "Fifteen storeys: the rare level", "Budget, N·s/m", lines, reason, tuple(BUDGETS))
