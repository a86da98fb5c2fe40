"""The published folder never holds the files of two runs, and nothing of the user's is lost."""

import errno
import json
import shutil
from pathlib import Path

import pytest

from dampflow.errors import InputError
from dampflow.pipeline.cache import parquet
from dampflow.pipeline.cache.entries import checksum, write_manifest
from dampflow.pipeline.cache.ownership import write_script
from dampflow.pipeline.cache.studies import register
from dampflow.pipeline.run.clean import clean
from dampflow.pipeline.run.examples import copy_example
from dampflow.pipeline.stored import published
from dampflow.pipeline.stored.published import LISTING, add_published, replace_published
from dampflow.records.files.sources import find_files
from tests.workflow.studies import compute, dampflow, tiny_study, write_record, write_study

TABLE = parquet.to_bytes({"storey": [1]})
OLD = {
    "report.html": b"old",
    "tables/toggles.parquet": TABLE,
    "tables/toggles.csv": b"old",
    "tables/schedule.csv": b"old",
}
NEW = {"report.html": b"new", "tables/schedule.csv": b"new"}


def files_in(folder):
    files = (path for path in folder.rglob("*") if path.is_file() and path.name != LISTING)
    return {path.relative_to(folder).as_posix(): path.read_bytes() for path in files}


@pytest.mark.parametrize("listing", [b"", b'{"files": 3}', None])
def test_old_tables_go_even_if_their_listing_is_lost(tmp_path, listing):
    replace_published(tmp_path, OLD)
    (tmp_path / "tables" / "mine.csv").write_bytes(b"mine")
    (tmp_path / LISTING).unlink() if listing is None else (tmp_path / LISTING).write_bytes(listing)
    replace_published(tmp_path, NEW)
    assert files_in(tmp_path) == NEW | {"tables/mine.csv": b"mine"}


@pytest.mark.parametrize("held", sorted(OLD))
def test_a_file_that_is_held_open_leaves_the_old_results_whole(tmp_path, monkeypatch, held):
    def rename(source, destination):
        if tmp_path / held in (source, destination):
            raise PermissionError(13, "in use", str(source))
        source.replace(destination)

    replace_published(tmp_path, OLD)
    monkeypatch.setattr(published, "rename", rename)
    with pytest.raises(PermissionError):
        replace_published(tmp_path, NEW)
    assert files_in(tmp_path) == OLD


@pytest.fixture
def folder(tmp_path):
    replace_published(tmp_path / "tower", OLD)
    return tmp_path / "tower"


def test_unchanged_results_are_replaced_without_a_word(folder):
    assert replace_published(folder, NEW) == []
    assert files_in(folder.parent) == {f"tower/{file}": data for file, data in NEW.items()}


@pytest.mark.parametrize("edited", ["tables/schedule.csv", "tables/toggles.csv"], ids=["replaced", "removed"])
def test_each_edit_is_set_aside_and_named(folder, edited):
    for aside, quote in (("tower.replaced", b"21,000"), ("tower.2.replaced", b"19,500")):
        replace_published(folder, OLD)
        (folder / edited).write_bytes(quote)
        (warning,) = replace_published(folder, NEW)
        assert str(folder / edited) in warning and aside in warning
        assert files_in(folder) == NEW
    assert files_in(folder.with_name("tower.replaced")) == {edited: b"21,000"}
    assert files_in(folder.with_name("tower.2.replaced")) == {edited: b"19,500"}


@pytest.mark.parametrize("mine", ["report.html", "report.html/notes.txt", "tables", "UNFINISHED.txt"])
def test_whatever_of_the_user_s_is_in_the_way_is_set_aside(tmp_path, mine):
    (tmp_path / "tower" / mine).parent.mkdir(parents=True)
    (tmp_path / "tower" / mine).write_bytes(b"mine")
    assert len(replace_published(tmp_path / "tower", NEW)) == 1
    assert files_in(tmp_path / "tower") == NEW
    assert files_in(tmp_path / "tower.replaced") == {mine: b"mine"}


def test_adding_a_file_keeps_the_others_and_sets_an_edit_aside(folder, caplog):
    (folder / "report.html").write_bytes(b"edited")
    add_published(folder, {"report.html": b"new"})
    assert files_in(folder) == OLD | {"report.html": b"new"}
    assert files_in(folder.with_name("tower.replaced")) == {"report.html": b"edited"}
    assert "tower.replaced" in caplog.text


def test_results_with_no_record_of_their_checksums_are_all_kept(folder):
    (folder / LISTING).write_text(json.dumps({"files": list(OLD)}))
    (folder / "tables" / "schedule.csv").write_bytes(b"21,000")
    assert len(replace_published(folder, NEW)) == 1
    assert files_in(folder.with_name("tower.replaced")) == OLD | {"tables/schedule.csv": b"21,000"}
    assert files_in(folder) == NEW


@pytest.mark.parametrize(("studies", "kept"), [("a", {}), ("ab", OLD)])
def test_the_cache_of_an_earlier_release_tells_which_results_were_edited(folder, studies, kept):
    (folder / LISTING).write_text(json.dumps({"files": list(OLD)}))
    write_manifest(folder.parent / "cache/publish/0", {f"tower/{file}": checksum(OLD[file]) for file in OLD}, {})
    for study in studies:
        register(folder.parent, "tower", folder.parent / f"{study}.yaml")
    (folder / "tables" / "schedule.csv").write_bytes(b"21,000")
    assert len(replace_published(folder, NEW)) == 1
    assert files_in(folder.with_name("tower.replaced")) == kept | {"tables/schedule.csv": b"21,000"}


@pytest.mark.parametrize("second", ["tower", "Tower"])
def test_two_studies_of_one_name_in_turn_lose_nothing(tmp_path, second):
    for name in "ab":
        (tmp_path / f"{name}.yaml").touch()
    replace_published(tmp_path / "tower", OLD, "../a.yaml")
    if not (tmp_path / second).exists():  # as on a disk that ignores case
        (tmp_path / second).symlink_to("tower")
    assert "a.yaml has the same name" in replace_published(tmp_path / second, NEW, "../b.yaml")[0]
    (tmp_path / f"{second}.replaced" / "mine.txt").write_bytes(b"mine")
    (warning,) = replace_published(tmp_path / "tower", OLD, "../a.yaml")
    assert files_in(tmp_path / f"{second}.replaced") == OLD | {"mine.txt": b"mine"}
    assert files_in(Path(warning.partition("kept in ")[2].partition(". Give")[0])) == NEW
    assert replace_published(tmp_path / "tower", NEW, "../a.yaml") == []


def test_the_resolved_study_is_replaced_only_while_it_is_unchanged(folder):
    replace_published(folder, {"run.yaml": b"first"})
    assert replace_published(folder, {"run.yaml": b"second"}, "run.yaml", ["run.yaml"]) == []
    (folder / "run.yaml").write_bytes(b"edited")
    replace_published(folder, {"run.yaml": b"third"}, "run.yaml", ["run.yaml"])
    assert files_in(folder) == {"run.yaml": b"edited", "run.result.yaml": b"third"}


@pytest.mark.parametrize("source", [".", "**/*.txt", "tower", "tower/records", "tower/*/*.txt"])
def test_records_in_the_published_folder_are_read_again_and_ours_are_not(folder, source):
    write_record(folder / "records" / "mine.txt", seed=1)
    replace_published(folder, NEW | {"records/rare-A1.txt": b"made"}, inputs=["records/mine.txt"])
    assert [file.name for file in find_files(source, folder.parent)] == ["mine.txt"]


@pytest.mark.long
def test_a_study_whose_inputs_lie_in_its_published_folder_keeps_working(tmp_path):
    study = tiny_study() | {"name": "tower", "records": {"sources": ["**/*.txt"], "use": ["a"]}}
    study["building"] = {"kind": "shear", "table": "tower/tables/storeys.csv"}
    write_study(tmp_path, study)
    write_record(tmp_path / "tower" / "waves" / "a.txt", seed=1)
    (tmp_path / "tower" / "tables").mkdir()
    (tmp_path / "tower" / "tables" / "storeys.csv").write_text(
        "storey,height (m),mass (t),stiffness (kN/m)\n1,3,60,3e4"
    )
    inputs = files_in(tmp_path / "tower")
    (tmp_path / "tower" / "report.html").write_text("mine")
    first = dampflow("run", "--results", ".", cwd=tmp_path)
    assert first.returncode == 0, first.stderr
    assert "storeys.result.csv" in first.stderr and "report.html was not as" in first.stderr
    assert inputs.items() <= files_in(tmp_path / "tower").items()
    assert files_in(tmp_path / "tower.replaced") == {"report.html": b"mine"}
    assert "Nothing to be done" in dampflow("run", "--results", ".", cwd=tmp_path).stdout


def test_a_script_is_replaced_only_while_it_is_unchanged(tmp_path):
    script = tmp_path / "model.py"
    for value in (1, 2):
        write_script(script, f"STEP = {value}\n")
    written = script.read_text()
    assert written.startswith("STEP = 2\n#")
    for edited in (written.replace("STEP = 2", "STEP = 3"), written + "print(STEP)\n", ""):
        script.write_text(edited)
        with pytest.raises(InputError, match="not as dampflow wrote it"):
            write_script(script, "STEP = 4\n")
        assert script.read_text() == edited


def test_export_refuses_to_replace_the_study_before_any_work(tmp_path):
    before = write_study(tmp_path, tiny_study()).read_bytes()
    done = dampflow("export", "-o", "study.yaml", cwd=tmp_path)
    assert (done.returncode, "--output: study.yaml" in done.stderr) == (2, True)
    assert files_in(tmp_path) == {"study.yaml": before}


def test_clean_keeps_and_names_the_user_s_files(tmp_path):
    write_record(tmp_path / "records" / "a.txt", seed=1)
    cache = tmp_path / "results" / "cache"
    tables = compute(write_study(tmp_path, tiny_study()), cache.parent)[1].folder
    (cache / "studies").mkdir()
    mine = [cache / name for name in ("notes.txt", "studies/a.json", "design/plan/a.dwg", "motion/a.txt", "file/a")]
    mine += [tables / "notes.txt", tables / "tables" / "responses.csv"]
    for path in mine:
        path.parent.mkdir(exist_ok=True, parents=True)
        path.write_text('{"name": "mine", "study": "absent.yaml"}')
    mine.append(shutil.copyfile(tables / "tables" / "responses.parquet", tables / "my copy.parquet"))
    assert set(clean(cache.parent).foreign) == set(mine[2:])
    assert {path for path in cache.rglob("*") if path.is_file()} - {cache / "lock"} == set(mine)
    assert not list((cache / "analyse").iterdir())


def test_init_on_a_full_disk_leaves_no_cut_file_to_block_the_retry(tmp_path, monkeypatch):
    def fill_up(path, data, whole=Path.write_bytes):
        if any(tmp_path.iterdir()):
            whole(path, data[:10])
            raise OSError(errno.ENOSPC, "No space left on device")
        whole(path, data)

    with monkeypatch.context() as patch, pytest.raises(OSError, match="No space"):
        patch.setattr(Path, "write_bytes", fill_up)
        copy_example("printout", tmp_path / "study.yaml")
    copy_example("printout", tmp_path / "study.yaml")
    copy_example("printout", tmp_path / "fresh" / "study.yaml")
    assert files_in(tmp_path / "fresh").items() <= files_in(tmp_path).items()
