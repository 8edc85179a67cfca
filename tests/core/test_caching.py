"""What is remembered from one edit to the next, and the quick paths, change no result."""

import gc
import weakref

import numpy as np
import pytest
from msgspec.structs import replace

from crabwise.core.common.array_cache import cache_by_array, read_only
from crabwise.core.common.errors import InputError
from crabwise.core.common.steps import finish
from crabwise.core.project import entry
from crabwise.core.project.edits import apply, update_analysis
from crabwise.core.project.runner import bound_sheet, check_inputs, compute
from crabwise.core.recapture.occasions import OccasionRule
from crabwise.core.recapture.tags import follow_tags
from crabwise.core.sheets.cells import Cells
from crabwise.core.sheets.filters import parse_filter
from crabwise.core.sheets.sheet import ParseOptions, RowIds
from crabwise.core.stats.groups import distinct_rows, factorize
from support.sheets import build_project, build_sheet

SLIPS = ["", " ", "NA", "x", "-1", "999", "A1O", "#REF!"]
COUNTS = {
    "site": ["North", "Nortth", "north", "South", "7", "8"],
    "marked": ["60", "61", "70"],
    "caught": ["40", "45"],
    "recaptured": ["0", "5", "12", "44"],
}
LOG = {
    "site": ["North", "South"],
    "date": ["2024-05-01", "2024-05-02", "2024-05-04"],
    "tag": [f"A{number}" for number in range(10, 20)],
    "sex": ["m", "f", "male"],
}
OCCASIONS = {
    "animal": [f"A{number}" for number in range(60)],
    **{f"occasion {number}": ["0", "1", "1"] for number in (1, 2, 3)},
    "site": ["North", "South"],
}


def outcome(project):
    analysis = project.analyses[0]
    checked = check_inputs(project, analysis)
    sheet = next(iter(checked.values()))
    found = [sheet.states.tolist(), list(map(str, sheet.problems(1000)))]
    for columns in (sheet.data.columns, sheet.data.extras, sheet.data.every_row):
        found.append({name: repr(values.tolist()) for name, values in columns.items()})
    try:
        result = finish(compute(project, analysis, checked))
    except InputError as error:
        return [*found, str(error)]
    panels = next(iter(result.figures.values())).draw(0).panels if result.figures else ()
    words = [result.answer, [note.text for note in result.notes], [p.x.categories for p in panels]]
    return [*found, *words, [table.records() for table in result.tables]]


def from_scratch(project):
    def retyped(sheet):
        columns = tuple(replace(c, cells=Cells.of(c.cells.texts())) for c in sheet.columns)
        return replace(sheet, columns=columns, rows=RowIds(sheet.rows.array.copy()))

    return replace(project, sheets=tuple(map(retyped, project.sheets)))


def random_edit(random, project, words):
    analysis = project.analyses[0]
    bound = bound_sheet(project, analysis, next(iter(analysis.inputs)))
    sheet = bound.sheet
    row, column = sheet.rows[random.integers(len(sheet))], random.choice(sheet.columns)
    text = str(random.choice(SLIPS if random.random() < 0.3 else words[column.heading.header]))
    match random.integers(10):
        case 0:
            return entry.toggle_exclusion(sheet, RowIds([row]))
        case 1:
            return entry.delete_rows(sheet, RowIds([row]))
        case 2:
            filters = () if analysis.filters else (parse_filter("site!=South"),)
            return update_analysis(analysis, filters=filters)
        case 3:
            return entry.set_parse_options(sheet, column, ParseOptions(missing=(text.lower(),)))
        case 4:
            row = None
    return entry.set_cell(bound, row, column.heading.id, text, ParseOptions())


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize(
    ("method", "words"), [("petersen", COUNTS), ("petersen", OCCASIONS), ("schnabel", LOG)]
)
def test_a_check_after_an_edit_equals_one_from_scratch(method, words, seed):
    random = np.random.default_rng(seed)
    columns = {header: random.choice(texts, 30).tolist() for header, texts in words.items()}
    project = build_project(build_sheet("Sheet", columns), method)
    for _ in range(40):
        if edit := random_edit(random, project, words):
            project, undo = apply(project, edit)
            assert outcome(project) == outcome(from_scratch(project))
            if random.random() < 0.2:
                project = apply(project, undo)[0]


def test_only_an_array_that_cannot_change_is_remembered_and_only_while_it_lasts():
    take, rows = cache_by_array(lambda array, rows: array[rows]), np.array([True, False])
    labels = np.array(["a", "b"], object)
    assert take(labels, rows) is not take(labels, rows)
    assert take(read_only(labels), rows) is take(labels, rows.copy())
    rows[:] = ~rows
    assert take(labels, rows).tolist() == ["b"]
    result = weakref.ref(take(labels, rows))
    del labels
    gc.collect()
    assert result() is None


@pytest.mark.parametrize("values", [[0, 1, 2], [-5, 0, 9999], [3, 2e6], [1, 1e9], [0.5, 1]])
@pytest.mark.parametrize("spread", [1, 500])
def test_distinct_rows_are_those_that_sorting_finds(values, spread):
    random = np.random.default_rng(1)
    table = random.choice(values, (2000, 3)) + random.integers(spread, size=(2000, 3)) * 1.0
    expected = np.unique(table, axis=0, return_inverse=True)
    assert all(map(np.array_equal, distinct_rows(table), expected))


def test_labels_are_numbered_in_the_order_of_their_first_rows():
    assert factorize(np.array(list("ccabcba"), object)).tolist() == [0, 0, 1, 2, 0, 2, 1]
    assert factorize(np.array([], object)).tolist() == []


@pytest.mark.parametrize("count", [0, 1, 300])
def test_tags_are_followed_as_they_would_be_row_by_row(count):
    random = np.random.default_rng(1)
    dates, tags = random.integers(40, size=count) / 2, random.choice([*"abcdefg", ""], count)
    is_new, removed = random.random((2, count)) < 0.2
    animal, earlier, last = list(range(count)), [-1] * count, {}
    for row in sorted(np.flatnonzero(tags != ""), key=dates.__getitem__):
        if (before := last.get(tags[row])) is not None:
            earlier[row] = before
            if int(dates[row]) == int(dates[before]) or not (is_new[row] or removed[before]):
                animal[row] = animal[before]
        last[tags[row]] = row
    log = follow_tags(
        dates, tags, OccasionRule(), is_new=is_new, removed=removed, number=np.ones(count)
    )
    assert (log.animal.tolist(), log.earlier.tolist()) == (animal, earlier)
