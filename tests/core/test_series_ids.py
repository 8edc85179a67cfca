"""The ids of figures' series, by which a user's styling can outlast changes to the data."""

import re
from collections import defaultdict

import numpy as np
import pytest
from msgspec.structs import replace

from crabwise.core.analysis.figure import Band, Bars, ErrorBars, Line, Points
from crabwise.core.analysis.series import list_series
from crabwise.core.common.steps import finish
from crabwise.core.methods.registry import METHODS
from crabwise.core.project.results import project_results
from crabwise.core.sheets.sheet import RowIds
from support.examples import example_run


def panels(result):
    for name, figure in result.figures.items():
        for panel in figure.draw(0).panels:
            yield name, panel


@pytest.mark.parametrize("name", METHODS)
def test_an_id_is_a_name_in_code_and_stands_for_one_thing_in_its_panel(name):
    for figure, panel in panels(example_run(name)[1]):
        styles = defaultdict(set)
        for mark in panel.marks:
            assert re.fullmatch(r"[a-z][a-z0-9_-]*", mark.series), (figure, mark.series)
            if isinstance(mark, Bars | Line | Points):
                styles[mark.series_id, type(mark)].add(mark.colour)
        assert {key: own for key, own in styles.items() if len(own) > 1} == {}, figure


@pytest.mark.parametrize("name", METHODS)
def test_a_series_has_one_name_in_its_figure_besides_that_of_its_interval(name):
    for key, lazy in example_run(name)[1].figures.items():
        for figure in map(lazy.draw, {0, max(len(lazy.subjects) - 1, 0)}):
            for series in (*list_series(figure.panels), *list_series(filter(None, [figure.cell]))):
                named = [m for m in series.marks if m.keyed or not isinstance(m, Band | ErrorBars)]
                assert len({mark.label for mark in named}) <= 1, (key, series.id)


@pytest.mark.parametrize("name", ["summary", "compare", "cjs", "catch-rate", "settlement-counts"])
def test_a_series_keeps_its_id_when_the_rows_come_in_another_order(name):
    def labelled(result):
        return {(f, m.series_id, m.label) for f, p in panels(result) for m in p.marks if m.group}

    project, result = example_run(name)
    sheet, *others = project.sheets
    order = np.arange(len(sheet))[::-1]
    columns = tuple(replace(column, cells=column.cells.take(order)) for column in sheet.columns)
    sheet = replace(sheet, rows=RowIds(sheet.rows.array[order]), columns=columns)
    project = replace(project, sheets=(sheet, *others))
    ((_, reordered),) = finish(project_results(project, project.analyses))
    assert labelled(reordered) == labelled(result) != set()
