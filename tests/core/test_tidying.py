"""The tidying operations, apart from the window."""

import random

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from msgspec.structs import replace

from crabwise.core import InputError
from crabwise.core.methods.shared.columns import ANY_TABLE
from crabwise.core.project.edits import apply
from crabwise.core.project.model import Project
from crabwise.core.project.second_entry import resolve_conflicts
from crabwise.core.sheets.cells import Cells
from crabwise.core.sheets.checks import BoundSheet
from crabwise.core.sheets.conventions import infer_kind
from crabwise.core.sheets.sheet import ParseOptions, RowIds
from crabwise.core.sheets.transforms.bins import bin_dates, bin_numbers
from crabwise.core.sheets.transforms.formulas import evaluate_formula, format_reference
from crabwise.core.sheets.transforms.labels import suggest_merges
from crabwise.core.sheets.transforms.pivot import pivot_longer, pivot_wider
from crabwise.core.sheets.transforms.second_entry import find_disagreements
from support.sheets import build_sheet, list_rows


def sheet(**columns):
    made = build_sheet("data", {header: texts.split("|") for header, texts in columns.items()})
    kinds = (replace(c, heading=replace(c.heading, kind=infer_kind(c.cells))) for c in made.columns)
    return replace(made, columns=tuple(kinds))


def texts(made):
    return {column.heading.header: "|".join(column.cells.texts()) for column in made.columns}


NUMBERS = sheet(a="2|4|", b="0|0.5|1", start="2020-02-27|2020-03-01|2020-03-02")


@pytest.mark.parametrize(
    ("formula", "expected"),
    [
        ("a + b * 2", "2|5|"),
        ("=([a] − 1) × 0,1", "0.1|0.3|"),
        ("-a^2", "-4|-16|"),
        ("2^3^2 - 1 - 1", "510|510|510"),
        ("1 / (a / b)", "|0.125|"),
        ("a^0", "1|1|"),
        ("sqrt(a)**2 + ln(exp(b))", "2|4.5|"),
        ("start - start + 1e3", "1000|1000|1000"),
    ],
)
def test_arithmetic(formula, expected):
    assert "|".join(evaluate_formula(formula, NUMBERS, ".").cells.texts()) == expected


@pytest.mark.parametrize(
    ("formula", "reason"),
    [
        ("a +", "ends where it needs a number"),
        ("(a", "closing bracket"),
        ("a b", "“b” at letter 3"),
        ("c", "no column “c”"),
        ("log(a)", "ln, log10"),
        ("a / 1,000", "two ways"),
        ("print(a)", "no function"),
        ("a.real", "at letter 2"),
        ("(" * 500, "too long"),
    ],
)
def test_a_bad_formula_is_explained(formula, reason):
    with pytest.raises(InputError, match=reason):
        evaluate_formula(formula, NUMBERS, ".")


@settings(max_examples=150)
@given(st.text("ab[]()+-*/^ 019.,e", max_size=14))
def test_any_formula_gives_a_column_or_a_reason(formula):
    try:
        outcome = len(evaluate_formula(formula, NUMBERS, ",").cells)
    except InputError as error:
        outcome = str(error)[-1]
    assert outcome in (3, ".")


def test_a_formula_names_any_header_and_tells_what_it_cannot_read():
    made = evaluate_formula(f"{format_reference('w [g]')} / 8", sheet(**{"w [g]": "1|oops"}), ",")
    assert made.cells.texts() == ["0,125", ""]
    assert "(row 2)" in made.notes[0]


def test_classes():
    (column,) = sheet(x="0.3|0.29|-0.05|").columns
    assert bin_numbers(column, 0.1, -0.3, "range", ".").cells.texts() == [
        "0.3 to <0.4",
        "0.2 to <0.3",
        "-0.1 to <0",
        "",
    ]
    assert bin_numbers(column, 0.1, 0, "middle", ",").cells[0] == "0,35"
    days = NUMBERS.columns[2]
    assert bin_dates(days, "week").cells.texts() == ["2020-02-24", "2020-02-24", "2020-03-02"]
    assert [bin_dates(days, way).cells[1] for way in ("month", "quarter", "season", "year")] == [
        "2020-03",
        "2020 Q1",
        "March",
        "2020",
    ]


def test_only_sure_merges_are_suggested():
    labels = {
        "3": 1,
        "T3": 9,
        "t 3": 1,
        "4": 1,
        "T4": 2,
        "P4": 2,
        "1.5": 1,
        "15": 1,
        "reef": 1,
        "Reef": 2,
        "+": 1,
        "-": 1,
    }
    assert suggest_merges(labels) == {"3": "T3", "t 3": "T3", "reef": "Reef"}


@pytest.mark.parametrize(
    ("repeats", "absent", "expected"),
    [
        ("rows", "", {"k": "1|2|1", "a": "5|7|8", "r": "6||"}),
        ("sum", "0", {"k": "1|2", "a": "13|7", "r": "6|0"}),
        ("mean", "", {"k": "1|2", "a": "6.5|7", "r": "6|"}),
    ],
)
def test_widening_says_where_rows_collide(repeats, absent, expected):
    long = sheet(k="1|1|2|1|2", size="a|r|a|a|r", n="5|6|7|8|9")
    long = replace(long, excluded=frozenset({long.rows[4]}), notes={long.rows[2]: "torn"})
    wide, notes = pivot_wider(long, *long.column_ids[1:], long.column_ids, repeats, absent)
    assert (texts(wide), wide.notes) == (expected, {wide.rows[1]: "torn"})
    assert "excluded 1 row (row 5)" in notes[0]
    assert "rows 1 and 4" in notes[1]


def test_stacking_keeps_each_columns_meaning_and_the_remarks():
    wide = sheet(k="1|2", a="1.234|", b="1,234|2")
    comma = replace(
        wide.columns[2], heading=replace(wide.columns[2].heading, parse_options=ParseOptions(","))
    )
    wide = replace(
        wide,
        columns=(*wide.columns[:2], comma),
        excluded=frozenset({wide.rows[0]}),
        notes={wide.rows[1]: "x"},
    )
    long = pivot_longer(wide, wide.column_ids[1:], "", "")[0]
    assert texts(long) == {"k": "1|1|2", "Group": "a|b|b", "Value": "1.234|1.234|2"}
    assert (long.excluded, long.notes) == ({long.rows[0], long.rows[1]}, {long.rows[2]: "x"})


@pytest.mark.parametrize("seed", range(10))
def test_a_pivot_there_and_back_changes_nothing(seed):
    chance, rows = random.Random(seed), seed + 1
    cells = {h: "|".join(chance.choices(["1", "007", "=1+1", "2.5"], k=rows)) for h in "abc"}
    wide = sheet(key="|".join(map(str, range(rows))), **cells)
    long = pivot_longer(wide, wide.column_ids[1:], "name", "cell")[0]
    assert texts(pivot_wider(long, *long.column_ids[1:], long.column_ids, "rows", "")[0]) == texts(
        wide
    )


def again(first, rows):
    columns = (
        replace(c, cells=Cells.of(row[at] for row in rows)) for at, c in enumerate(first.columns)
    )
    second = replace(first, id="second", rows=RowIds().fresh(len(rows)), columns=tuple(columns))
    return BoundSheet(second, ANY_TABLE, {})


def test_a_skipped_row_is_one_disagreement():
    first = sheet(tag="a|b|c|d", w="12|13|14|15", h="1|2|3|4")
    found = find_disagreements(
        first, again(first, [("a", "12.0", "1"), ("c", "41", "3"), ("d", "15", "4")])
    )
    assert [each.texts for each in found] == [("b | 13 | 2", None), ("14", "41")]


@pytest.mark.parametrize("seed", range(40))
def test_however_they_are_settled_the_entries_then_agree(seed):
    chance = random.Random(seed)
    rows = [[chance.choice("123") for _ in range(3)] for _ in range(chance.randint(1, 12))]
    first = sheet(**{h: "|".join(row[at] for row in rows) for at, h in enumerate("xyz")})
    slips = [
        [c if chance.random() < 0.9 else "9" for c in row]
        for row in rows
        for _ in range(chance.choice([0, 1, 1, 1, 2]))
    ]
    second = again(first, slips)
    found = find_disagreements(first, second)
    for choose in (lambda: 0, lambda: 1, lambda: chance.randint(0, 1)):
        verdicts = {each: choose() for each in found}
        project = apply(Project((first, second.sheet)), resolve_conflicts(first, second, verdicts))[
            0
        ]
        assert list_rows(project.sheets[0]) == list_rows(project.sheets[1])
        if len(sides := set(verdicts.values())) == 1:
            assert texts(project.sheets[0]) == texts((first, second.sheet)[sides.pop()])
