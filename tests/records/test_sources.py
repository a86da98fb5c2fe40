import hashlib
import subprocess
import sys
import zipfile

import pytest

from dampflow.errors import InputError
from dampflow.records.files import sources
from dampflow.records.files.reading import read_channels
from dampflow.records.files.refusals import DamagedRecord, NotAnAccelerogram
from dampflow.records.files.sources import find_files, load_bytes

ODD = "地震波（8度） [a] {b} 'c'"


@pytest.fixture
def base(tmp_path):
    for name in ("b.AT2", "a[1].txt", "a1.txt", "deep/c.AT2", ".DS_Store", ".git/config"):
        (tmp_path / ODD / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / ODD / name).write_text(name)
    with zipfile.ZipFile(tmp_path / ODD / "peer.zip", "w") as archive:
        for name in ("in/z.AT2", "in/波.AT2", "__MACOSX/in/._z.AT2", "empty/"):
            archive.writestr(name, name)
    return tmp_path


def names(source, base):
    return [(file.name, file.named) for file in find_files(source, base)]


def test_a_folder_is_searched_in_order_with_its_zips(base):
    files = find_files(ODD, base)
    assert [file.name for file in files] == ["a1.txt", "a[1].txt", "b.AT2", "c.AT2", "z.AT2", "波.AT2"]
    assert not any(file.named for file in files)
    assert load_bytes(files[4].path, files[4].member) == b"in/z.AT2"
    assert files[4].digest == hashlib.sha256(b"in/z.AT2").hexdigest()


def test_a_literal_path_wins_over_a_glob(base):
    assert names(f"{ODD}/a[1].txt", base) == [("a[1].txt", True)]
    assert names(f"{ODD}/a[0-9].txt", base) == [("a1.txt", False)]
    assert names(f"{ODD}/**/*.AT2", base) == [("b.AT2", False), ("c.AT2", False)]
    assert names(f"{ODD}\\deep\\c.AT2", base) == [("c.AT2", True)]


@pytest.mark.parametrize("source", ["missing", "*.V2", "", "x" * 5000, "a\0b"], ids=range(5))
def test_a_source_that_matches_nothing(base, source):
    with pytest.raises(InputError, match="record source"):
        find_files(source, base)


def test_a_loop_of_links_ends(base):
    (base / ODD / "deep" / "up").symlink_to(base / ODD)
    assert len(find_files(ODD, base)) == 6


def test_stray_files_do_not_stop_a_folder(tmp_path):
    with (tmp_path / "film.mp4").open("wb") as stream:
        stream.truncate(20_000_000_000)
    (tmp_path / "half.zip").write_bytes(b"PK\x03\x04 cut")
    for file, reason in zip(find_files(".", tmp_path), ("50 MB", "damaged"), strict=True):
        with pytest.raises(NotAnAccelerogram, match=reason):
            read_channels(load_bytes(file.path, file.member), file.name)
    with pytest.raises(DamagedRecord, match="cannot be opened"):
        find_files("half.zip", tmp_path)


def test_a_damaged_member_leaves_the_others_usable(tmp_path):
    path = tmp_path / "set.zip"
    with zipfile.ZipFile(path, "w") as archive:
        archive.writestr("a", "first")
        archive.writestr("b", "second")
    path.write_bytes(path.read_bytes().replace(b"first", b"fir5t"))
    bad, good = find_files("set.zip", tmp_path)
    assert load_bytes(good.path, good.member) == b"second"
    with pytest.raises(DamagedRecord, match=r"a in set\.zip"):
        load_bytes(bad.path, bad.member)


def test_a_zip_that_unpacks_too_large(base, monkeypatch):
    monkeypatch.setattr(sources, "MAX_UNPACKED_BYTES", 10)
    with pytest.raises(InputError, match="unpacks to more"):
        find_files(f"{ODD}/peer.zip", base)


def test_finding_files_imports_nothing_heavy():
    code = "import sys, dampflow.records.files.sources; print({'numba', 'scipy', 'pandas'} & set(sys.modules))"
    assert subprocess.check_output([sys.executable, "-c", code], text=True).strip() == "set()"


@pytest.mark.parametrize("source", [".", "**/*.txt", "**/*", "*"])
def test_a_run_s_own_results_are_no_source(tmp_path, source):
    ours = ["cache/lock", "cache/select/log.txt", "tower/.published.json", "tower/records/a.txt"]
    ours += ["tower.replaced/c.txt"]
    for name in [*(f"results/{name}" for name in ours), "waves/cache/mine.txt", "wave.txt"]:
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / name).write_text("0.1\n")
    (tmp_path / "results/tower/.published.json").write_text('{"files": ["records/a.txt"]}')
    assert sorted(file.name for file in find_files(source, tmp_path)) == ["mine.txt", "wave.txt"]
    assert [file.name for file in find_files("results/tower/records", tmp_path)] == ["a.txt"]
