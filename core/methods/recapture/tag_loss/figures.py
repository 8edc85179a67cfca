"""The figures of `tag-loss`."""

import numpy as np

from crabwise.core.analysis.estimates import estimate_marks
from crabwise.core.analysis.figure import Axis, Bars, Figure, Mark, Panel, Sample, category_axis
from crabwise.core.analysis.result import LazyFigure
from crabwise.core.common.arrays import Floats
from crabwise.core.methods.recapture.tag_loss.fits import LossStudy
from crabwise.core.recapture.tag_loss import DoubleTags, SheddingFit, share_with_both
from crabwise.core.stats.estimate import Estimate
from crabwise.core.stats.intervals import binomial_interval
from crabwise.core.tagging.growth.pairs import DAYS_IN_YEAR

TITLES = {
    "both": "Animals with both tags",
    "retention": "Tags still on",
    "moulting": "Moulted or not",
    "counts": "Tags left",
}


def figures(study: LossStudy) -> dict[str, LazyFigure]:
    found = {"both": LazyFigure.of(_both_by_time, study)} if study.tags.is_timed else {}
    if study.fit:
        found["retention"] = LazyFigure.of(_retention, study.tags, study.fit)
    if study.by_moult:
        found["moulting"] = LazyFigure.of(_moulting, study.by_moult)
    if not study.tags.is_timed:
        found["counts"] = LazyFigure.of(_counts, study.tags)
    return found


def _time_axis(tags: DoubleTags) -> tuple[Axis, float, Floats]:
    """With how many of its units make a year, and the years at which to draw a curve."""
    longest = tags.years.max()
    unit, per_year = ("years", 1.0) if longest > 3 else ("days", DAYS_IN_YEAR)
    return Axis(f"Time at liberty ({unit})", range=(0, None)), per_year, np.linspace(0, longest, 80)


def _figure(x: Axis, y: Axis, marks: list[Mark], caption: str, animals: int) -> Figure:
    panel = Panel("main", x, y, tuple(marks))
    return Figure((panel,), caption=caption, sample=Sample(animals, "animal"))


def _both_by_time(study: LossStudy) -> Figure:
    axis, per_year, years = _time_axis(study.tags)
    counts = [(each.mean_years, each.both.sum(), each.n) for each in study.classes]
    times, both, animals = np.transpose(counts)
    marks = list[Mark]()
    caption = (
        "The share of recaptured animals that still had both tags, in classes of time at liberty, "
        "with exact 95 % intervals."
    )
    if study.fit:
        curve = study.fit.retention(years).transformed(share_with_both).scaled(100)
        marks += estimate_marks(years * per_year, curve, "curve", series="fit", label="Fitted")
        caption += " The line is the fitted model, with its 95 % band."
    seen = binomial_interval(both, animals).scaled(100)
    marks += estimate_marks(times * per_year, seen, series="observed", label="Observed")
    share = Axis("Animals with both tags (%)", range=(0, 100))
    return _figure(axis, share, marks, caption, study.tags.n)


def _retention(tags: DoubleTags, fit: SheddingFit) -> Figure:
    axis, per_year, years = _time_axis(tags)
    curve = fit.retention(years).scaled(100)
    marks = estimate_marks(years * per_year, curve, "curve", series="fit", label="Still on")
    caption = "The fitted share of tags that are still on the animal, with its 95 % band."
    return _figure(axis, Axis("Tags still on (%)", range=(0, 100)), [*marks], caption, tags.n)


def _moulting(parts: dict[str, DoubleTags]) -> Figure:
    loss = Estimate.stack(part.loss for part in parts.values()).scaled(100)
    marks = estimate_marks(np.arange(2.0), loss, "bars", series="loss", label="Lost")
    names = [f"{name} (n = {part.n:,})" for name, part in parts.items()]
    caption = (
        "The share of tags lost by animals that had and had not moulted since tagging, with exact "
        "95 % intervals. It does not allow for their times at liberty."
    )
    axes = category_axis("Since tagging", names), Axis("Tags lost (%)", range=(0, None))
    return _figure(*axes, [*marks], caption, sum(part.n for part in parts.values()))


def _counts(tags: DoubleTags) -> Figure:
    counts = np.array([tags.both.sum(), tags.single.sum()])
    bars = Bars(np.arange(2.0), counts, series="observed", label="Animals")
    axes = category_axis("Tags left", ["Both", "One"]), Axis("Animals", range=(0, None), whole=True)
    caption = "Double-tagged animals by the tags that they had at recapture."
    return _figure(*axes, [bars], caption, tags.n)
