"""Tells the kinds of source apart."""

from pathlib import Path
from tempfile import TemporaryDirectory

from dampflow.errors import InputError
from dampflow.importing.archive import is_archive, unpack
from dampflow.importing.etabs.building import read_etabs
from dampflow.importing.model import SourceModel
from dampflow.importing.printouts.folder import read_printouts

MODEL_FILES = {".edb": "ETABS", ".e2k": "ETABS", ".yjk": "YJK", ".ydb": "YJK", ".jws": "PKPM"}


def read_source(
    path: Path, tower: str | None = None, basements: int | None = None, case: str | None = None
) -> SourceModel:
    """A folder of YJK or SATWE output, one of its files, an ETABS workbook, or a zip of either."""
    try:
        if is_archive(path):
            with TemporaryDirectory() as folder:
                source = _read(unpack(path, Path(folder)), tower, basements, case)
        else:
            source = _read(path, tower, basements, case)
    except InputError as error:
        raise InputError(f"{path}: {error}") from None
    if source.basements >= len(source.floors):
        raise InputError(f"--basements {source.basements}: the building has only {len(source.floors)} storeys")
    return source


def _read(path: Path, tower: str | None, basements: int | None, case: str | None) -> SourceModel:
    if program := MODEL_FILES.get(path.suffix.lower()):
        wanted = "its tables, exported to Excel" if program == "ETABS" else "the folder that holds wmass.out"
        raise InputError(f"this is {program}'s model, which holds no modes. Run it there, and give {wanted}")
    if path.suffix.lower() in (".rar", ".7z"):
        raise InputError("of archives, only a zip is read. Unpack this one, and give the folder")
    if not path.is_dir() and not (path.is_file() and path.suffix.lower() == ".out"):
        return read_etabs(path, tower, basements, case)
    if case:
        raise InputError(f"--case {case}: only an ETABS workbook has modal cases. Leave the option out")
    return read_printouts(path if path.is_dir() else path.parent, tower, basements)
