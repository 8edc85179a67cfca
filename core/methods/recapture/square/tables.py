"""The tables of `square`."""

from typing import Any

import numpy as np

from crabwise.core.analysis.inputs import SheetData
from crabwise.core.analysis.table import Field, Table, TableSpec, in_section, with_interval
from crabwise.core.methods.recapture.square.inputs import SquareResults
from crabwise.core.methods.recapture.square.settings import SquareSettings
from crabwise.core.methods.recapture.square.sheets import HOME
from crabwise.core.methods.recapture.square.wording import pool_names
from crabwise.core.recapture.square.estimator import SquareRates

_NOTE = "Posterior means with 95 % equal-tailed intervals, under a flat prior."
_MAIN_SECTION = "Mortality and emigration"
_DRIFT_TESTS = np.array(["two adjacent squares, exact", "four squares, simulated"], dtype=object)


def _share(name: str, label: str, help: str = "") -> Field:
    return Field(name, label, "share", help=help)


def _rate(name: str, label: str, help: str) -> tuple[Field, ...]:
    return with_interval(_share(name, label, help))


def _density(name: str, label: str, help: str = "") -> Field:
    return Field(f"{name}_per_m2", label, unit="per m²", help=help)


_MAIN_FIELDS = in_section(
    _MAIN_SECTION,
    *_rate("mortality", "Mortality", "The chance of dying during the experiment."),
    *_rate("emigration", "Emigration", "The chance that a survivor ends outside its square."),
    _share(
        "p_mortality_exceeds",
        "Chance that mortality is greater",
        "The posterior probability that mortality exceeds emigration.",
    ),
    Field(
        "separable",
        "Home colour recaught",
        "flag",
        help="Without that, death cannot be told from leaving. With few, it is still rough.",
    ),
)
_DIFFUSION = Field(
    "diffusion", "Diffusion", unit="m²/h", help="The posterior median of D, where σ² = 2Dt."
)
_DERIVED_FIELDS = (
    *in_section("Survival", *_rate("survival", "Survival", "One minus mortality.")),
    *in_section(
        "Shares of loss",
        *_rate("loss", "Loss", "The chance of dying or leaving the square: M + ε − Mε."),
        *_rate("mortality_share", "Mortality's share", "M/(M + ε): the two shares sum to one."),
        *_rate("emigration_share", "Emigration's share", "ε/(M + ε): the two shares sum to one."),
        *_rate(
            "mortality_contribution", "Mortality ÷ loss", "The paper's contribution of mortality."
        ),
        *_rate(
            "emigration_contribution",
            "Emigration ÷ loss",
            "The paper's contribution of emigration.",
        ),
    ),
    *in_section(
        "Movement",
        *with_interval(_DIFFUSION),
        *_rate(
            "emigration_plot",
            "Emigration from the plot",
            "The chance that a survivor ends outside all four squares.",
        ),
        Field("hours", "Duration", "exact", "h"),
        Field("side_m", "Side", "exact", "m"),
    ),
    *in_section(
        "Rescaled rates",
        Field("period_hours", "Period", "exact", "h"),
        *_rate("mortality_rescaled", "Mortality in the period", "At the same rate of death."),
        *_rate(
            "emigration_rescaled", "Emigration in the period", "At the same diffusion coefficient."
        ),
    ),
    *in_section(
        "Peaks and Jackson's estimates",
        _share(
            "survival_peak",
            "Survival at the peak",
            "The paper's estimate: the highest point of its grid.",
        ),
        _share("emigration_peak", "Emigration at the peak"),
        _share("jackson_survival", "Jackson's survival, r = 2"),
        _share("jackson_emigration", "Jackson's emigration, r = 2"),
        _share("jackson_iterated_survival", "Jackson's survival, r(ε)"),
        _share("jackson_iterated_emigration", "Jackson's emigration, r(ε)"),
        Field("jackson_outside", "A Jackson value is outside 0–1", "flag"),
    ),
)
_LOSS_FIELDS = in_section(
    "Loss and colonisation",
    _share("observed_loss_square", "Lost from the home square", "The share not recaught there."),
    _share(
        "observed_loss_plot", "Lost from the plot", "The share of all marked animals not recaught."
    ),
    _density("loss", "Loss", "Marked animals gone from the plot, allowing for efficiency."),
    *with_interval(
        _density("emigrants", "Emigrants", "As in the paper: the loss times emigration's share.")
    ),
    _density("planktonic", "Planktonic emigrants"),
    _density("benthic", "Benthic emigrants", "Emigrants less those caught in the nets."),
    _density(
        "colonisation", "Colonisation", "Unmarked animals in the plot, allowing for efficiency."
    ),
    _share("turnover", "Turnover", "The unmarked share of the catch."),
)
_DRIFT_FIELDS = in_section(
    "Check for drift",
    Field(
        "drift_chi_square",
        "χ²",
        help="All marked animals over the four squares, against a quarter in each.",
    ),
    Field(
        "drift_p_tabled",
        "p, tabled",
        "p",
        help="As in the paper. It is far too large, since each square has a fixed stock.",
    ),
    Field(
        "drift_p",
        "p",
        "p",
        help="Simulated from the fitted model, or else from the two adjacent counts.",
    ),
    Field("drift_test", "Test", "text"),
    Field("drift", "Flagged", "flag"),
)
_COUNT_FIELDS = in_section(
    "Counts from the home square",
    Field("released", "Released", "exact"),
    Field("stayed", "Stayed", "exact"),
    Field("adjacent_1", "Adjacent 1", "exact"),
    Field("diagonal", "Diagonal", "exact"),
    Field("adjacent_2", "Adjacent 2", "exact"),
    Field("others", "Others", "exact"),
    Field("unmarked", "Unmarked", "exact"),
    Field("others_released", "Others released", "exact"),
    Field("efficiency", "Efficiency", "exact"),
)
PLOTS = TableSpec(
    "plots",
    "Plots",
    (
        Field("plot", "Plot", "text"),
        *_MAIN_FIELDS,
        *_DERIVED_FIELDS,
        *_LOSS_FIELDS,
        *_DRIFT_FIELDS,
        *_COUNT_FIELDS,
    ),
    key=("plot",),
    caption="Mortality (the proportion that died) and emigration (the proportion of survivors "
    "that left their square) in each plot.",
    report_fields=("plot", "released", "hours", "mortality", "emigration"),
)
POOLED = TableSpec(
    "pooled",
    "Pooled",
    (
        Field("group", "Group", "text"),
        Field("plots", "Plots", "exact"),
        *_MAIN_FIELDS,
        Field(
            "agreement_p",
            "p that the plots agree",
            "p",
            section=_MAIN_SECTION,
            help="A small p means that the pooled intervals are too narrow.",
        ),
        *_DERIVED_FIELDS,
    ),
    key=("group",),
    caption="Mortality (the proportion that died) and emigration (the proportion of survivors "
    "that left their square) in each group of plots, and the posterior probability that "
    "mortality was the greater.",
    report_fields=("group", "plots", "hours", "mortality", "emigration", "p_mortality_exceeds"),
)


def plots_table(results: SquareResults, data: SheetData, settings: SquareSettings) -> Table:
    drift = results.drift
    columns = {
        "plot": results.plot_names,
        **vars(results.plots),
        **dict(zip(HOME, results.plots.home.T, strict=True)),
        **_rate_columns(results.by_plot, settings),
        **vars(results.losses),
        "drift_chi_square": drift.chi_square,
        "drift_p_tabled": drift.tabled_p,
        "drift_p": drift.p,
        "drift_test": _DRIFT_TESTS[drift.simulated.astype(int)],
        "drift": drift.p <= settings.alpha,
    }
    return PLOTS.from_columns(columns, note=_NOTE, row_ids=data.row_ids, extras=data.extras)


def pooled_table(results: SquareResults, settings: SquareSettings) -> Table:
    columns = {
        "group": pool_names(results),
        "plots": [len(pool.rows) for pool in results.pools],
        **_rate_columns(results.by_pool, settings),
        "agreement_p": results.agreement_p,
    }
    labels = dict(zip(results.pool_by, np.array(results.pool_labels, object).T, strict=True))
    note = f"{_NOTE} The plots of a group are taken to share the same rates."
    return POOLED.from_columns(columns, note=note, extras=labels)


def _rate_columns(rates: SquareRates, settings: SquareSettings) -> dict[str, Any]:
    return {
        **vars(rates.posterior),
        **{f"jackson_{name}": values for name, values in vars(rates.jackson).items()},
        "jackson_outside": rates.jackson.outside_range,
        "separable": rates.separable,
        "diffusion": rates.diffusion,
        "hours": rates.hours,
        "side_m": rates.side_m,
        "period_hours": np.full(len(rates.hours), settings.period_hours),
    }
