"""Whatever was done on the laptops, merging loses no cell and need not be done twice."""

from itertools import count

from hypothesis import given, settings
from hypothesis import strategies as st

from crabwise.core.project import entry
from crabwise.core.project.runner import check_inputs
from crabwise.core.sheets.sheet import RowIds
from support.editing import any_edit
from support.laptops import Laptop
from support.sheets import build_project, sheets

_TOKENS = count()
ACTIONS = ("add", "add", "set", "set", "set", "clear", "blank", "delete", "note", "exclude")
RARE_ACTIONS = ("new column", "drop column", "save", "undo")
steps = st.tuples(st.sampled_from(ACTIONS + RARE_ACTIONS), st.integers(0, 3), st.integers(0, 5))
days = st.lists(steps, max_size=7)
choices = st.sampled_from(["mine", "theirs", "both"])


def token():
    """Every entry is unlike every other, so that it can be followed."""
    return f"t{next(_TOKENS)}"


def row_of(length):
    return " ".join(token() for _ in range(length))


def work(laptop, day):
    undoable = len(laptop.history.done)
    for action, row, column in day:
        sheet = laptop.sheet
        at, header = (-1 - row) % max(len(sheet), 1), sheet.headers[column % len(sheet.headers)]
        if action == "add" or not len(sheet):
            laptop.add(row_of(len(sheet.columns)))
        elif action in ("set", "clear"):
            laptop.set(at, header, token() if action == "set" else "")
        elif action == "blank":
            laptop.do(entry.insert_rows(sheet, sheet.rows[at] if row else None, 1))
        elif action == "delete":
            laptop.delete(at)
        elif action == "note":
            laptop.do(entry.set_note(sheet, sheet.rows[at], token()))
        elif action == "exclude":
            laptop.do(entry.toggle_exclusion(sheet, RowIds([sheet.rows[at]])))
        elif action == "new column" and f"Extra {row}" not in sheet.headers:
            laptop.add_column(f"Extra {row}", at=column % len(sheet.columns))
        elif action == "drop column" and len(sheet.columns) > 1:
            laptop.drop_column(header)
        elif action == "save":
            laptop.save()
        elif action == "undo" and len(laptop.history.done) > undoable:
            laptop.history.undo()


def entries(laptop):
    notes = (part for note in laptop.sheet.notes.values() for part in note.split("; "))
    return {text for column in laptop.sheet.columns for text in column.cells.texts()}.union(
        notes
    ) - {""}


def records(laptop):
    """The rows that hold anything, whatever their order and that of the columns."""
    sheet = laptop.sheet
    rows = [
        sorted((c.heading.header, c.cells[at]) for c in sheet.columns if c.cells[at])
        + [("excluded", "")] * (sheet.rows[at] in sheet.excluded)
        for at in range(len(sheet))
    ]
    return sorted(filter(None, rows))


def start(are_copies):
    first = Laptop.with_log(row_of(4), row_of(4), "_ _ _ _")
    return first, first.copy() if are_copies else Laptop.with_log(row_of(4))


@settings(max_examples=40)
@given(st.booleans(), days, days)
def test_merging_loses_no_cell_in_either_order(are_copies, day, other_day):
    first, second = start(are_copies)
    shared = entries(first) & entries(second)
    work(first, day)
    work(second, other_day)
    # What was typed since they parted, and what neither has taken out.
    wanted = (entries(first) | entries(second)) - shared | (entries(first) & entries(second))
    results = []
    for own, other in ((first, second), (second, first)):
        results.append(merged := own.copy())
        found = merged.merge(other, conflict="both")
        assert wanted <= entries(merged) <= entries(first) | entries(second)
        if not found:
            assert entries(merged) == entries(own)
    assert entries(results[0]) == entries(results[1])


@settings(max_examples=20)
@given(days, days)
def test_one_sides_work_comes_whole_and_the_order_makes_no_difference(day, other):
    first, second = start(True)
    idle = first.copy()
    work(first, day)
    idle.merge(first)
    assert (records(idle), idle.sheet.notes) == (records(first), first.sheet.notes)
    work(second, other)
    carried = first.copy()
    first.merge(second, conflict="mine")
    second.merge(carried, conflict="theirs")
    assert records(first) == records(second)


@settings(max_examples=20)
@given(st.booleans(), days, days, choices)
def test_merging_twice_changes_nothing_nor_does_merging_back(are_copies, day, other_day, choice):
    first, second = start(are_copies)
    work(first, day)
    work(second, other_day)
    first.merge(second, conflict=choice)
    merged = first.project
    assert (first.merge(second), first.project) == ([], merged)
    second.merge(first)
    assert records(second) == records(first)
    assert (first.merge(second), first.project) == ([], merged)


@settings(max_examples=15)
@given(st.booleans(), st.lists(st.tuples(st.permutations(range(3)), days), max_size=5))
def test_three_laptops_lose_nothing_on_any_route_and_agree_after_a_round(are_copies, evenings):
    laptops = [*start(are_copies)]
    laptops.append(laptops[0].copy())
    typed, removed = set().union(*map(entries, laptops)), set()
    for (own, other, _), day in evenings:
        before = entries(laptops[own])
        work(laptops[own], day)
        typed |= entries(laptops[own])
        removed |= before - entries(laptops[own])
        laptops[other].merge(laptops[own], conflict="both")
    first, second, third = laptops
    second.merge(first, conflict="both")
    third.merge(second, conflict="both")
    first.merge(third)
    second.merge(first)
    # Where a column was deleted and made again, the first laptop has just given its cells back.
    third.merge(first)
    assert records(first) == records(second) == records(third)
    assert typed - removed <= entries(first)
    assert third.merge(second) == []


@settings(max_examples=15)
@given(sheets(), st.none() | sheets(), choices, st.data())
def test_after_any_edits_the_merged_project_holds_together(sheet, unrelated, choice, data):
    first = Laptop(build_project(sheet))
    second = first.copy() if unrelated is None else Laptop(build_project(unrelated))
    for laptop in (first, second) * data.draw(st.integers(1, 4)):
        if edit := any_edit(data, laptop.project):
            laptop.do(edit)
    first.merge(second, conflict=choice)
    assert all(check_inputs(first.project, each) for each in first.project.analyses)
    second.merge(first)
    assert first.merge(second) == []
