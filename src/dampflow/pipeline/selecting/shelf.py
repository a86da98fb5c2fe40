"""Every ground motion that one selection handles: a component or a pair, as recorded, matched or artificial."""

from collections.abc import Callable
from dataclasses import replace
from functools import cache

import numpy as np

from dampflow.dynamics.linear.blas import one_blas_thread
from dampflow.fingerprint import code_digest
from dampflow.pipeline.cache import parquet
from dampflow.pipeline.cache.entries import memo_path, write_atomically
from dampflow.pipeline.cache.job import Job
from dampflow.pipeline.cache.parquet import Row
from dampflow.pipeline.selecting.sources import Sources, as_pair
from dampflow.pipeline.stored.candidates import candidate_of, candidate_row, motion_of
from dampflow.pipeline.stored.motions import Motion, is_stored, motion_path, store_motion
from dampflow.records.artificial.matching import match
from dampflow.records.artificial.shape import Shape
from dampflow.records.artificial.synthesis import random_shaking
from dampflow.records.candidate import Candidate, Kind
from dampflow.records.codes.target import SetRules
from dampflow.records.origin import Origin
from dampflow.records.record import Record
from dampflow.records.selection.base_shear import peak_base_shears
from dampflow.records.selection.modal_summary import ModalSummary
from dampflow.records.spectra import describe, maximum_direction_spectrum
from dampflow.units import Array


class Shelf:
    """Gives each motion as one candidate, however often it is asked for, and keeps its row."""

    def __init__(self, job: Job, sources: Sources, rules: SetRules, minor_ratio: float | None) -> None:
        self._job = job
        self._sources = sources
        self._rules = rules
        self._minor_ratio = minor_ratio
        self.rows: dict[Candidate, Row] = {}
        self.parts: dict[Candidate, tuple[Row, ...]] = {}
        """The rows of each candidate's components, the major one first."""
        self.recorded = cache(self._recorded)
        self.matched = cache(self._matched)
        self.artificial = cache(self._artificial)
        self.base_shears = cache(self._base_shears)

    def _recorded(self, *names: str) -> Candidate:
        return self._add(as_pair(self._job, [self._sources.usable[name] for name in names]))

    def _matched(self, shape: Shape, candidate: Candidate) -> Candidate:
        def part(row: Row) -> Row:
            made = self._made((row["motion"], shape), "matched", lambda: Motion(row["motion"]).load(self._job.root))
            return row | made

        return self._add([part(row) for row in self.parts[candidate]])

    def _artificial(self, shape: Shape, strong: float, *names_and_seeds: tuple[str, int]) -> Candidate:
        def part(name: str, seed: int) -> Row:
            made = self._made((seed, strong, shape), "artificial", lambda: random_shaking(name, seed, strong, shape.dt))
            return vars(Origin()) | made | {"record": name, "source": "artificial", "warnings": ""}

        return self._add([part(name, seed) for name, seed in names_and_seeds])

    def _base_shears(self, candidate: Candidate, structure: ModalSummary) -> Array:
        """The unscaled major component's peak base shear in each direction, m/s²."""
        return peak_base_shears(Motion(self.rows[candidate]["motion"]).load(self._job.root), structure)

    def _add(self, parts: list[Row]) -> Candidate:
        row = parts[0] if len(parts) == 1 else self._pair(*parts)
        candidate = candidate_of(row)
        self.rows[candidate] = row
        self.parts[candidate] = tuple(parts)
        return candidate

    def _pair(self, major: Row, minor: Row) -> Row:
        factors = (minor.get("factor") or 1.0) / (major.get("factor") or 1.0)
        weight = factors if self._minor_ratio is None else self._minor_ratio * major["pga"] / minor["pga"]
        row = major | {f"minor_{key}": minor[key] for key in ("motion", "pga")}
        row |= {"minor": minor["record"], "minor_weight": weight}
        if self._rules.pair_spectrum == "mean":
            mean = (np.frombuffer(major["spectrum"]) + weight * np.frombuffer(minor["spectrum"])) / 2
            row["spectrum"] = mean.tobytes()
        elif self._rules.pair_spectrum == "maximum_direction":
            motion = motion_of(row)
            row |= self._remembered(
                motion, lambda: {"spectrum": maximum_direction_spectrum(motion.ground(self._job.root, "x")).tobytes()}
            )
        return row

    def _made(self, identity: tuple, kind: Kind, start: Callable[[], Record]) -> Row:
        """A record matched to the shape that ends `identity`, with a PGA of 1 m/s². It has no name or origin."""

        def make() -> Row:
            with one_blas_thread():
                record = match(start(), identity[-1])
            row = candidate_row(replace(describe(record, Origin()), kind=kind))
            kept = {key: row[key] for key in ("pga", "dt", "samples", "duration", "kind", "spectrum")}
            return kept | {"motion": store_motion(self._job.root, record)}

        row = self._remembered(identity, make)
        self._job.claim(motion_path(self._job.root, row["motion"]))
        return row

    def _remembered(self, identity: object, compute: Callable[[], Row]) -> Row:
        """A row that is cached on its own, so that another selection need not compute it again."""
        root = self._job.root
        memo = memo_path(root, (identity, code_digest(__name__)))
        rows = parquet.read_if_whole(memo)
        if not rows or ("motion" in rows[0] and not is_stored(root, rows[0]["motion"])):
            rows = [compute()]
            write_atomically(memo, parquet.to_bytes(rows))
        self._job.claim(memo)
        return rows[0]
