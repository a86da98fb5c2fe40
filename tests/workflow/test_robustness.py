"""The share of other compliant sets that pass, against running the study with each set in turn."""

from itertools import combinations

import pytest

from dampflow.errors import InputError
from dampflow.study.load import study_from
from dampflow.terminal.summary import show_summary
from tests.workflow.studies import IDEAL, changed, compute, holds, small_study, write_record, write_study

NAMES = "abcde"
STUDY = changed(
    small_study(),
    {
        "site": {"code": "table", "periods": [0, 6], "accelerations": [0.01, 0.01], "unit": "m/s2", "pga": "2 m/s2"},
        "levels": {"one": {"pga": 2.0, "max_drift": 0.1, "min_added_damping": 0.01, "statistic": "mean"}},
        "records": {"sources": ["waves"], "use": list("abc")},
        "optimize": None,
        "schemes": {"own": IDEAL | {"layout": "diagonal", "coefficient": 2e5, "exponent": 0.5}},
        "schemes.own.property_bounds": [0.8, 1.2],
    },
)
"""Its target is so low that every set complies."""


@pytest.fixture(scope="module")
def run(tmp_path_factory):
    folder = tmp_path_factory.mktemp("robustness")
    for seed, name in enumerate(NAMES):
        write_record(folder / "waves" / f"{name}.txt", seed, duration=5.0)
    return lambda changes: compute(write_study(folder, changed(STUDY, changes)), folder / "results")


def checks_of(results, check):
    return [row for row in results.rows("checks") if (row["scheme"], row["check"]) == ("own", check)]


def shares_of(results):
    return {row["check"]: row for row in results.rows("robustness")}


@pytest.fixture(scope="module")
def by_hand(run):
    """The worst drift and added damping under each other set, from a study that names it."""
    found = []
    for members in list(combinations(NAMES, 3))[1:]:
        results = run({"records.use": list(members), "records.pool": 0})[1]
        drifts, dampings = ([row["value"] for row in checks_of(results, name)] for name in ("drift", "added_damping"))
        found.append((max(drifts), min(dampings)))
    assert "robustness" not in results.names
    return found


@pytest.mark.long
def test_the_shares_are_those_of_running_every_set(run, by_hand):
    drifts, dampings = (sorted(values) for values in zip(*by_hand, strict=True))
    max_drift = (drifts[5] + drifts[6]) / 2
    min_damping = (dampings[1] + dampings[2]) / 2
    limits = {"levels.one.max_drift": max_drift, "levels.one.min_added_damping": min_damping}
    both = sum(drift <= max_drift and damping >= min_damping for drift, damping in by_hand) / 9
    run({})
    ran, results = run(limits)
    assert not [label for label in ran if label.startswith("pool_response")]
    shares = shares_of(results)
    assert {check: shares[check]["share"] for check in ("drift", "added_damping", "all")} == pytest.approx(
        {"drift": 6 / 9, "added_damping": 7 / 9, "all": both}
    )
    assert {row["sets"] for row in shares.values()} == {9}
    for confidence, passes in ((both - 0.01, True), (both + 0.01, False)):
        (check,) = checks_of(run(limits | {"schemes.own.confidence": confidence})[1], "confidence")
        assert (check["value"], check["passed"], check["required"]) == (pytest.approx(both), passes, True)


def test_a_set_fails_if_one_of_its_records_locks_a_toggle(run):
    toggle = {"layout": "concave_toggle", "reach": 5.0, "sway_limit": 0.2, "coefficient": "100 N·s/m", "margin": 0}
    toggle |= IDEAL | {"link_rigidity": "rigid"}
    free = run({"schemes.own": toggle, "records.use": list(NAMES), "records.pool": 0})[1].table("responses")
    sways = free[free["scheme"] == "own"].groupby("record")["toggle_sway"].max().sort_values()
    toggle["sway_limit"] = float(sways.iloc[-2:].mean())
    results = run({"schemes.own": toggle, "records.use": list(sways.index[:3])})[1]
    locking = shares_of(results)["lock_up"]
    # Of the nine other sets of three in five, six hold any one record that the design's own set does not.
    assert (locking["failing_records"], locking["worst_record"]) == (1, sways.index[-1])
    assert locking["share"] == pytest.approx(3 / 9)
    assert "pool_failure" in set(results.table("notes")["code"])
    assert not holds(results)


def test_a_confidence_that_cannot_be_shown_fails(run):
    results = run({"records.use": list(NAMES), "schemes.own.confidence": 0.5})[1]
    assert [row["passed"] for row in checks_of(results, "confidence")] == [False]
    assert "confidence_unknown" in set(results.table("notes")["code"])
    assert not show_summary(results)


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"site": None}, "Add a site"),
        ({"records.pool": 0}, "records.pool is 0"),
        ({"levels.one": {"pga": 2.0}}, "confidence needs a target"),
        ({"schemes.own.confidence": 90}, r"as a share \(0.9 is 90%\)"),
    ],
)
def test_a_confidence_with_nothing_to_measure_is_refused(changes, message, tmp_path):
    with pytest.raises(InputError, match=f"schemes.own.*{message}"):
        study_from(changed(STUDY, {"schemes.own.confidence": 0.9} | changes), tmp_path)


def test_a_damper_is_rated_for_a_record_that_is_not_its_own(run):
    alone = {name: run({"records.use": [name], "records.pool": 0})[1].rows("schedule")[0] for name in NAMES}
    ranked = sorted(NAMES, key=lambda name: alone[name]["stroke"])
    results = run({"records.use": ranked[:3], "rules.capacity_factor": 1.0})[1]
    peak = results.rows("pool_peaks")[0]
    assert (peak["stroke"], peak["worst_record"]) == (pytest.approx(alone[ranked[-1]]["stroke"]), ranked[-1])
    assert peak["force"] == pytest.approx(max(row["force"] for row in alone.values()))
    assert results.rows("schedule")[0]["rated_stroke"] == pytest.approx(alone[ranked[-1]]["stroke"])
