"""A table's numbers read alike on screen, in a report and in a copy."""

import numpy as np
import pytest

from crabwise.core.analysis.table import Field, TableSpec, with_interval
from crabwise.core.analysis.table_columns import reading_columns
from crabwise.core.export.tables import format_for_clipboard
from crabwise.core.report.numerals import format_column
from crabwise.core.stats.estimate import Estimate

ESTIMATES = [(np.nan, 73.2, np.inf), (1025, 283.7, 8463.8), (379.46, 200.2, 801.1)]
POPULATION = TableSpec("t", "T", with_interval(Field("n", "Population", "animals"))).from_rows(
    [{"n": Estimate(value, low=low, high=high)} for value, low, high in ESTIMATES]
)


def on_screen(table, decimal="."):
    writers = [column.writer(table, decimal) for column in reading_columns(table)]
    return [[" ".join(write(row)).strip() for write in writers] for row in range(len(table))]


@pytest.mark.parametrize(("decimal", "mark"), [(".", ","), (",", "\u00a0")])
def test_many_animals_are_whole_and_have_their_thousands_marked(decimal, mark):
    expected = ["— (at least 73)", f"1{mark}025 (284–8{mark}464)", "379 (200–801)"]
    assert on_screen(POPULATION, decimal) == [[text] for text in expected]
    reported = format_column(POPULATION, *reading_columns(POPULATION), 3, decimal)
    assert list(map(" ".join, reported)) == expected
    copied, _ = format_for_clipboard(POPULATION, decimal)
    assert copied.splitlines()[1:3] == ["\t73\t", "1025\t284\t8464"]


def test_years_and_the_users_codes_have_no_thousands_and_a_copy_has_a_plain_minus():
    forms = {"year": "exact", "catch": "exact", "change": "score", "weight": "weight"}
    spec = TableSpec("t", "T", tuple(Field(name, name, form) for name, form in forms.items()))
    columns = {"year": [2024], "catch": [2049], "change": [-1234.5], "weight": [0.0003]}
    table = spec.from_columns(columns, extras={"Tag": np.array([10234.0])})
    assert on_screen(table) == [["2024", "2,049", "−1,234.50", "0.000", "10234"]]
    copied, _ = format_for_clipboard(table, ",")
    assert copied.splitlines()[1] == "2024\t2049\t-1234,50\t0,000\t10234"
