"""Writes a source's study, and reads it back to check it as a run will see it."""

import math
import re
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from pydantic import ValidationError

from dampflow.errors import InputError
from dampflow.importing.check import SourceCheck, check_source
from dampflow.importing.model import SourceModel
from dampflow.importing.reading import read_source
from dampflow.importing.study_files import study_files
from dampflow.notes.note import Note, note
from dampflow.study.keys.study import StudyKeys
from dampflow.study.load import load_study
from dampflow.study.make_building import make_building
from dampflow.study.problems import Problems
from dampflow.study.tables.attachments import Attachments
from dampflow.study.yaml_file import read_yaml


@dataclass(frozen=True, eq=False)
class Imported:
    source: SourceModel
    files: list[Path]
    check: SourceCheck
    notes: tuple[Note, ...]

    def as_json(self) -> dict[str, Any]:
        """Shears are in N, and null where the source ran no spectrum method."""
        shears = {
            direction: {
                side: None if math.isnan(value) else float(value)
                for side, value in zip(("ours", "theirs"), self.check.base_shear(direction), strict=True)
            }
            for direction in "xy"
        }
        ratios = self.check.rows[self.check.rows["quantity"] == "mass_ratio"]
        return {
            "program": self.source.program,
            "storeys": len(self.source.floors),
            "basements": self.source.basements,
            "mass": float(self.source.values("mass").sum()),
            "periods": [mode.period for mode in self.source.modes],
            "base_shear": shears,
            "mass_ratios": {way: rows[["ours", "theirs"]].to_dict("list") for way, rows in ratios.groupby("direction")},
        }


def import_study(
    path: Path, folder: Path, tower: str | None = None, basements: int | None = None, language: str = "en"
) -> Imported:
    source = read_source(path, tower, basements)
    name = re.sub(r"[^\w-]+", "-", folder.resolve().name).strip("-")[:50]
    texts = study_files(source, "imported" if name.lower() in ("", "cache") else name, language)
    files = [folder / file for file in texts]
    if taken := [file for file in files if file.exists()]:
        raise InputError(f"{taken[0]} exists already. Choose another folder, or move that file")
    if folder.is_file():
        raise InputError(f"{folder} is a file. Name a folder for the study")
    folder.mkdir(parents=True, exist_ok=True)
    for file, text in zip(files, texts.values(), strict=True):
        file.write_text(text, encoding="utf-8")
    try:
        check = _check(files[0], len(source.floors))
    except InputError as error:
        for file in files:
            file.unlink()
        raise InputError(f"{path}: its numbers do not make a building. As a study, they give this. {error}") from None
    notes = [*source.notes, *check.notes, *[note("import_no_strength")] * check.storey_modes.empty]
    try:
        load_study(files[0])
    except InputError as error:
        notes.append(note("import_needs_edit", detail=str(error)))
    return Imported(source, files, check, tuple(notes))


def _check(study: Path, storeys: int) -> SourceCheck:
    """Of the building alone, since the rest of the study may need an edit: the code's spectrum ends at 6 s."""
    problems = Problems(study.name)
    mapping = Attachments(study.parent).inline(read_yaml(study), problems)
    try:
        keys = StudyKeys.model_validate(mapping, context={"storeys": storeys})
    except ValidationError as error:
        problems.add_invalid(error)
        raise problems.error() from None
    building = make_building(keys.building, problems)
    if not building or not keys.source:
        raise problems.error()
    return check_source(building, keys.source)
