"""The built-in records, and the sets of them that several tests share."""

from functools import cache
from typing import Any

import numpy as np

from dampflow.records.candidate import PERIODS, Candidate
from dampflow.records.codes.gb50011 import Gb50011
from dampflow.records.codes.target import Target
from dampflow.records.files.builtin import builtin_channels
from dampflow.records.origin import Origin
from dampflow.records.record import Record
from dampflow.records.selection.base_shear import base_shear_ratios
from dampflow.records.selection.choice import select
from dampflow.records.selection.filters import Filters
from dampflow.records.selection.modal_summary import ModalSummary
from dampflow.records.selection.scaling import Scaling
from dampflow.records.spectra import describe
from dampflow.units import Array

PAPER_A_SITE = Gb50011.from_site(0.20, "II", 1, "frequent")
PAPER_B_SITE = Gb50011.from_site(0.30, "III", 2, "frequent")

SHEAR6 = ModalSummary((1.00, 0.34, 0.212, 0.161, 0.136, 0.124), (0.869, 0.089, 0.027, 0.01, 0.004, 0.001), 0.02)
FRAME15 = ModalSummary((1.87, 0.62, 0.36, 0.25, 0.19, 0.15), (0.788, 0.106, 0.038, 0.02, 0.013, 0.009), 0.02)
TOGGLE9 = ModalSummary((1.93, 0.63, 0.36), (0.81, 0.10, 0.04), 0.02)


@cache
def builtin_records() -> dict[str, Record]:
    """Unscaled, by name."""
    return {channel.record.name: channel.record for channel in builtin_channels()}


@cache
def builtin_candidates() -> tuple[Candidate, ...]:
    return tuple(describe(channel.record, channel.origin) for channel in builtin_channels())


@cache
def paper_a_set(count: int = 25) -> list[Record]:
    """The built-in records selected for paper A's site and its six-storey building, scaled to 0.7 m/s²."""
    records = builtin_records()
    exact = exact_base_shear(records.__getitem__, PAPER_A_SITE, SHEAR6)
    chosen = select(
        builtin_candidates(), count, PAPER_A_SITE, Scaling(), Filters(), SHEAR6, base_shear=exact, each_record=False
    )
    return [records[each.name].scaled(0.7 / each.pga) for each in chosen]


def made_up(name: str, spectrum: Array, duration: float = 30.0, **origin: Any) -> Candidate:
    """A candidate with this spectrum on PERIODS, and no record behind it."""
    return Candidate(name, float(spectrum[0]), 0.01, 4000, duration, Origin(**origin), spectrum)


def on_grid(target: Target) -> Array:
    """The target on PERIODS, held constant beyond its ends."""
    return target.acceleration(np.clip(PERIODS, target.shortest_period, target.longest_period))


def exact_base_shear(load, target, structure):
    """The `base_shear` argument of `select`, from a function that gives the unscaled record of a name."""
    return lambda candidate, scale: scale * base_shear_ratios([load(candidate.name)], target, structure)[0]
