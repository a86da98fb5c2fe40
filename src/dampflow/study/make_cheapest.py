"""What `coefficient: cheapest` assumes, and the layouts and exponents that it chooses among."""

from dataclasses import replace
from typing import Any

from dampflow.devices.layouts import TOGGLE_KINDS
from dampflow.errors import InputError
from dampflow.study.keys.design import TOGGLE_KEYS, SchemeKeys
from dampflow.study.make_places import Stack

BOUNDS = (0.85, 1.15)
MAX_ALTERNATIVES = 12


def alternatives(keys: SchemeKeys, storeys: int) -> list[SchemeKeys]:
    """The scheme's keys with one layout and one exponent, for every pair that its lists allow."""
    layouts = keys.layout if isinstance(keys.layout, tuple) else (keys.layout,)
    if keys.coefficient != "cheapest":
        if len(layouts) > 1:
            raise InputError("a list of layouts goes with coefficient: cheapest, which chooses among them. Give one")
        return [keys]
    exponents: list[tuple[float, ...] | None] = [(exponent,) * storeys for exponent in keys.exponent or ()]
    if len(layouts) * len(exponents) > MAX_ALTERNATIVES:
        raise InputError(
            f"layout and exponent make {len(layouts) * len(exponents)} pairs, and each is a search of its own. "
            f"Shorten the lists to {MAX_ALTERNATIVES} pairs"
        )
    mixed = any(layout in TOGGLE_KINDS for layout in layouts)
    return [
        keys.model_copy(
            update={"layout": layout, "exponent": exponent}
            | dict.fromkeys(TOGGLE_KEYS if mixed and layout not in TOGGLE_KINDS else ())
        )
        for layout in layouts
        for exponent in exponents or [None]
    ]


def with_defaults(stack: Stack, storeys: int) -> Stack:
    """A design that is to be ordered has designed supports and dampers within ±15%, unless the study says otherwise."""
    keys = stack.keys
    if keys.coefficient != "cheapest":
        return stack
    filled: dict[str, Any] = {"property_bounds": keys.property_bounds or BOUNDS}
    for key in ("brace_stiffness", "link_rigidity") if keys.layout in TOGGLE_KINDS else ("brace_stiffness",):
        filled[key] = tuple(given or "designed" for given in getattr(keys, key) or (None,) * storeys)
    return replace(stack, keys=keys.model_copy(update=filled))
