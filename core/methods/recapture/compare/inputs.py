"""From the sheet and the settings of `compare` to each response's ANOVA and means."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from crabwise.core.analysis.inputs import SheetData
from crabwise.core.common.arrays import Array, Floats, Ints
from crabwise.core.common.errors import InputError
from crabwise.core.common.steps import Steps, map_steps
from crabwise.core.common.text import name_items
from crabwise.core.methods.recapture.compare.settings import CompareSettings
from crabwise.core.methods.recapture.compare.sheets import PLOT_ESTIMATE_HEADERS, SQUARE
from crabwise.core.methods.recapture.square.inputs import plots_from
from crabwise.core.methods.recapture.square.settings import SquareSettings
from crabwise.core.recapture.square.estimator import peak_rates
from crabwise.core.recapture.square.scores import RateScores, score_rates
from crabwise.core.recapture.square.summary import RATE_FORMULAS
from crabwise.core.stats.anova import Anova, AnovaFailure, CellMeans, cell_means, fit_anova
from crabwise.core.stats.design import Term
from crabwise.core.stats.estimate import Estimate
from crabwise.core.stats.intervals import mean_interval
from crabwise.core.stats.linear_model import transform_response


@dataclass(frozen=True, eq=False)
class AnovaResponse:
    name: str
    # As measured, and as analysed. NaN drops a row.
    values: Floats
    analysed: Floats
    # For a rate that is tested from the plots' likelihoods.
    scores: RateScores | None = None
    # Each value is one plot's estimate, whose bias depends on the number released.
    is_plot_estimate: bool = False
    is_peak: bool = False


@dataclass(frozen=True, eq=False)
class TermMeans:
    response: AnovaResponse
    cells: CellMeans
    counts: Ints
    # As measured, or pooled from the likelihoods.
    observed: Estimate[Floats]

    @property
    def sd(self) -> Floats:
        return self.observed.se * np.sqrt(self.counts)


@dataclass(frozen=True, eq=False)
class CompareResults:
    responses: Sequence[AnovaResponse]
    factors: Mapping[str, Array]
    # By the response's name. Each response is in one of these two.
    anovas: Mapping[str, Anova]
    failures: Mapping[str, AnovaFailure]
    means: Sequence[TermMeans]


def analyse_responses(data: SheetData, settings: CompareSettings) -> Steps[CompareResults]:
    responses, factors = _responses_from(data, settings), data.chosen["factors"]
    if not factors and "group" in data.headers and (data["group"] != "").any():
        factors = {data.headers["group"]: data["group"]}
    if not factors and not data.chosen["covariates"]:
        raise InputError("Choose the factors: the columns that say which treatment each row had.")
    covariates = {name: v for name, v in data.chosen["covariates"].items() if name not in factors}

    def fit(response: AnovaResponse) -> tuple[str, Anova | AnovaFailure]:
        return response.name, fit_anova(
            response.analysed,
            factors,
            {name: values for name, values in covariates.items() if name != response.name},
            sums=settings.sums,
            drop_above_p=settings.alpha if settings.drop_covariates == "yes" else None,
            variances=response.scores.variances if response.scores else None,
        )

    fits = yield from map_steps(fit, responses)
    anovas = {name: anova for name, anova in fits if isinstance(anova, Anova)}
    failures = {name: failure for name, failure in fits if not isinstance(failure, Anova)}
    # All the factors together come first, and are shown even if their interaction is not tested.
    terms = [
        (response, anova, term)
        for response in responses
        if (anova := anovas.get(response.name)) and anova.model.factors
        for term in dict.fromkeys([tuple(anova.model.factors), *anova.factor_terms])
    ]
    means = yield from map_steps(lambda each: _term_means(*each, settings.alpha), terms)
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
            return AnovaResponse(header, scores[rate].values, scores[rate].values, scores[rate])
        if rate and peaks:
            values = RATE_FORMULAS[rate](*peaks)
        analysed = transform_response(values, settings.transform)
        if (undefined := ~np.isfinite(analysed) & ~np.isnan(values)).any():
            rows = name_items("Row", data.row_numbers[undefined])
            transform = CompareSettings.transform.options[settings.transform].lower()
            raise InputError(
                f"{rows}, {header}: the {transform} cannot be taken. Choose another transform."
            )
        is_estimate = bool(rate) or header.casefold() in PLOT_ESTIMATE_HEADERS
        return AnovaResponse(header, values, analysed, None, is_estimate, bool(rate and peaks))

    return [read_response(header, values) for header, values in chosen.items()]


def _term_means(response: AnovaResponse, anova: Anova, term: Term, alpha: float) -> TermMeans:
    cells = cell_means(anova, term, alpha)
    observed = Estimate.stack(
        response.scores.estimate_group(rows, anova.model.between_variance)
        if response.scores and len(rows)
        else mean_interval(response.values[rows])
        for rows in cells.rows.values()
    )
    return TermMeans(response, cells, np.array(list(map(len, cells.rows.values()))), observed)
