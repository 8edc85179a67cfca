"""Summaries against pandas and scipy."""

import numpy as np
import pandas as pd
import pytest
import scipy.stats

from crabwise.core import InputError, run
from crabwise.core.analysis.figure import Bars, ErrorBars
from crabwise.core.analysis.figure_style import default_style
from crabwise.core.common.steps import finish
from crabwise.core.export.figures import render_preview
from crabwise.core.importers.grid import ReadOptions, build_grid
from crabwise.core.importers.pipeline import import_grid
from crabwise.core.methods.registry import method_named
from crabwise.core.project.batch import BatchJob, run_batch

pytestmark = pytest.mark.validation


def crabs(seed, count=120):
    random = np.random.default_rng(seed)
    width = random.uniform(20, 180, count).round(1)
    frame = pd.DataFrame(
        {
            "site": random.choice(["T2", "T10", "T1"], count),
            "sex": random.choice(["M", "F"], count),
            "width": width,
            "weight": 2e-4 * width**3 * random.lognormal(0, 0.1, count),
            "day": pd.Timestamp("2020-01-01") + pd.to_timedelta(random.integers(0, 90, count), "D"),
        }
    )
    frame.loc[random.random(count) < 0.1, "weight"] = np.nan
    return frame


def result_of(frame, **settings):
    method = method_named("summary")
    rows = [
        list(frame),
        *frame.astype(object).where(frame.notna(), "").map(str).to_numpy().tolist(),
    ]
    table = import_grid(build_grid("data", rows), method.sheets[0], ReadOptions())
    return finish(run_batch(BatchJob(method, {"data": [table]}, settings)))[1]


@pytest.mark.parametrize("seed", range(5))
def test_groups_agree_with_pandas(seed):
    frame = crabs(seed, 20 + 60 * seed)
    found = run("summary", {"data": frame}, {"value": "weight", "by": "site,sex"}).tables["groups"]
    assert list(dict.fromkeys(found.site)) == ["T1", "T2", "T10"]
    for row in found.itertuples():
        every = frame.weight[(frame.site == row.site) & (frame.sex == row.sex)]
        own = every.dropna()
        ends = scipy.stats.t.interval(0.95, len(own) - 1, own.mean(), own.sem())
        if own.std() > own.mean() / 2 and own.sem() > own.mean() / 10:
            ends = ends[0], ends[1] + own.max() / len(own)
        ends = np.maximum(ends[0], own.mean() / 40), ends[1]
        expected = (len(own), every.isna().sum(), own.mean(), own.std(), own.sem(), *ends)
        assert (row.n, row.missing, row.mean, row.sd, row.se, row.low, row.high) == pytest.approx(
            expected, nan_ok=True
        )
        assert (row.min, row.q1, row.median, row.q3, row.max) == pytest.approx(
            tuple(own.quantile([0, 0.25, 0.5, 0.75, 1])), nan_ok=True
        )


def test_labels_are_counted_with_exact_intervals():
    frame = crabs(1)
    frame.loc[frame.site == "T1", "sex"] = "M"
    counts = run("summary", {"data": frame}, {"value": "sex", "by": "site"}).tables["counts"]
    assert (
        counts["count"].tolist()
        == pd.crosstab(frame.site, frame.sex).loc[["T1", "T2", "T10"]].to_numpy().ravel().tolist()
    )
    for row in counts.to_dict("records"):
        exact = scipy.stats.binomtest(int(row["count"]), int(row["n"])).proportion_ci()
        assert (row["low"], row["high"]) == pytest.approx(tuple(exact), abs=1e-9)
    marks = result_of(frame, value="sex", by="site").figures["bars"].draw(0).panels[0].marks
    assert np.concatenate([m.y for m in marks if isinstance(m, Bars)]) == pytest.approx(
        counts.proportion
    )


@pytest.mark.parametrize(("fit", "scale"), [("linear", np.array), ("power", np.log)])
def test_fits_agree_with_scipy(fit, scale):
    frame = crabs(2).dropna()
    settings = {"value": "weight", "against": "width", "by": "sex", "fit": fit}
    for row in run("summary", {"data": frame}, settings).tables["fits"].itertuples():
        own = frame[frame.sex == row.group]
        line = scipy.stats.linregress(scale(own.width), scale(own.weight))
        high = line.slope + line.stderr * scipy.stats.t.ppf(0.975, len(own) - 2)
        assert (scale(row.a), row.b, row.b_high, row.r_squared) == pytest.approx(
            (line.intercept, line.slope, high, line.rvalue**2)
        )


@pytest.mark.parametrize(("period", "rule"), [("day", "D"), ("week", "W"), ("month", "M")])
def test_a_time_series_agrees_with_pandas(period, rule):
    frame = crabs(3).dropna()
    result = result_of(frame, value="weight", against="day", period=period, statistic="sum")
    points = result.figures["series"].draw(0).panels[0].marks[-1]
    totals = frame.groupby(frame.day.dt.to_period(rule).dt.start_time).weight.sum()
    assert points.x.tolist() == (totals.index - pd.Timestamp(0)).days.tolist()
    assert points.y == pytest.approx(totals.to_numpy())


def test_a_histogram_holds_every_value_in_its_own_class():
    frame = pd.DataFrame({"size": [0.1, 0.2, 0.3, 0.3, 0.7, -0.1]})
    (bars,) = (
        result_of(frame, value="size", class_width=0.1).figures["histogram"].draw(0).panels[0].marks
    )
    assert dict(zip(bars.x.round(2), bars.y, strict=True)) == {
        -0.05: 1,
        0.15: 1,
        0.25: 1,
        0.35: 2,
        0.75: 1,
    }


def test_panels_share_their_axes_and_bars_show_the_chosen_error():
    frame = crabs(4)
    result = result_of(frame, value="width", by="site,sex", split="panels", error_bars="sd")
    females, males = result.figures["bars"].draw(0).panels
    assert (females.title, females.y, females.x.categories) == ("F", males.y, ("T1", "T2", "T10"))
    low, high = np.hstack([(m.low, m.high) for m in males.marks if isinstance(m, ErrorBars)])
    sd = frame[frame.sex == "M"].groupby("site").width.std()[["T1", "T2", "T10"]]
    assert (high - low) / 2 == pytest.approx(sd.to_numpy())


@pytest.mark.parametrize("seed", range(12))
def test_thin_or_crowded_data_always_draw(seed):
    random = np.random.default_rng(seed)
    frame = crabs(seed, [1, 2, 4, 90][seed % 4])
    frame.loc[0, "weight"] = 0
    settings = {
        "value": random.choice(["weight", "width", "site", "day"]),
        "by": random.choice(list(frame), seed % 3, replace=False),
        "against": random.choice(["width", "day"]),
        "fit": random.choice(["linear", "power"]),
        "split": random.choice(["colour", "panels"]),
    }
    figures = [drawing.draw(0) for drawing in result_of(frame, **settings).figures.values()]
    assert all(0 < len(figure.panels) <= 12 and len(figure.legend()) <= 12 for figure in figures)
    assert render_preview(figures[-1], default_style(figures[-1]), (200, 200)).startswith(
        b"\x89PNG"
    )


def test_what_is_left_out_is_said():
    frame = pd.DataFrame({"w": [1, 0, None, 3, 4], "x": [1, 2, 3, 4, 5], "g": [*"aaaa", None]})
    said = run(
        "summary", {"data": frame}, {"value": "w", "by": "g", "against": "x", "fit": "power"}
    )
    for words in ("“w” is blank in 1 row (row 3)", "(blank)", "zero or less", "three points"):
        assert words in " ".join(said.warnings)
    with pytest.raises(InputError, match="Choose the column"):
        run("summary", {"data": frame})


def test_small_counts_show_their_zeros_and_against_adds_a_rank_correlation(public_data):
    frame = pd.read_csv(public_data / "statistics" / "Agresti_Crabs.dat", sep=r"\s+")
    result = result_of(frame, value=("sat",), against=("width",))
    bars = result.figures["histogram"].draw(0).panels[0].marks[0]
    assert (bars.x[0], bars.y[0]) == (0, (frame.sat == 0).sum())
    rho = scipy.stats.spearmanr(frame.sat, frame.width).statistic
    words = f"“sat” tends to rise with “width” (Spearman's ρ = {rho:.2f}, p < 0.001)."
    assert result.answer.endswith(words)
    tallied = frame.groupby(["sat", "width"]).size().reset_index(name="crabs")
    settings = {"value": ("sat",), "against": ("width",), "frequency": ("crabs",)}
    assert result_of(tallied, **settings).answer.endswith(words)
