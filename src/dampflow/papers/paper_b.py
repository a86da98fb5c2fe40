"""Paper B's tables: toggle geometry, and the three schemes of the nine-storey frame."""

from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np
import pandas as pd

from dampflow.devices.toggle import Kind
from dampflow.devices.toggle_design import best_toggle, limit_angle
from dampflow.devices.utilisation import column_factor, utilisation
from dampflow.papers.comparison import Comparison, Line, line
from dampflow.pipeline.tables.results import Results

STOREY_HEIGHT = 3.96
"""m."""
FIRST_PERIOD = 1.93
"""s."""
SWAY_LIMIT = 0.02
"""Of table 2, over the rise."""
RARE_DRIFT = 0.066
"""m: the first pass's U_max."""
MARGIN = 0.1
"""The first pass's s_t."""
SEVENTH_CONVEX_LIMIT = 0.0080
"""Over the rise. The paper computed this storey with it, where its formula gives 0.0082."""
KINDS: tuple[Kind, ...] = ("concave", "convex")
LEVELS = ("frequent", "rare")


def geometry(published: dict[str, Any]) -> Iterator[Comparison]:
    cases = published["limit_angles"]
    angles = [limit_angle(case["kind"], case["rise"], case["reach"], case["lower_link"], SWAY_LIMIT) for case in cases]
    lines = [line("Angle, degrees", [case["angle_deg"] for case in cases], angles, 0.002)]
    yield Comparison("B", "Limit angles (table 2)", "Toggle", lines, columns=[case["kind"] for case in cases])

    ratio, inflections = (published["utilisation_inputs"][key] for key in ("stiffness_ratio", "inflection"))
    rise = published["convex"]["rise"]
    shares = [
        utilisation(STOREY_HEIGHT, rise, column_factor(ratio, not storey), y) for storey, y in enumerate(inflections)
    ]
    reason = "The stiffness ratio and the inflection heights are inferred; the paper does not give them."
    yield Comparison(
        "B",
        "Utilisation by the D-value method (table 4)",
        "Storey",
        [line("γ", published["utilisation"], shares, 0.0005)],
        reason,
    )

    for kind in KINDS:
        table = published[kind]
        shares = published["utilisation"] if kind == "convex" else [1.0] * len(inflections)
        limits = [
            share * RARE_DRIFT * shape * (1 + MARGIN)
            for share, shape in zip(shares, published["drift_shape"], strict=True)
        ]
        reason = "The paper rounded the sway limits."
        if kind == "convex":
            limits[6] = SEVENTH_CONVEX_LIMIT * rise
            reason += " Storey 7 takes its printed limit of 0.0080 of the rise, where its formula gives 0.0082."
        toggles = [best_toggle(kind, table["rise"], table["reach"], limit) for limit in limits]
        factors = [share * toggle.amplification for share, toggle in zip(shares, toggles, strict=True)]
        lines = [
            line("Lower link, m", table["lower_link"], [toggle.lower_link for toggle in toggles], 0.001),
            line("Angle, degrees", table["angle_deg"], [toggle.angle_deg for toggle in toggles], 0.025),
            line("D(0)", table["D0"], factors, 0.003, relative=True),
        ]
        yield Comparison("B", f"Best {kind} toggles, first pass (tables 5 and 6)", "Storey", lines, reason)


def _records(results: Results) -> str:
    names = ", ".join(results.table("records")["record"].unique())
    return f"The paper used one unnamed component each of RSN1489, RSN169 and RSN1546; these results are for {names}."


def final_designs(results: Results, published: dict[str, Any]) -> Iterator[Comparison]:
    shape = results.table("mode_shapes").query("mode == 1")["displacement"]
    lines = [
        line("First mode", published["first_mode"], shape, 0.002),
        line("Its period, s", [FIRST_PERIOD], results.table("modes")["period"], 0.005),
    ]
    calibrated = "Bays, masses and connection stiffness are calibrated to this mode and to the diagonal scheme."
    yield Comparison("B", "Nine storeys: first mode (table 4)", "Storey", lines, calibrated)

    devices = results.table("devices").groupby("scheme")
    designs = published["final_design"]
    margins = results.table("checks").query("check == 'toggle_margin'").groupby(["scheme", "storey"])["value"].min()
    lines = []
    for scheme, design in designs.items():
        own = devices.get_group(scheme)
        lines.append(line(f"Force, kN, {scheme}", design["force"], own["count"] * own["force"] / 1000))
    lines += [line(f"Margin, {kind}", designs[kind]["margin"], margins[kind]) for kind in KINDS]
    reason = f"{_records(results)} Strengths are assumed, and links and braces are rigid."
    stopped = results.table("analyses").query("status != 'ok' and scheme != 'bare'")
    if len(stopped):
        ended = "; ".join(
            f"{row.scheme}, {row.record}, {row.status.replace('_', '-')} at {row.failure_time:.1f} s"
            for row in stopped.itertuples()
        )
        reason += (
            f" These analyses ended early and count up to that time, so their forces are those at lock-up: {ended}."
        )
    pair = " Forces are for a storey's pair of dampers. Both they and the margins envelop the records."
    yield Comparison("B", "The paper's final designs, as given (table 7)", "Storey", lines, reason + pair)

    damping = results.table("added_damping").set_index(["scheme", "level"])["time_varying_mean"]
    lines = [
        line(
            f"Added damping, %, {scheme}",
            [design["added_damping_percent"][level] for level in LEVELS],
            [100 * damping[scheme, level] for level in LEVELS],
        )
        for scheme, design in designs.items()
    ]
    predicted = " The frame is calibrated on the diagonal scheme, so only the toggle schemes are predictions."
    yield Comparison("B", "Their time-varying added damping (table 8)", "Level", lines, reason + predicted, LEVELS)
    yield _by_component(results, designs)


def _by_component(results: Results, designs: dict[str, Any]) -> Comparison:
    """The paper does not say which component of each record it used, so each is set beside its values."""
    names = list(results.table("records")["record"].unique())
    peaks = results.table("responses").merge(results.table("devices")[["scheme", "storey", "count"]])
    peaks["storey_force"] = peaks["count"] * peaks["damper_force"] / 1000
    forces = peaks.groupby(["scheme", "record"])["storey_force"].max()
    toggles = peaks.merge(results.table("toggles")[["scheme", "storey", "sway_limit"]])
    toggles["margin"] = 1 - toggles["toggle_sway"] / toggles["sway_limit"]
    margins = toggles.groupby(["scheme", "record"])["margin"].min()
    damping = results.table("analyses").groupby(["scheme", "level", "record"])["added_damping"].mean()

    def beside(quantity: str, published: float, ours: pd.Series) -> Line:
        return line(quantity, [published] * len(names), ours[names])

    force_lines = [beside(f"Largest force, kN, {s}", max(d["force"]), forces[s]) for s, d in designs.items()]
    margin_lines = [beside(f"Least margin, {kind}", min(designs[kind]["margin"]), margins[kind]) for kind in KINDS]
    damping_lines = [
        beside(f"Added damping, %, {level}, {scheme}", percent, 100 * damping[scheme, level])
        for scheme, design in designs.items()
        for level, percent in design["added_damping_percent"].items()
    ]
    reason = (
        "The published value is the same in every column. A gap that one component alone shows comes from the "
        "record. A gap that every component shows lies in the model."
    )
    title = "The final designs under each component (tables 7 and 8)"
    lines = [*force_lines, *margin_lines, *damping_lines]
    finding = _finding(names, margin_lines, damping_lines)
    return Comparison("B", title, "Component", lines, reason, names, repeats=True, finding=finding)


def _finding(names: Sequence[str], margins: Sequence[Line], damping: Sequence[Line]) -> str:
    """How far the final designs lie from the paper's."""
    gaps = [np.mean(each.ours) / each.published[0] - 1 for each in damping]
    least = np.min([each.ours for each in margins], axis=0)
    negative = [name for name, margin in zip(names, least, strict=True) if margin < 0]
    finding = (
        "As the mean over the components, the added damping of paper B's final designs differs from the published "
        f"by {np.nanmin(gaps):+.0%} to {np.nanmax(gaps):+.0%}."
    )
    return finding + f" Toggle margins are negative under {', '.join(negative)}." * bool(negative)


def sized_designs(results: Results, published: dict[str, Any]) -> Iterator[Comparison]:
    schedule = results.table("schedule")
    schedule["storey_total"] = schedule["count"] * schedule["coefficient_kn_mm"]
    lines = []
    for scheme, design in published["final_design"].items():
        own = schedule[schedule["scheme"] == scheme].set_index("storey")["storey_total"]
        lines.append(
            line(f"C, kN/(mm/s)^0.5, {scheme}", design["coefficient"], own.reindex(range(1, 9), fill_value=0.0))
        )
    verdict = "meet every target" if results.passed else "do not meet every target"
    reason = (
        "The paper adjusted its designs by hand. Ours are for a two-bay frame with the same first mode, which is "
        f"lighter than the paper's, and they {verdict}. {_records(results)}"
    )
    yield Comparison("B", "Our own sizing beside the paper's (table 7)", "Storey", lines, reason)
