"""The studies that `dampflow init` writes to start from."""

import shutil
from pathlib import Path

from dampflow.errors import InputError
from dampflow.pipeline.bundle import DEFAULT_STUDY, STUDIES


def copy_example(name: str, study_file: Path) -> list[Path]:
    """An example of one file becomes `study_file`, and those of a folder go beside it. Returns what was written."""
    examples = {"default": DEFAULT_STUDY} | {path.stem: path for path in sorted(STUDIES.iterdir())}
    if not (chosen := examples.get(name)):
        raise InputError(f"--example: there is no {name!r}. Choose from {', '.join(examples)}")
    folder = study_file.parent
    files = {folder / path.name: path for path in chosen.iterdir()} if chosen.is_dir() else {study_file: chosen}
    if taken := [path for path in files if path.exists()]:
        raise InputError(f"{taken[0]} exists already. Choose another folder, or move that file")
    folder.mkdir(parents=True, exist_ok=True)
    for path, original in files.items():
        shutil.copyfile(original, path)
    return list(files)
