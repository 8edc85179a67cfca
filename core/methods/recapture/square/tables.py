"""The declaration of the tables of `square`."""

from crabwise.core.analysis.table import Field, NumberFormat, TableSpec, with_interval


def _estimate(
    name: str, label: str, section: str, help: str, form: NumberFormat = "share", unit: str = ""
) -> tuple[Field, ...]:
    return with_interval(Field(name, label, form, unit, help, section))


_MAIN, _SURVIVAL, _LOSS, _MOVEMENT = (
    "Mortality and emigration",
    "Survival",
    "Shares of loss",
    "Movement",
)
_RESCALED, _OLDER, _COUNTED = (
    "Rescaled rates",
    "Peaks and Jackson's estimates",
    "Loss and colonisation",
)
_DRIFT, _COUNTS = "Check for drift", "Counts from the home square"

_FROM_POSTERIOR = (
    *_estimate("mortality", "Mortality", _MAIN, "The chance of dying during the experiment."),
    *_estimate(
        "emigration", "Emigration", _MAIN, "The chance that a survivor ends outside its square."
    ),
    Field(
        "p_mortality_exceeds",
        "Chance that mortality is greater",
        "share",
        section=_MAIN,
        help="The posterior probability that mortality exceeds emigration.",
    ),
    Field(
        "separable",
        "Can tell death from leaving",
        "flag",
        section=_MAIN,
        help="Not without a recapture of the home colour.",
    ),
    *_estimate("survival", "Survival", _SURVIVAL, "One minus mortality."),
    *_estimate("loss", "Loss", _LOSS, "The chance of dying or leaving the square: M + ε − Mε."),
    *_estimate(
        "mortality_share", "Mortality's share", _LOSS, "M/(M + ε): the two shares sum to one."
    ),
    *_estimate(
        "emigration_share", "Emigration's share", _LOSS, "ε/(M + ε): the two shares sum to one."
    ),
    *_estimate(
        "mortality_contribution",
        "Mortality ÷ loss",
        _LOSS,
        "The paper's contribution of mortality.",
    ),
    *_estimate(
        "emigration_contribution",
        "Emigration ÷ loss",
        _LOSS,
        "The paper's contribution of emigration.",
    ),
    *_estimate(
        "diffusion",
        "Diffusion",
        _MOVEMENT,
        "The posterior median of D, where σ² = 2Dt.",
        "significant",
        "m²/h",
    ),
    *_estimate(
        "emigration_plot",
        "Emigration from the plot",
        _MOVEMENT,
        "The chance that a survivor ends outside all four squares.",
    ),
    Field("hours", "Duration", "exact", "h", section=_MOVEMENT),
    Field("side_m", "Side", "exact", "m", section=_MOVEMENT),
    Field("period_hours", "Period", "exact", "h", section=_RESCALED),
    *_estimate(
        "mortality_rescaled", "Mortality in the period", _RESCALED, "At the same rate of death."
    ),
    *_estimate(
        "emigration_rescaled",
        "Emigration in the period",
        _RESCALED,
        "At the same diffusion coefficient.",
    ),
    Field(
        "survival_peak",
        "Survival at the peak",
        "share",
        section=_OLDER,
        help="The paper's estimate: the highest point of its grid.",
    ),
    Field("emigration_peak", "Emigration at the peak", "share", section=_OLDER),
    Field("jackson_survival", "Jackson's survival, r = 2", "share", section=_OLDER),
    Field("jackson_emigration", "Jackson's emigration, r = 2", "share", section=_OLDER),
    Field("jackson_iterated_survival", "Jackson's survival, r(ε)", "share", section=_OLDER),
    Field("jackson_iterated_emigration", "Jackson's emigration, r(ε)", "share", section=_OLDER),
    Field("jackson_outside", "A Jackson value is outside 0–1", "flag", section=_OLDER),
)
PLOTS = TableSpec(
    "plots",
    "Plots",
    (
        Field("plot", "Plot", "text"),
        *_FROM_POSTERIOR,
        Field(
            "observed_loss_square",
            "Lost from the home square",
            "share",
            section=_COUNTED,
            help="The share not recaught there.",
        ),
        Field(
            "observed_loss_plot",
            "Lost from the plot",
            "share",
            section=_COUNTED,
            help="The share of all marked animals not recaught.",
        ),
        Field(
            "loss_per_m2",
            "Loss",
            unit="per m²",
            section=_COUNTED,
            help="Marked animals gone from the plot, allowing for efficiency.",
        ),
        *_estimate(
            "emigrants_per_m2",
            "Emigrants",
            _COUNTED,
            "As in the paper: the loss times emigration's share.",
            "significant",
            "per m²",
        ),
        Field("planktonic_per_m2", "Planktonic emigrants", unit="per m²", section=_COUNTED),
        Field(
            "benthic_per_m2",
            "Benthic emigrants",
            unit="per m²",
            section=_COUNTED,
            help="Emigrants less those caught in the nets.",
        ),
        Field(
            "colonisation_per_m2",
            "Colonisation",
            unit="per m²",
            section=_COUNTED,
            help="Unmarked animals in the plot, allowing for efficiency.",
        ),
        Field(
            "turnover",
            "Turnover",
            "share",
            section=_COUNTED,
            help="The unmarked share of the catch.",
        ),
        Field(
            "drift_chi_square",
            "χ²",
            section=_DRIFT,
            help="All marked animals over the four squares, against a quarter in each.",
        ),
        Field(
            "drift_p_tabled",
            "p, tabled",
            "p",
            section=_DRIFT,
            help="As in the paper. It is far too large, since each square has a fixed stock.",
        ),
        Field(
            "drift_p",
            "p",
            "p",
            section=_DRIFT,
            help="Simulated from the fitted model, or else from the two adjacent counts.",
        ),
        Field("drift_test", "Test", "text", section=_DRIFT),
        Field("drift", "Flagged", "flag", section=_DRIFT),
        Field("released", "Released", "exact", section=_COUNTS),
        Field("stayed", "Stayed", "exact", section=_COUNTS),
        Field("adjacent_1", "Adjacent 1", "exact", section=_COUNTS),
        Field("diagonal", "Diagonal", "exact", section=_COUNTS),
        Field("adjacent_2", "Adjacent 2", "exact", section=_COUNTS),
        Field("others", "Others", "exact", section=_COUNTS),
        Field("unmarked", "Unmarked", "exact", section=_COUNTS),
        Field("others_released", "Others released", "exact", section=_COUNTS),
        Field("efficiency", "Efficiency", "exact", section=_COUNTS),
    ),
    key=("plot",),
)
POOLED = TableSpec(
    "pooled",
    "Pooled",
    (
        Field("group", "Group", "text"),
        Field("plots", "Plots", "exact"),
        *_FROM_POSTERIOR[:8],
        Field(
            "agreement_p",
            "p that the plots agree",
            "p",
            section=_MAIN,
            help="A small p means that the pooled intervals are too narrow.",
        ),
        *_FROM_POSTERIOR[8:],
    ),
    key=("group",),
)
