from collections import Counter
from itertools import combinations

import numpy as np
import pytest

from dampflow.errors import InputError
from dampflow.records.candidate import PERIODS, spectra_at
from dampflow.records.codes.table import TableSpectrum
from dampflow.records.selection import choice as selection
from dampflow.records.selection import set_search
from dampflow.records.selection.base_shear import base_shear_ratios
from dampflow.records.selection.choice import select
from dampflow.records.selection.compliance import compliance
from dampflow.records.selection.filters import Filters, apply_filters
from dampflow.records.selection.scaling import Scaling
from tests.record_sets import (
    FRAME15,
    PAPER_A_SITE,
    PAPER_B_SITE,
    SHEAR6,
    TOGGLE9,
    builtin_candidates,
    builtin_records,
    exact_base_shear,
    made_up,
    on_grid,
    paper_a_set,
)

FLAT = TableSpectrum((0.0, 4.0), (1.0, 1.0), 1.0)
UNSCALED = Scaling("none", (0.2, 2.0))


@pytest.fixture(params=["exhaustive", "swaps"])
def either_search(request, monkeypatch):
    if request.param == "swaps":
        monkeypatch.setattr(set_search, "EXHAUSTIVE_WORK", 0)


def flat(name, level=1.0, **origin):
    return made_up(name, np.full(len(PERIODS), level), **origin)


def names(candidates):
    return [each.name for each in candidates]


def random_pool(seed, size):
    random = np.random.default_rng(seed)
    knots = np.geomspace(0.1, 4, 7)
    return [
        made_up(
            f"r{number:04}",
            np.exp(np.interp(PERIODS, knots, random.normal(-0.05, 0.4, 7))),
            event=f"e{random.integers(size // 2)}",
        )
        for number in range(size)
    ]


@pytest.mark.usefixtures("either_search")
@pytest.mark.parametrize("seed", range(4))
def test_selection_finds_the_brute_force_optimum(seed):
    pool, periods = random_pool(seed, 13), np.geomspace(0.2, 2, 100)

    def rank(subset):
        mean = np.mean([each.spectrum for each in subset], axis=0)
        lowest = np.interp([0.2, 2, *PERIODS[(PERIODS > 0.2) & (PERIODS < 2)]], PERIODS, mean).min()
        return max(0.9 - lowest, 0), np.mean(np.log(np.interp(periods, PERIODS, mean)) ** 2)

    allowed = [each for each in combinations(pool, 4) if len({one.origin.event for one in each}) == 4]
    chosen = select(pool, 4, FLAT, UNSCALED, Filters(max_per_event=1), SHEAR6)
    assert names(chosen) == names(min(allowed, key=rank))


@pytest.mark.usefixtures("either_search")
def test_the_mean_is_matched_and_not_each_record():
    pool = [flat("low", 0.5), flat("near", 1.1), flat("nearer", 1.05), flat("high", 1.5)]
    assert names(select(pool, 2, FLAT, UNSCALED, Filters(), SHEAR6)) == ["high", "low"]


@pytest.mark.usefixtures("either_search")
def test_a_passing_set_beats_a_closer_one():
    shape = on_grid(PAPER_A_SITE)
    pool = [made_up("brief", shape, duration=2.0), *(made_up(name, 1.1 * shape) for name in "abc")]
    assert names(select(pool, 3, PAPER_A_SITE, UNSCALED, Filters(), SHEAR6)) == ["a", "b", "c"]


@pytest.mark.usefixtures("either_search")
def test_a_pool_that_cannot_comply_gives_its_nearest_set():
    pool = [flat(name, level) for name, level in zip("abcd", (0.6, 0.4, 0.7, 0.8), strict=True)]
    assert names(select(pool, 3, FLAT, UNSCALED, Filters(), SHEAR6)) == ["a", "c", "d"]


def test_the_order_of_the_pool_does_not_matter():
    pool = random_pool(0, 40)
    pool += [made_up(f"{each.name} again", each.spectrum) for each in pool]
    orders = (pool, pool[::-1], pool[31:] + pool[:31])
    assert len({tuple(names(select(order, 7, FLAT, Scaling(), Filters(), SHEAR6))) for order in orders}) == 1


@pytest.mark.usefixtures("either_search")
def test_both_quotas_are_met_where_the_best_record_would_block_them():
    pool = [
        flat("best", 1.0, event="x", station="p"),
        flat("second", 1.4, event="x", station="q"),
        flat("third", 1.5, event="y", station="p"),
    ]
    filters = Filters(max_per_event=1, max_per_station=1)
    assert names(select(pool, 2, FLAT, UNSCALED, filters, SHEAR6)) == ["second", "third"]
    with pytest.raises(InputError, match="max_per_event and max_per_station, a set can hold 2 of the 3"):
        select(pool, 3, FLAT, UNSCALED, filters, SHEAR6)


@pytest.mark.parametrize("seed", range(20))
def test_quotas_allow_the_largest_set_that_brute_force_finds(seed):
    events, stations = np.random.default_rng(seed).integers(4, size=(2, 9))

    def allowed(subset):
        return max(Counter(events[subset]).values()) <= 2 and len(set(stations[subset])) == len(subset)

    largest = max(size for size in range(1, 6) for each in combinations(range(9), size) if allowed(list(each)))
    members = set_search.fill([], 9, (set_search.Quota(events, 2), set_search.Quota(stations, 1)))
    assert allowed(members)
    assert len(members) == largest


ORIGINS = [
    flat("a", magnitude=6.5, distance=10.0, vs30=200.0, pulse=True, event="x", station="p"),
    flat("b", magnitude=7.5, distance=50.0, vs30=700.0, pulse=False, event="x", station="q"),
    flat("c"),
]


@pytest.mark.parametrize(
    ("filters", "reasons"),
    [
        (Filters(), {}),
        (Filters(magnitude=(6.5, 7.0)), {"b": "magnitude of 7.5 is above 7", "c": "magnitude is not known"}),
        (Filters(distance=(20.0, None)), {"a": "distance of 10 is below 20", "c": "distance is not known"}),
        (Filters(vs30=(180.0, 700.0)), {"c": "vs30 is not known"}),
        (Filters(pulse=False), {"a": "has a pulse", "c": "not known"}),
        (Filters(pulse=True), {"b": "has no pulse", "c": "not known"}),
        (Filters(scale=(0.5, 4.0)), {"a": "scale of 0.2 is below", "b": "scale of 5 is above"}),
        (Filters(max_per_event=1), {"c": "event is not known"}),
        (Filters(max_per_station=1), {"c": "station is not known"}),
    ],
)
def test_every_exclusion_has_its_reason(filters, reasons):
    kept, excluded = apply_filters(ORIGINS, filters, np.array([0.2, 5.0, 1.0]))
    assert names(kept) == [name for name in "abc" if name not in reasons]
    assert excluded.keys() == reasons.keys()
    assert all(words in excluded[name] for name, words in reasons.items())


def test_selection_filters_on_the_scale_factor():
    pool = [flat("weak", 0.1), flat("fair", 0.5), flat("strong", 10.0)]
    assert names(select(pool, 1, FLAT, Scaling(), Filters(scale=(0.5, 4.0)), SHEAR6)) == ["fair"]
    assert names(select(pool, 1, FLAT, Scaling(), Filters(scale=(0.5, 4.0)), SHEAR6, pga=8.0)) == ["strong"]


@pytest.mark.parametrize(
    ("pool", "filters", "message"),
    [
        (
            ORIGINS,
            Filters(magnitude=(7.0, 8.0)),
            r"1 of the 3 records: magnitude removes 1; .*known\) removes 1",
        ),
        (ORIGINS, Filters(magnitude=(8.0, 9.0)), "0 of the 3 records: magnitude removes 2"),
        (ORIGINS[:1], Filters(), "the sources hold 1"),
        ([], Filters(), "the sources hold 0"),
        (ORIGINS + ORIGINS[:1], Filters(), "2 records are named a"),
    ],
)
def test_an_unfit_pool_is_refused(pool, filters, message):
    with pytest.raises(InputError, match=message):
        select(pool, 2, FLAT, Scaling(), filters, SHEAR6)


def failing_rules(chosen, target, structure):
    scales = np.array([target.pga / each.pga for each in chosen])
    records = [builtin_records()[each.name].scaled(scale) for each, scale in zip(chosen, scales, strict=True)]
    shears = base_shear_ratios(records, target, structure)
    return [rule for rule in compliance(chosen, scales, target, structure, shears) if not rule.passed]


@pytest.mark.parametrize("count", [3, 7, 25])
@pytest.mark.parametrize(
    ("target", "structure"), [(PAPER_A_SITE, SHEAR6), (PAPER_A_SITE, FRAME15), (PAPER_B_SITE, TOGGLE9)]
)
def test_built_in_sets_for_the_papers_comply(target, structure, count):
    exact = exact_base_shear(builtin_records().__getitem__, target, structure)
    chosen = select(builtin_candidates(), count, target, Scaling(), Filters(), structure, base_shear=exact)
    assert len(set(names(chosen))) == count
    assert failing_rules(chosen, target, structure) == []


def test_a_large_pool_loads_only_its_shortlist(monkeypatch):
    monkeypatch.setattr(selection, "SHORTLIST", 30)
    loaded = []

    def load(name):
        loaded.append(name)
        return builtin_records()[name]

    exact = exact_base_shear(load, PAPER_A_SITE, SHEAR6)
    chosen = select(builtin_candidates(), 7, PAPER_A_SITE, Scaling(), Filters(), SHEAR6, base_shear=exact)
    assert len(loaded) == 30
    assert failing_rules(chosen, PAPER_A_SITE, SHEAR6) == []


def mean_over_target(chosen, periods):
    mean = np.mean([0.7 / each.pga * spectra_at([each], periods)[0] for each in chosen], axis=0)
    return mean / PAPER_A_SITE.acceleration(periods)


def test_the_set_of_paper_a_fits_from_a_tenth_to_four_seconds():
    records = paper_a_set()
    chosen = [each for each in builtin_candidates() if each.name in names(records)]
    assert [record.pga for record in records] == pytest.approx([0.7] * 25)
    assert mean_over_target(chosen, np.geomspace(0.1, 4, 200)) == pytest.approx(1, abs=0.2)


def test_without_rules_for_each_record_the_fit_holds_to_four_seconds():
    periods = np.geomspace(0.1, 4, 200)
    table = TableSpectrum(tuple(periods), tuple(PAPER_A_SITE.acceleration(periods)), 0.7)
    chosen = select(builtin_candidates(), 25, table, Scaling("pga", (0.1, 4.0)), Filters(), SHEAR6)
    assert mean_over_target(chosen, periods) == pytest.approx(1, abs=0.2)
