"""What must hold for any sheet and any run of edits."""

import math

from hypothesis import given, settings
from hypothesis import strategies as st

from crabwise.core.analysis.sheets import ColumnSpec
from crabwise.core.common.steps import finish
from crabwise.core.project import entry
from crabwise.core.project.clipboard import copy_cells, parse_clipboard, paste_cells
from crabwise.core.project.edits import apply
from crabwise.core.project.history import History, Place
from crabwise.core.project.runner import check_inputs
from crabwise.core.sheets.cells import Cells
from crabwise.core.sheets.conventions import convert_notation
from crabwise.core.sheets.sheet import Column, Heading, ParseOptions, RowIds
from crabwise.core.sheets.tabular import parse_clipboard_text, to_clipboard_text
from crabwise.core.sheets.values import read_cell, read_column
from crabwise.core.storage.journal import Journal, Snapshot, recover
from crabwise.core.storage.project_file import open_project, save_project
from support.editing import any_edit
from support.sheets import build_project, list_rows, sheets, texts

NUMBER = ColumnSpec("", "", "number")
number_like = st.text("0123456789.,- e", max_size=7) | texts
marks = st.sampled_from([".", ",", ""])


@given(sheets())
def test_any_sheet_survives_saving_and_opening(tmp_path, sheet):
    project = build_project(sheet)
    save_project(project, tmp_path / "any.crabwise")
    assert finish(open_project(tmp_path / "any.crabwise")) == project


@given(sheets(least_rows=1))
def test_any_sheet_survives_copying_and_pasting(sheet):
    block = copy_cells(sheet, sheet.rows, sheet.column_ids, headers=False)
    text = to_clipboard_text(block.rows)
    assert parse_clipboard_text(text) == list_rows(sheet)
    project = build_project(sheet)
    project = apply(project, entry.delete_rows(sheet, sheet.rows))[0]
    merge = paste_cells(
        project,
        project.analyses[0],
        "samples",
        parse_clipboard(text, block.encoded()),
        RowIds(),
        0,
        ParseOptions(),
    )
    assert list_rows(apply(project, merge.edit)[0].sheets[0]) == list_rows(sheet)


@settings(max_examples=80)
@given(sheets(), st.data())
def test_any_edits_undo_to_the_start_redo_to_the_end_and_replay_from_the_journal(
    tmp_path, sheet, data
):
    history = History(build_project(sheet))
    states, journal = [history.project], Journal(tmp_path / "work.journal", lambda: None)
    try:
        journal.begin(Snapshot(history.project, "", None, True))
        for _ in range(data.draw(st.integers(1, 10))):
            if edit := any_edit(data, history.project):
                history.do("edit", edit, Place())
                journal.record(edit)
                states.append(history.project)
                assert check_inputs(history.project, history.project.analyses[0])
    finally:
        journal.close()
    assert recover(journal.path).project == states[-1]
    for expected in states[-2::-1]:
        history.undo()
        assert history.project == expected
    for expected in states[1:]:
        history.redo()
        assert history.project == expected


def value_or_fault(text, spec, parse_options):
    try:
        return read_cell(text, spec, parse_options)
    except ValueError:
        return "fault"


@settings(max_examples=500)
@given(st.lists(number_like, max_size=4), marks, st.sampled_from(["number", "count"]))
def test_the_quick_reading_of_a_column_equals_reading_each_cell(words, mark, kind):
    spec, parse_options = ColumnSpec("", "", kind), ParseOptions(mark)
    values, unreadable = read_column(Column(Heading("", "", parse_options), Cells.of(words)), spec)
    found = [
        "fault" if bad else None if math.isnan(v) else v
        for v, bad in zip(values, unreadable, strict=True)
    ]
    assert found == [value_or_fault(word, spec, parse_options) for word in words]


@settings(max_examples=500)
@given(number_like, marks, marks)
def test_converting_a_convention_never_changes_a_meaning(text, old, new):
    old, new = ParseOptions(old), ParseOptions(new)
    assert value_or_fault(convert_notation(text, NUMBER, old, new), NUMBER, new) == value_or_fault(
        text, NUMBER, old
    )


@given(st.floats(-1e75, 1e75), st.sampled_from(".,"))
def test_any_number_is_read_back(number, mark):
    assert read_cell(repr(number).replace(".", mark), NUMBER, ParseOptions(mark)) == number
