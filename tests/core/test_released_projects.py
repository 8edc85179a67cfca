"""Projects that the first release saved open whole, and give the numbers that it gave."""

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
from crabwise.core.project.staleness import is_stale
from crabwise.core.project.studies import settings_of
from crabwise.core.storage.project_file import open_project, save_project
from support.digests import differences, digest
from support.sheets import list_rows

FOLDER = Path(__file__).parents[1] / "projects" / "format-1"
EXPECTED = json.loads((FOLDER / "results.json").read_text(encoding="utf-8"))


def plain(record):
    return msgspec.json.decode(msgspec.json.encode(record))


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
