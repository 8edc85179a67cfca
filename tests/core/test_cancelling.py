"""Long work comes in steps, and its memory does not grow as rows × groups. Nothing is timed."""

import threading
import tracemalloc
from functools import partial

import numpy as np
import pytest
from msgspec.structs import replace

from crabwise.core.common.steps import StepTimer, chain_steps, finish, in_background, map_steps
from crabwise.core.methods.registry import method_named
from crabwise.core.project.figures import draw_unstyled
from crabwise.core.project.runner import (
    check_and_compute,
    check_inputs,
    check_inputs_in_steps,
    compute,
)
from crabwise.core.sheets import headers
from crabwise.core.sheets.split_keys import parse_split
from support import large_studies
from support.coverage import build_analysis

ANCOVA = {"response": ["value"], "factors": ["group"], "covariates": ["width"]}


@pytest.fixture
def always_due(monkeypatch):
    monkeypatch.setattr(StepTimer, "is_due", lambda _: True)


def peak_bytes(method, sample):
    project, analysis = build_analysis(method, sample)
    work = compute(project, analysis, check_inputs(project, analysis))
    tracemalloc.start()
    try:
        assert finish(work).verdict != "unsupported"
        return tracemalloc.get_traced_memory()[1]
    finally:
        tracemalloc.stop()


@pytest.mark.parametrize(
    ("method", "simulate", "groups"),
    [
        ("compare", partial(large_studies.measurements, 10_000, **ANCOVA), 100),
        ("catch-index", partial(large_studies.catches, 10_000, years=6), 60),
        ("settlement-counts", partial(large_studies.pulses, 9000), 30),
        ("biomass", partial(large_studies.survey, 2000, per_haul=2), 500),
    ],
)
def test_ten_times_the_groups_take_little_more_memory(method, simulate, groups):
    # The first run also loads libraries.
    few = min(peak_bytes(method, simulate(groups=groups // 10)) for _ in range(2))
    assert peak_bytes(method, simulate(groups=groups)) < 2.5 * few


def test_a_check_can_be_stopped_within_a_column_of_many_words(always_due):
    def count_steps(rows):
        sample = large_studies.measurements(rows, 2, **ANCOVA)
        sample.sheets["data"]["value"] = np.arange(rows) / 2
        return len(list(check_inputs_in_steps(*build_analysis("compare", sample))))

    assert count_steps(20_000) >= count_steps(100) + 4


def test_a_split_figure_can_be_stopped_at_each_panel_and_drawn_again(always_due):
    project, analysis = build_analysis("catch-rate", large_studies.log(rows=400, sites=5))
    analysis = replace(analysis, split=(parse_split("site"),))
    result = finish(check_and_compute(project, analysis))
    next(draw_unstyled(analysis, result, "dates", 0))
    steps = []
    figure = finish(draw_unstyled(analysis, result, "dates", 0), steps.append)
    assert len(steps) >= len(figure.panels) == 5


def test_chained_work_reports_rising_progress(always_due):
    steps = []
    found = finish(chain_steps(partial(map_steps, abs), [[-1, 2], [-3]]), steps.append)
    assert found == [[1, 2], [3]]
    assert [step.fraction for step in steps] == [0.25, 0.5, 0.5, 1, 1]


def test_a_call_in_the_background_can_be_left_and_passes_on_its_errors():
    released = threading.Event()
    work = in_background(partial(released.wait, 10), 0.5)
    assert next(work).fraction == 0.5
    work.close()
    released.set()
    with pytest.raises(ZeroDivisionError):
        finish(in_background(lambda: 1 / 0, 0))


def test_the_index_of_headers_misses_no_match(monkeypatch):
    names = (
        "No. of crabs",
        "CW (mm)",
        "Catch: Total number",
        "dateTime",
        "Tag_ID",
        "Lat",
        "#recaptured",
        "%",
        "",
    )
    specs = [
        column
        for method in ("petersen", "biomass", "catch-index")
        for sheet in method_named(method).sheets
        for layout in sheet.layouts
        for column in layout.columns
    ]
    found = [headers.rate_headers(names, spec) for spec in specs]
    monkeypatch.setattr(headers, "_gather_clues", lambda _: frozenset("x"))
    monkeypatch.setattr(headers, "_index_headers", lambda each: {"x": range(len(each))})
    assert found == [headers.rate_headers(names, spec) for spec in specs]
    assert sum(map(bool, found)) > 10
