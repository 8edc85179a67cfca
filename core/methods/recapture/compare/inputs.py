"""From the sheet and the settings of `compare` to each response's ANOVA and means."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np

from crabwise.core.analysis.inputs import SheetData
from crabwise.core.common.arrays import Array, Floats, Ints, Mask
from crabwise.core.common.errors import InputError
from crabwise.core.common.steps import Steps, chain_steps, map_steps
from crabwise.core.common.text import name_items
from crabwise.core.methods.recapture.compare.settings import CompareSettings
from crabwise.core.methods.recapture.compare.sheets import (
    PLOT_ESTIMATE_HEADERS,
    SHARE_HEADERS,
    SQUARE,
)
from crabwise.core.methods.recapture.square.inputs import plots_from
from crabwise.core.methods.recapture.square.settings import SquareSettings
from crabwise.core.methods.shared.group_means import bounds_of
from crabwise.core.recapture.square.estimator import peak_rates
from crabwise.core.recapture.square.scores import RateScores, score_rates
from crabwise.core.recapture.square.summary import RATE_FORMULAS
from crabwise.core.stats.anova import Anova, AnovaFailure, CellMeans, cell_means, fit_anova
from crabwise.core.stats.descriptive import GroupStatistics, describe_groups
from crabwise.core.stats.design import Term
from crabwise.core.stats.estimate import Estimate
from crabwise.core.stats.linear_model import ResponseTransform, back_transform, transform_response
from crabwise.core.stats.means import Bounds, infer_bounds, is_skewed, keep_within


@dataclass(frozen=True, eq=False)
class AnovaResponse:
    name: str
    # As measured, and as analysed. NaN drops a row.
    values: Floats
    analysed: Floats
    bounds: Bounds
    transform: ResponseTransform = "none"
    # For a rate that is tested from the plots' likelihoods.
    scores: RateScores | None = None
    # Each value is one plot's estimate, whose bias depends on the number released.
    is_plot_estimate: bool = False
    is_peak: bool = False
    # It could be tested from the likelihoods instead.
    can_be_pooled: bool = False


@dataclass(frozen=True, eq=False)
class TermMeans:
    response: AnovaResponse
    cells: CellMeans
    counts: Ints
    # As measured, or pooled from the likelihoods, and then without statistics.
    observed: Estimate[Floats]
    statistics: GroupStatistics | None
    # The adjusted means on the scale of measurement.
    back_transformed: Estimate[Floats]
    # Whether the headline gives those, since the observed ones are not what was tested.
    reports_model: bool

    @property
    def sd(self) -> Floats:
        return np.asarray(self.observed.se * np.sqrt(self.counts))

    @property
    def is_beyond_range(self) -> Mask:
        (least, most), value = self.response.bounds, self.back_transformed.value
        return np.asarray((value < least) | (value > most))

    @property
    def reported(self) -> Estimate[Floats]:
        """A value that the response cannot take is left out."""
        if not self.reports_model:
            return self.observed
        beyond = self.is_beyond_range
        return self.back_transformed.transformed(lambda part: np.where(beyond, np.nan, part))

    @property
    def is_skewed_for_model(self) -> bool:
        """Whether the headline gives untransformed adjusted means that lie close to a bound."""
        if not self.reports_model:
            return False
        means, (least, most) = self.cells.adjusted, self.response.bounds
        distance = np.minimum(means.value - least, most - means.value)
        skewed = is_skewed(distance, means.se, self.counts * 1.0) & (
            self.response.transform == "none"
        )
        return bool((skewed | self.is_beyond_range).any())


@dataclass(frozen=True, eq=False)
class CompareResults:
    responses: Sequence[AnovaResponse]
    factors: Mapping[str, Array]
    # By the response's name. Each response is in one of these two.
    anovas: Mapping[str, Anova]
    failures: Mapping[str, AnovaFailure]
    means: Sequence[TermMeans]

    def reported(self, response: str) -> list[TermMeans]:
        """For the headline: all the factors crossed or, if that was not fitted, each by itself."""
        own = [means for means in self.means if means.response.name == response]
        if own and own[0].cells.term not in self.anovas[response].model.terms:
            return [means for means in own if len(means.cells.term) == 1]
        return own[:1]


def analyse_responses(data: SheetData, settings: CompareSettings) -> Steps[CompareResults]:
    responses, factors = _responses_from(data, settings), data.chosen["factors"]
    if not factors and "group" in data.headers and (data["group"] != "").any():
        factors = {data.headers["group"]: data["group"]}
    if not factors and not data.chosen["covariates"]:
        raise InputError("Choose the factors: the columns that say which treatment each row had.")
    covariates = {name: v for name, v in data.chosen["covariates"].items() if name not in factors}

    def fit(response: AnovaResponse) -> Steps[Anova | AnovaFailure]:
        return fit_anova(
            response.analysed,
            factors,
            {name: values for name, values in covariates.items() if name != response.name},
            sums=settings.sums,
            drop_above_p=settings.alpha if settings.drop_covariates == "yes" else None,
            variances=response.scores.variances if response.scores else None,
        )

    fitted = yield from chain_steps(fit, responses)
    fits = [(response.name, each) for response, each in zip(responses, fitted, strict=True)]
    anovas = {name: anova for name, anova in fits if isinstance(anova, Anova)}
    failures = {name: failure for name, failure in fits if not isinstance(failure, Anova)}
    # All the factors together come first, and are shown even if their interaction is not tested.
    terms = [
        (response, anova, term)
        for response in responses
        if (anova := anovas.get(response.name)) and anova.model.factors
        for term in dict.fromkeys([tuple(anova.model.factors), *anova.factor_terms])
    ]
    means = yield from chain_steps(lambda each: _term_means(*each, settings.alpha), terms)
    return CompareResults(responses, factors, anovas, failures, means)


def _responses_from(data: SheetData, settings: CompareSettings) -> list[AnovaResponse]:
    chosen = data.chosen["response"]
    if not chosen and "value" in data.headers:
        chosen = {data.headers["value"]: data["value"]}
    if not chosen:
        raise InputError("Choose the response: the column that holds what you measured.")
    rates = {h: name for name, h in data.headers.items() if name in RATE_FORMULAS and h in chosen}
    scores, peaks = {}, None
    if data.layout == SQUARE.name and rates:
        # The defaults serve where the sheet has no hours or side, since only their ratios matter.
        plots = plots_from(data, SquareSettings())
        scores = score_rates(plots, rates.values()) if settings.estimates == "pooled" else {}
        peaks = peak_rates(plots) if settings.estimates == "peaks" else None

    def read_response(header: str, values: Floats) -> AnovaResponse:
        rate = rates.get(header, "")
        if rate in scores:
            values = scores[rate].values
            return AnovaResponse(header, values, values, Bounds(0.0, 1.0), scores=scores[rate])
        if rate and peaks:
            values = RATE_FORMULAS[rate](*peaks)
        analysed = transform_response(values, settings.transform)
        if (undefined := ~np.isfinite(analysed) & ~np.isnan(values)).any():
            rows = name_items("Row", data.row_numbers[undefined])
            transform = CompareSettings.transform.options[settings.transform].lower()
            raise InputError(
                f"{rows}, {header}: the {transform} cannot be taken. Choose another transform."
            )
        is_share = header.casefold() in SHARE_HEADERS or bool(rate)
        is_estimate = bool(rate) or header.casefold() in PLOT_ESTIMATE_HEADERS
        return AnovaResponse(
            header,
            values,
            analysed,
            infer_bounds(values, 1.0) if is_share else bounds_of(header, values),
            settings.transform,
            is_plot_estimate=is_estimate,
            is_peak=bool(rate and peaks),
            can_be_pooled=bool(rate),
        )

    return [read_response(header, values) for header, values in chosen.items()]


def _term_means(
    response: AnovaResponse, anova: Anova, term: Term, alpha: float
) -> Steps[TermMeans]:
    cells, transform, bounds = cell_means(anova, term, alpha), response.transform, response.bounds
    members = list(cells.rows.values())
    counts, statistics = np.array(list(map(len, members))), None
    if scores := response.scores:
        between = anova.model.between_variance
        pooling = map_steps(
            lambda rows: scores.estimate_group(rows, between) if len(rows) else Estimate(np.nan),
            members,
        )
        observed = Estimate.stack((yield from pooling))
    else:
        values, cell = (
            response.values[np.concatenate(members)],
            np.arange(len(counts)).repeat(counts),
        )
        statistics = describe_groups(values, cell, len(counts), bounds)
        observed = statistics.mean
    restored = keep_within(
        cells.adjusted.transformed(lambda y: back_transform(y, transform)), bounds
    )
    if transform == "none":
        cells = replace(cells, adjusted=keep_within(cells.adjusted, bounds))
    is_whole_design = len(term) == len(anova.model.factors)
    is_plain = is_whole_design and counts.min() > 1 and transform == "none" and not anova.covariates
    return TermMeans(
        response, cells, counts, observed, statistics, restored, not (scores or is_plain)
    )
