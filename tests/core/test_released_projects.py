"""Projects that earlier versions saved open whole. The first release's give its numbers too."""

import csv
import io
import json
import zipfile
from pathlib import Path

import msgspec
import pytest

from crabwise.core.common.steps import finish
from crabwise.core.methods.registry import METHODS
from crabwise.core.project.results import project_results
from crabwise.core.project.staleness import changed_sources, is_stale
from crabwise.core.project.studies import settings_of
from crabwise.core.storage.project_file import open_project, save_project
from support.digests import differences, digest
from support.sheets import list_rows

FOLDER = Path(__file__).parents[1] / "projects" / "format-1"
EXPECTED = json.loads((FOLDER / "results.json").read_text(encoding="utf-8"))


def plain(record):
    return msgspec.json.decode(msgspec.json.encode(record))


def is_kept(old, new):
    """Whether `new` holds all of `old`. It may have more keys, and more sheets at the end."""
    if isinstance(old, dict):
        return all(key in new and is_kept(value, new[key]) for key, value in old.items())
    if isinstance(old, list):
        return len(new) >= len(old) and all(map(is_kept, old, new))
    return old == new


def test_there_is_one_for_each_method_of_that_release():
    assert len(EXPECTED.keys() & METHODS.keys()) == 22
    assert sorted(EXPECTED) == sorted(path.stem for path in FOLDER.glob("*.crabwise"))


@pytest.mark.parametrize("name", EXPECTED)
def test_every_cell_and_choice_is_there_and_survives_saving_again(name, tmp_path):
    project = finish(open_project(FOLDER / f"{name}.crabwise"))
    with zipfile.ZipFile(FOLDER / f"{name}.crabwise") as archive:
        manifest = json.loads(archive.read("manifest.json"))
        files = {each["id"]: archive.read(each["file"]) for each in manifest["sheets"]}
    assert manifest["format"] == 1
    for saved in manifest["sheets"]:
        sheet = project.sheet(saved["id"])
        rows = csv.reader(io.StringIO(files[sheet.id].decode("utf-8-sig"), newline=""))
        assert [sheet.headers, *list_rows(sheet)] == list(rows)
        ids = [first + step for first, length in saved["rows"] for step in range(length)]
        assert (sheet.rows.array.tolist(), sorted(sheet.excluded)) == (ids, saved["excluded"])
        for key in ("name", "notes", "origin", "source"):
            assert plain(getattr(sheet, key)) == saved[key]
        for column, heading in zip(sheet.columns, saved["columns"], strict=True):
            now = plain(column.heading)
            assert heading.pop("reading").items() <= now["reading"].items()
            assert heading.items() <= now.items()
        assert not is_stale(project, sheet)
    for saved, analysis in zip(manifest["analyses"], project.analyses, strict=True):
        assert saved.pop("settings").items() <= plain(settings_of(project, analysis)).items()
        assert saved.pop("inputs").items() <= plain(analysis.inputs).items()
        assert saved.items() <= plain(analysis).items()
    save_project(project, tmp_path / "again.crabwise")
    assert finish(open_project(tmp_path / "again.crabwise")) == project


@pytest.mark.parametrize("name", EXPECTED)
def test_values_tables_and_plotted_numbers_are_unchanged(name):
    project = finish(open_project(FOLDER / f"{name}.crabwise"))
    results = finish(project_results(project, project.analyses))
    for (_, result), expected in zip(results, EXPECTED[name], strict=True):
        assert differences(digest(result), expected) == {}


def test_analyses_that_shared_sheets_become_studies_with_the_same_ids_on_any_computer():
    project = finish(open_project(FOLDER / "shared-sheets.crabwise"))
    assert finish(open_project(FOLDER / "shared-sheets.crabwise")) == project
    assert [
        [(a.method, a.is_scenario) for a in project.members(s.id)] for s in project.studies
    ] == [
        [("biomass", False), ("mixture", False), ("eggs", False), ("biomass", True)],
        [("cjs", False), ("schnabel", False), ("catch-rate", False)],
    ]


def test_the_last_format_2_opens_whole_with_every_method_and_all_that_a_project_can_hold(tmp_path):
    """All that the file says is said again when it is saved, under the same names."""
    saved = FOLDER.with_name("format-2") / "everything.crabwise"
    project = finish(open_project(saved))
    save_project(project, tmp_path / "again.crabwise")
    with zipfile.ZipFile(saved) as old, zipfile.ZipFile(tmp_path / "again.crabwise") as new:
        before, after = (json.loads(each.read("manifest.json")) for each in (old, new))
        assert before.pop("format") == 2
        del before["program"]
        assert all(before.values())
        assert is_kept(before, after)
        assert all(old.read(each["file"]) == new.read(each["file"]) for each in before["sheets"])
        assert json.loads(old.read("lineage.json"))["seen"][0] in project.lineage.seen
    assert len({analysis.method for analysis in project.analyses}) == 36
    assert not any(is_stale(project, sheet) for sheet in project.sheets)
    constants = [each for species in project.species for each in species.constants.values()]
    assert any(each.caveat for each in constants)
    assert changed_sources(project, constants) == []
