"""The table and the values of `square-plan`."""

from dataclasses import replace
from typing import Any

from crabwise.core.analysis.table import Field, Table, TableSpec
from crabwise.core.common.text import format_exact
from crabwise.core.methods.recapture.square_plan.inputs import Performances
from crabwise.core.methods.recapture.square_plan.settings import SquarePlanSettings
from crabwise.core.recapture.square.simulation import DesignPerformance, SquareDesign

DESIGN_FIELDS = (
    Field("plots", "Plots", "exact"),
    Field("released", "Animals per square", "exact"),
    Field("side_m", "Side", "exact", "m"),
    Field("hours", "Duration", "exact", "h"),
    Field("animals", "Animals in all", "exact"),
)
DESIGNS = TableSpec(
    "designs",
    "Designs",
    (
        *DESIGN_FIELDS,
        Field("precise", "Precise enough", "flag"),
        Field("mortality_width", "Mortality width", "share"),
        Field("emigration_width", "Emigration width", "share"),
        Field("mortality_bias", "Mortality bias", "share"),
        Field("emigration_bias", "Emigration bias", "share"),
        Field("inseparable", "Plots that cannot tell death from leaving", "share"),
    ),
    key=("plots", "released", "side_m", "hours"),
    caption="Mean width of the 95 % intervals for mortality and emigration in simulated "
    "experiments of each design.",
    report_fields=(
        "plots",
        "released",
        "side_m",
        "hours",
        "animals",
        "mortality_width",
        "emigration_width",
        "precise",
    ),
)

SHORTLIST = replace(
    DESIGNS,
    name="shortlist",
    title="Shortlist",
    caption="The smallest designs that were precise enough or, if none was, the most precise, with "
    "the mean width of their 95 % intervals for mortality and emigration.",
)
_SHORTLISTED = 6


def design_row(
    design: SquareDesign, performance: DesignPerformance, precision: float
) -> dict[str, Any]:
    precise = performance.widest <= precision
    return {**vars(design), "animals": design.animals, "precise": precise, **performance._asdict()}


def designs_table(
    performances: Performances, settings: SquarePlanSettings, spec: TableSpec = DESIGNS
) -> Table:
    hours, side = format_exact(settings.hours), format_exact(settings.side_m)
    return spec.from_rows(
        [design_row(*each, settings.precision) for each in performances.items()],
        f"Means over {settings.replicates} simulations, for rates in {hours} h from a square of "
        f"{side} m.",
    )


def shortlist_table(performances: Performances, settings: SquarePlanSettings) -> Table:
    precise = [design for design, each in performances.items() if each.widest <= settings.precision]
    ranked = precise or sorted(performances, key=lambda design: performances[design].widest)
    shortlist = {design: performances[design] for design in ranked[:_SHORTLISTED]}
    return designs_table(shortlist, settings, SHORTLIST)
