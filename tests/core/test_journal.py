"""Unsaved work comes back whole, whichever version left it."""

import errno
import os
from pathlib import Path
from typing import get_args

import pytest
from msgspec.structs import replace

from crabwise.core.analysis.figure_style import HouseStyle
from crabwise.core.analysis.species import Species
from crabwise.core.common.errors import InputError
from crabwise.core.common.steps import finish
from crabwise.core.project import edits
from crabwise.core.project.entry import set_cell
from crabwise.core.project.runner import bound_sheet
from crabwise.core.sheets.cells import Cells
from crabwise.core.sheets.sheet import ParseOptions, RowIds
from crabwise.core.storage import migrations
from crabwise.core.storage.journal import DamagedJournalError, Journal, Snapshot, recover
from crabwise.core.storage.migrations import FORMAT
from crabwise.core.storage.project_file import open_project
from support.sheets import build_project, build_sheet

SAVED = Path(__file__).parents[1] / "projects"


def counts():
    return build_project(
        build_sheet("Counts", {"marked": ["100"], "caught": ["80"], "recaptured": ["20"]})
    )


def written(folder, snapshot, made=()):
    journal = Journal(folder / "work.journal", pytest.fail)
    journal.begin(snapshot)
    for edit in made:
        journal.record(edit)
    journal.close()
    return journal.path


def test_a_journal_cut_anywhere_gives_back_every_whole_edit(tmp_path):
    project = counts()
    bound = bound_sheet(project, project.analyses[0], "samples")
    journal = Journal(tmp_path / "work.journal", pytest.fail)
    journal.begin(Snapshot(project, "", None, True))
    journal.flush()
    head = journal.path.stat().st_size
    for text in "123":
        journal.record(
            set_cell(bound, bound.sheet.rows[0], bound.roles["marked"], text, ParseOptions())
        )
    journal.close()
    content, seen = journal.path.read_bytes(), []
    for length in range(head, len(content) + 1):
        journal.path.write_bytes(content[:length] + bytes(20))
        seen.append(recover(journal.path).project.sheets[0].columns[0].cells[0])
    assert list(dict.fromkeys(seen)) == ["100", "1", "2", "3"]
    journal.path.write_bytes(content[: head - 1])
    with pytest.raises(DamagedJournalError):
        recover(journal.path)


def test_a_journal_of_every_format_is_kept():
    assert sorted(path.name for path in SAVED.glob("*.journal")) == [
        f"format-{n}.journal" for n in range(1, FORMAT + 1)
    ]


@pytest.mark.parametrize("version", range(1, FORMAT + 1))
def test_a_journal_gives_what_the_project_saved_by_the_same_version_does(version):
    """Each rebuilds that project by edits, and ends with "31" being typed in one cell."""
    saved = finish(open_project(SAVED / f"format-{version}.crabwise"))
    sheet = saved.sheets[0]
    typed = edits.SetCells(sheet.id, sheet.column_ids[2], RowIds([sheet.rows[1]]), Cells.of(["31"]))
    project = recover(SAVED / f"format-{version}.journal").project
    assert project == edits.apply(saved, typed)[0] != saved
    assert any(analysis.is_scenario for analysis in project.analyses)


def test_every_kind_of_edit_is_made_again_as_it_was(tmp_path):
    whole = finish(open_project(SAVED / "format-2" / "report.crabwise"))
    sheet, column = whole.sheets[0], whole.sheets[0].columns[-1]
    spare = replace(column, heading=replace(column.heading, id="spare", header="Spare"))
    made = [
        edits.SetCells(sheet.id, column.heading.id, RowIds([sheet.rows[0]]), Cells.of(["=1"])),
        edits.InsertColumn(sheet.id, 0, spare),
        edits.MoveColumn(sheet.id, "spare", 2),
        edits.SetHeading(sheet.id, replace(spare.heading, header="Other")),
        edits.DeleteRows(sheet.id, RowIds([sheet.rows[1]])),
        edits.PutSheet(build_sheet("Extra", {"x": ["1"]}), 0),
        edits.PutAnalysis(replace(whole.analyses[0], id="copy", is_scenario=True), 0),
        edits.PutSpecies(Species("cod", "Cod")),
        edits.PutReport(replace(whole.report, id="second")),
        edits.PutPlate(replace(whole.plates[0], id="second"), 0),
        edits.combine([edits.DeleteStudy(whole.studies[0].id), edits.PutStudy(whole.studies[0])]),
        edits.SetStyles(HouseStyle(), {}),
        edits.ReplaceProject(counts()),
    ]
    project, states, undoing = whole, [], []
    for edit in made:
        project, inverse = edits.apply(project, edit)
        states.append(project)
        undoing.insert(0, inverse)
    made, states = made + undoing, [*states, *states[-2::-1], whole]
    parts = [part for edit in made for part in (edit, *getattr(edit, "edits", ()))]
    assert set(map(type, parts)) == set(get_args(edits.Edit))
    for count, state in enumerate(states, 1):
        path = written(tmp_path, Snapshot(whole, "a.crabwise", (1, 2), False), made[:count])
        assert recover(path) == Snapshot(state, "a.crabwise", (1, 2), True)


def test_a_later_format_migrates_what_the_edits_hold_too(tmp_path, monkeypatch):
    def shout(manifest):
        return manifest | {
            "analyses": [a | {"name": a["name"].upper()} for a in manifest["analyses"]]
        }

    project = counts()
    renamed = edits.update_analysis(project.analyses[0], name="pond")
    path = written(tmp_path, Snapshot(project, "", None, False), [renamed])
    monkeypatch.setattr(migrations, "_MIGRATIONS", (*migrations._MIGRATIONS, shout))
    assert recover(path).project.analyses[0].name == "POND"


def test_a_newer_versions_journal_is_not_taken_for_a_damaged_one(tmp_path):
    with pytest.raises(InputError, match="newer version") as refusal:
        recover(written(tmp_path, Snapshot(counts(), "", None, True, FORMAT + 1)))
    assert not isinstance(refusal.value, DamagedJournalError)


@pytest.mark.parametrize(
    ("code", "words"), [(errno.ENOSPC, "disk is full"), (errno.EBUSY, "another program")]
)
def test_a_journal_that_cannot_be_written_gives_the_true_reason(tmp_path, monkeypatch, code, words):
    def fail(_descriptor):
        raise OSError(code, os.strerror(code))

    monkeypatch.setattr(os, "fsync", fail)
    journal = Journal(tmp_path / "work.journal", (reasons := []).append)
    journal.begin(Snapshot(counts(), "", None, True))
    journal.close()
    assert words in reasons[0]
