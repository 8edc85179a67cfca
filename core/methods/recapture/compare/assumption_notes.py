"""Where the data do not meet what the tests and the intervals of `compare` assume."""

from collections.abc import Iterator

import numpy as np

from crabwise.core.analysis.inputs import SheetData
from crabwise.core.analysis.notes import Note, NoteKind
from crabwise.core.analysis.remedies import Offer, SplitBy
from crabwise.core.common.arrays import Mask
from crabwise.core.common.text import quote
from crabwise.core.methods.recapture.compare.inputs import CompareResults, TermMeans
from crabwise.core.methods.recapture.compare.settings import CompareSettings
from crabwise.core.methods.recapture.compare.wording import cell_name, described_responses
from crabwise.core.methods.recapture.square.notes import FEW_HOME_RECAPTURES
from crabwise.core.methods.shared.group_means import (
    dominant_value_notes,
    mean_notes,
    named_in_headline,
)
from crabwise.core.recapture.square.pooling import FEWEST_HOME
from crabwise.core.stats.anova import Anova
from crabwise.core.stats.means import FEWEST_VALUES
from crabwise.core.stats.unequal_variances import (
    find_steadying_transform,
    has_unequal_spread,
    has_uneven_scatter,
)

_TRANSFORM_LABELS = {
    "log": "Take logarithms",
    "log1p": "Take logarithms of 1 + value",
    "sqrt": "Take square roots",
}

UNEQUAL_SPREAD = NoteKind(
    "unequal-spread",
    "caution",
    "The spread differs much between groups, so the p-values, letters and adjusted means may "
    "mislead.",
    noun="response",
)
SLIGHTLY_UNEQUAL_SPREAD = NoteKind(
    "slightly-unequal-spread",
    "info",
    "The spread differs between groups (Levene), but too little to matter.",
    noun="response",
)
UNEVEN_RESIDUALS = NoteKind(
    "uneven-residuals",
    "caution",
    "The points do not scatter evenly about the fit, so a slope's interval is too narrow and its "
    "p-value too small.",
    noun="response",
)
UNEQUAL_SLOPES = NoteKind(
    "unequal-slopes",
    "caution",
    "{response} follows {covariate} with slopes that differ by {factor}, so means adjusted for it "
    "may mislead.",
)
SKEWED_MEANS = NoteKind(
    "skewed-adjusted-means",
    "caution",
    "The values are skewed or crowded near zero, which the intervals of adjusted means do not "
    "allow for.",
    noun="response",
)
FEW_REPLICATES = NoteKind(
    "few-replicates",
    "caution",
    f"With fewer than {FEWEST_VALUES} residual degrees of freedom, only a very large difference "
    "would show, and the assumptions cannot be checked. More replicates would help.",
    noun="response",
)


def assumption_notes(
    results: CompareResults, data: SheetData, settings: CompareSettings
) -> Iterator[Note]:
    described = described_responses(results)
    for name, anova in results.anovas.items():
        if anova.is_testable:
            reported = results.reported(name)
            yield from _dominant_notes(reported, data)
            yield from _model_notes(results, name, settings)
            for means in reported if name in described else ():
                yield from _mean_notes(means)


def _model_notes(results: CompareResults, name: str, settings: CompareSettings) -> Iterator[Note]:
    anova, places = results.anovas[name], [quote(name)] * (len(results.responses) > 1)
    kept = {term: test for term, test in anova.slope_tests.items() if term[0] in anova.covariates}
    for (covariate, factor), test in kept.items():
        if test.p * len(kept) <= settings.alpha:
            split = SplitBy(f"Analyse each {factor} by itself", factor)
            gaps = {"covariate": quote(covariate), "factor": quote(factor)}
            yield UNEQUAL_SLOPES((), split, response=quote(name), **gaps)
    if has_unequal_spread(anova, settings.alpha):
        yield UNEQUAL_SPREAD(places, _transform_offer(results, anova, settings))
    elif anova.levene and anova.levene.about_medians.p <= settings.alpha:
        yield SLIGHTLY_UNEQUAL_SPREAD(places)
    if not anova.model.factors and has_uneven_scatter(anova):
        yield UNEVEN_RESIDUALS(places)
    if any(means.is_skewed_for_model for means in results.reported(name)):
        yield SKEWED_MEANS(places, _transform_offer(results, anova, settings))
    # Observed means have a note of their own about this.
    is_observed = any(m.statistics and not m.reports_model for m in results.reported(name))
    if anova.model.residual_df < FEWEST_VALUES and not is_observed:
        yield FEW_REPLICATES(places)


def _transform_offer(
    results: CompareResults, anova: Anova, settings: CompareSettings
) -> Offer | None:
    """A transform applies to every response, so it is only offered for a lone one."""
    if len(results.responses) > 1 or settings.transform != "none" or results.responses[0].scores:
        return None
    # Rows that the model drops are transformed too.
    if np.nanmin(values := results.responses[0].values) < 0:
        return None
    transform = find_steadying_transform(anova, settings.alpha, has_zeros=(values == 0).any())
    return Offer(_TRANSFORM_LABELS[transform], {"transform": transform}) if transform else None


def _dominant_notes(reported: list[TermMeans], data: SheetData) -> Iterator[Note]:
    for means in reported[:1]:
        if means.statistics and means.response.transform == "none":
            rows = np.concatenate(list(means.cells.rows.values()))
            yield from dominant_value_notes(
                means.response.name,
                means.response.values[rows],
                np.arange(len(means.counts)).repeat(means.counts),
                means.statistics,
                data.row_numbers[rows],
                data.row_ids[rows],
            )


def _mean_notes(means: TermMeans) -> Iterator[Note]:
    named = named_in_headline(means.reported.value)

    def places(which: Mask) -> list[str]:
        return [cell_name(means, at) for at in np.flatnonzero(which & named).tolist()]

    if scores := means.response.scores:
        home = np.array([scores.plots.home[rows].sum() for rows in means.cells.rows.values()])
        if few := places(home < FEWEST_HOME):
            yield FEW_HOME_RECAPTURES(few)
    elif means.statistics and not means.reports_model:
        yield from mean_notes(means.response.name, means.statistics, places, named)
