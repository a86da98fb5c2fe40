"""A scheme's places in the plan of a 3D building, and what the optimiser shares its budget among."""

import math

import pytest

from dampflow.errors import InputError
from dampflow.study.load import study_from
from tests.workflow.studies import changed, small_study, twisting_study


def loaded(changes, folder):
    return study_from(changed(twisting_study(), changes), folder)


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"schemes.given.places.east.at": 21}, ["schemes.given", "places.east.at", "outside the plan", "0 to 20 m"]),
        ({"schemes.given.places.north.at": 20}, ["places.north.at", "Y = at", "0 to 10 m"]),
        ({"schemes.given.places.north.at": -0.5}, ["places.north.at", "outside the plan"]),
        ({"schemes.given.places.east.at": None}, ["schemes.given.places.east.at", "needed"]),
        ({"schemes.given.places.east.direction": "z"}, ["schemes.given.places.east.direction", "x, y"]),
        ({"schemes.given.places.east.exponnent": 1}, ["schemes.given.places.east.exponnent", "Did you mean exponent"]),
        ({"schemes.given.places.east.coefficient": [1, 2]}, ["places.east.coefficient", "2 values for 3 storeys"]),
        ({"schemes.given.places.east.coefficient": None}, ["places.east", "coefficient is needed"]),
        ({"schemes.given.places.east.coefficient": "optimized"}, ["schemes.given", "Give every place numbers"]),
        ({"schemes.given.layout": None}, ["places.east", "layout is needed"]),
        ({"schemes.given.places.east.layout": "diagonal"}, ["places.east", "Add width"]),
        ({"schemes.given.places.east.width": 6}, ["places.east", "12 m", "Lower count or width"]),
        ({"schemes.given.places.east.count": 0}, ["places.east.count", "at least 1"]),
        ({"schemes.given.places.east.storeys": "1-4"}, ["places.east", "no storey 4"]),
        ({"schemes.given.places.east.property_bounds": [0.8, 1.2]}, ["property_bounds", "Give it once"]),
        ({"schemes.given.bays": [1]}, ["schemes.given", "bays", "count"]),
        ({"schemes.given.places": None, "schemes.given.coefficient": 1e5}, ["schemes.given", "Add places"]),
        ({"schemes.given.places": {}}, ["schemes.given.places"]),
        ({"schemes.best.places.east.reach": 6}, ["places.east", "storey 1", "Shorten reach"]),
        ({"schemes.best.places.east.total": 1e5}, ["schemes.best", "total", "max_per_storey"]),
        ({"schemes.best.max_per_storey": 1e3}, ["schemes.best", "raise max_per_storey"]),
        ({"optimize.max_per_storey": 1e3}, ["optimize", "raise max_per_storey"]),
        ({"optimize.places": {"a": {"direction": "y", "at": 50}}}, ["optimize", "places.a.at", "outside the plan"]),
        ({"building.accidental_eccentricity": 5}, ["building.accidental_eccentricity", "0.05 is 5%"]),
    ],
)
def test_one_fault_gets_one_message(changes, words, tmp_path):
    with pytest.raises(InputError) as caught:
        loaded(changes, tmp_path)
    assert all(word in str(caught.value) for word in words), caught.value
    assert "problems:" not in str(caught.value)


@pytest.mark.parametrize(
    ("key", "value"),
    [
        ("schemes.given.places", {"a": {"direction": "x", "at": 0}}),
        ("schemes.given.width", 6),
        ("optimize.places", {"a": {"direction": "x", "at": 0}}),
    ],
)
def test_a_planar_building_has_no_places(key, value, tmp_path):
    with pytest.raises(InputError, match="shear3d or modal3d"):
        study_from(changed(small_study(), {key: value}), tmp_path)


def test_a_planar_scheme_still_needs_its_layout(tmp_path):
    with pytest.raises(InputError, match=r"schemes\.given\.layout: this key is needed"):
        study_from(changed(small_study(), {"schemes.given.layout": None}), tmp_path)


def test_a_place_s_keys_override_the_scheme_s(tmp_path):
    changes = {"schemes.given.stroke_capacity": 0.1, "schemes.given.places.north.stroke_capacity": 0.05}
    proposal = loaded(changes | {"schemes.given.places.north.exponent": 0.3}, tmp_path).proposals["given"]
    slots = proposal.scheme.slots
    assert [(slot.line.name, slot.storey, len(slot.bays), slot.exponent) for slot in slots] == [
        *[("east", storey, 2, 0.5) for storey in (1, 2, 3)],
        *[("north", storey, 1, 0.3) for storey in (1, 2)],
    ]
    assert proposal.coefficient == (3e5, 2e5, 1e5, 2e5, 1e5)
    assert [proposal.tolerances.at(slot.line).stroke_capacity for slot in slots] == [0.1] * 3 + [0.05] * 2


def test_a_brace_among_toggles_leaves_their_geometry_alone(tmp_path):
    slots = loaded({}, tmp_path).proposals["best"].scheme.slots
    assert {(slot.line.name, slot.layout, slot.reach) for slot in slots} == {
        ("east", "concave_toggle", 4.5),
        ("south", "diagonal", None),
    }


def positions(search):
    return {(place.line.direction, place.line.at) for place in search.places}


def test_the_study_s_search_takes_its_own_places_or_the_schemes_or_the_edges(tmp_path):
    own = {"core": {"direction": "y", "at": 5, "storeys": "1-2"}}
    assert loaded({"optimize.places": own}, tmp_path).search.upper == (math.inf, math.inf, 0)
    assert positions(loaded({}, tmp_path).search) == {("x", 0), ("x", 10), ("y", 20)}
    assert positions(loaded({"schemes": None}, tmp_path).search) == {("x", 0), ("x", 10), ("y", 0), ("y", 20)}


def test_a_lone_scheme_shares_the_study_s_search(tmp_path):
    study = loaded({"schemes.given": None}, tmp_path)
    assert study.proposals["best"].search == study.search


def test_uniform_places_can_each_have_a_total(tmp_path):
    changes = {"schemes.best.coefficient": "uniform", "schemes.best.places.east.total": 9e5}
    changes |= {"schemes.best.places.south.total": 2e5, "schemes.best.places.south.storeys": "1-2"}
    search = loaded(changes, tmp_path).proposals["best"].search
    assert search.upper == pytest.approx([3e5, 3e5, 3e5, 1e5, 1e5, 0])
    assert search.total == pytest.approx(1.1e6)


@pytest.mark.parametrize(
    ("changes", "code"),
    [
        ({"schemes.given.places.north": None}, "one_direction"),
        ({"schemes.given.places.north.stroke_capacity": "60 m"}, "confirmed_value"),
    ],
)
def test_doubts_are_warned_of(changes, code, tmp_path):
    assert code in [note.code for note in loaded(changes, tmp_path).notes]
    assert code not in [note.code for note in loaded({}, tmp_path).notes]


def by_place(**keys):
    """A scheme that leaves these keys to each of its places."""
    places = {"east": {"direction": "y", "at": 20} | keys, "north": {"direction": "x", "at": 10} | keys}
    return {"schemes": {"own": {"layout": "horizontal", "places": places}}}


@pytest.mark.parametrize(
    ("keys", "code"),
    [
        ({"coefficient": "uniform", "total": "1000 N·s/m"}, "confirmed_value"),
    ],
)
def test_a_place_s_own_keys_are_doubted_as_a_scheme_s_are(keys, code, tmp_path):
    assert code in [note.code for note in loaded(by_place(**keys), tmp_path).notes]


def test_a_fault_in_the_budget_is_not_blamed_on_the_places_too(tmp_path):
    with pytest.raises(InputError, match=r"^the study: optimize\.total: "):
        loaded(by_place(coefficient="uniform") | {"optimize.total": -1}, tmp_path)
