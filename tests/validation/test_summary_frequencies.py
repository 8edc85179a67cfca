"""A summary with frequencies, against one of the same rows written out."""

import tracemalloc
from dataclasses import fields

import numpy as np
import pandas as pd
import pytest

from crabwise.core import InputError, run
from crabwise.core.analysis.figure import Bars, Points
from crabwise.core.analysis.table import to_json_value
from crabwise.core.common.steps import finish
from crabwise.core.importers.grid import ReadOptions, build_grid
from crabwise.core.importers.pipeline import import_grid
from crabwise.core.methods.registry import method_named
from crabwise.core.project.batch import BatchJob, run_batch

pytestmark = pytest.mark.validation
SETTINGS = (
    {"value": "width"},
    {"value": "weight", "against": "width", "fit": "linear"},
    {"value": "weight", "against": "width", "fit": "power", "by": "site,sex", "split": "panels"},
    {"value": "weight", "against": "day", "period": "month", "by": "sex", "error_bars": "se"},
    {"value": "width", "against": "day", "statistic": "sum", "by": "trap,site"},
    {"value": "sex", "against": "day"},
    {"value": "sex", "by": "trap"},
)
# These name the sheet's own rows.
ROW_NOTES = ("blank-", "zero-", "dominant-value", "queried-cells")


def tally(seed):
    random = np.random.default_rng(seed)
    rows = random.choice([6, 25, 60])
    width = 5 * random.integers(4, 30, rows) + 2.5
    weight = (2e-4 * width**3 * random.lognormal(0, 0.3, rows)).round(2)
    return pd.DataFrame(
        {
            "site": random.choice(["North", "South", "Bay"], rows),
            "sex": random.choice(["M", "F", "F"], rows),
            "trap": [f"T{number}" for number in random.integers(0, 16, rows)],
            "day": pd.Timestamp("2020-01-01") + pd.to_timedelta(random.integers(0, 90, rows), "D"),
            "width": width,
            "weight": np.where(random.random(rows) < 0.1, np.nan, weight),
            "count": random.choice([0, 1, 1, 2, 3, 7, 40], rows),
        }
    )


def result_of(frame, **settings):
    method = method_named("summary")
    cells = frame.astype(object).where(frame.notna(), "").map(str).to_numpy().tolist()
    table = import_grid(build_grid("data", [list(frame), *cells]), method.sheets[0], ReadOptions())
    return finish(run_batch(BatchJob(method, {"data": [table]}, settings)))[1]


def notes_of(result):
    return {note.kind.name: note for note in result.notes}


def assert_same_marks(ours, theirs, is_scatter):
    for field in fields(ours):
        one, other = getattr(ours, field.name), getattr(theirs, field.name)
        if isinstance(one, np.ndarray):
            # In a scatter plot a row's records coincide.
            one, other = map(np.unique, (one, other)) if is_scatter else (one, other)
            np.testing.assert_allclose(one, other, rtol=1e-8, atol=1e-10)
        elif field.name != "names":
            assert one == other


@pytest.mark.parametrize("seed", range(3 * len(SETTINGS)))
def test_frequencies_give_what_the_rows_written_out_give(seed):
    frame, settings = tally(seed), SETTINGS[seed % len(SETTINGS)]
    ours = result_of(frame, frequency="count", **settings)
    theirs = result_of(frame.loc[frame.index.repeat(frame.pop("count"))], **settings)
    assert ours.subject[-1] == "frequencies in “count”"
    assert ours.answer.replace(" records", " rows").endswith(theirs.answer.split(": ", 1)[-1])
    our_notes, their_notes = (
        [(note.level, note.text) for note in each.notes if not note.kind.name.startswith(ROW_NOTES)]
        for each in (ours, theirs)
    )
    assert our_notes == their_notes
    for one, other in zip(ours.tables, theirs.tables, strict=True):
        assert (one.note, one.caption) == (other.note, other.caption)
        for name, column in other.columns.items():
            expected = list(map(to_json_value, column))
            assert list(map(to_json_value, one.columns[name])) == pytest.approx(expected), name
    assert list(ours.figures) == list(theirs.figures)
    for name in theirs.figures:
        one, other = ours.figures[name].draw(0), theirs.figures[name].draw(0)
        assert one.sample.size == other.sample.size
        caption = one.caption.replace("most records", "most rows").replace(
            ", or with a frequency of zero, have no point", " have no point; they are not zeros"
        )
        assert caption == other.caption
        for panel, same in zip(one.panels, other.panels, strict=True):
            assert (panel.title, panel.x.label, panel.y.label) == (
                same.title,
                same.x.label,
                same.y.label,
            )
            for marks in zip(panel.marks, same.marks, strict=True):
                assert_same_marks(*marks, name == "scatter" and isinstance(marks[0], Points))


def test_billions_of_records_are_not_written_out():
    frame = tally(1).assign(count=lambda f: f["count"] * 10**8)
    settings = {"value": "width", "against": "weight", "fit": "power", "frequency": "count"}
    result_of(frame, **settings)
    tracemalloc.start()
    result = result_of(frame, **settings)
    figures = {name: each.draw(0) for name, each in result.figures.items()}
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 20e6
    assert result.table("groups").columns["n"][0] == frame["count"].sum()
    assert "A dot stands for up to" in figures["box"].caption


@pytest.mark.parametrize("seed", range(len(SETTINGS)))
def test_raised_frequencies_weight_the_rows_and_give_no_intervals(seed):
    frame = tally(seed + 7)
    small, large = (
        result_of(frame.assign(count=frame["count"] * by), frequency="count", **SETTINGS[seed])
        for by in (0.001, 17.3)
    )
    assert small.verdict == "caution"
    assert "raised-frequencies" in notes_of(small)
    assert "interval" not in small.answer
    assert "nan" not in small.answer
    for one, other in zip(small.tables, large.tables, strict=True):
        for name in set(one.columns) & {"mean", "sd", "q1", "median", "max", "proportion", "b"}:
            np.testing.assert_allclose(one.columns[name], other.columns[name], atol=1e-9)
        for name in set(one.columns) & {"low", "high", "se", "b_low", "p"}:
            assert np.isnan(one.columns[name]).all()
    assert not any("95 %" in each.draw(0).caption for each in small.figures.values())


def test_raised_statistics_by_hand():
    frame = pd.DataFrame({"x": [1, 2, 3, 10], "y": [2, 5, 4, 9], "f": [0.1, 0.4, 0.3, 0.2]})
    settings = {"value": "x", "frequency": "f", "against": "y", "fit": "linear"}
    found = run("summary", {"data": frame}, settings).tables
    row = found["groups"].iloc[0]
    assert row[["n", "mean", "sd", "min", "q1", "median", "q3", "max"]].tolist() == pytest.approx(
        [1, 3.8, (24.4 - 3.8**2) ** 0.5, 1, 2, 2.5, 3, 10]
    )
    line = np.polyfit(frame.y, frame.x, 1, w=frame.f**0.5)
    assert found["fits"].iloc[0][["b", "a"]].tolist() == pytest.approx(line)


def test_zero_blank_and_negative_frequencies():
    frame = pd.DataFrame({"site": list("AABBCC"), "x": [1, 2, 3, 4, 5, 6]})
    settings = {"value": "x", "by": "site", "frequency": "f"}
    result = result_of(frame.assign(f=[5, 6, 0, 0, None, 9]), **settings)
    notes = notes_of(result)
    assert result.table("groups").columns["n"].tolist() == [11, 9]
    assert "B" in notes["zero-frequency-groups"].text
    assert "2 rows" in notes["zero-frequencies"].text
    assert notes["blank-frequencies"].level == "data"
    many = result_of(frame.assign(f=[5, 6, None, None, None, 9]), **settings)
    assert notes_of(many)["blank-frequencies"].level == "caution"
    for counts, cause in (([5, -6, 1, 1, 1, 1], "at least 0"), (0, "zero or"), (1e15, "too many")):
        with pytest.raises(InputError, match=cause):
            run("summary", {"data": frame.assign(f=counts)}, settings)


def test_a_column_of_counts_is_offered_and_not_taken():
    frame = tally(1)
    for value in ("width", "sex"):
        result = result_of(frame, value=value)
        note = notes_of(result)["unused-frequencies"]
        assert result.table("groups").columns["n"][0] == len(frame)
        assert note.remedy.settings == {"frequency": ("count",)}
    assert note.level == "caution"
    assert notes_of(result_of(frame, value="weight"))["unused-frequencies"].level == "info"
    serial = frame.assign(count=range(1, len(frame) + 1))
    for other, value in ((frame, "count"), (frame.assign(count=1), "sex"), (serial, "sex")):
        assert "unused-frequencies" not in notes_of(result_of(other, value=value))


def test_the_test_of_groups_is_not_offered_since_it_would_drop_the_frequencies():
    assert result_of(tally(1), value="width", by="sex").offers
    assert not result_of(tally(1), value="width", by="sex", frequency="count").offers


@pytest.mark.parametrize("step", [2, 3, 5, 0.004])
def test_a_histogram_neither_splits_classes_nor_gives_some_bars_more(step):
    frame = pd.DataFrame({"size": (step * (np.arange(24) + 10.5)).round(6), "count": 500})
    figure = result_of(frame, value="size", frequency="count").figures["histogram"].draw(0)
    (bars,) = (mark for mark in figure.panels[0].marks if isinstance(mark, Bars))
    assert np.diff(bars.x) == pytest.approx(bars.width)
    assert np.ptp(bars.y[1:-1]) == 0


def test_an_open_class_that_cannot_be_read_is_counted_in_a_caution(cli):
    path = cli.file("length,freq\n" + "".join(f"{20 + n},{n + 3}\n" for n in range(15)) + "35+,5\n")
    options = "--set", "value=length", "--set", "frequency=freq", "--skip-bad-rows"
    result = cli.json("summary", path, *options)
    assert result["verdict"] == "caution"
    assert "leaves out 5 records" in result["notes"][0]["text"]
