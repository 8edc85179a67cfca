"""The headline of `square-plan`."""

from crabwise.core.analysis.result import KeyEstimate
from crabwise.core.analysis.table import Field
from crabwise.core.common.text import count_of, format_exact, format_significant
from crabwise.core.methods.recapture.square_plan.inputs import Performances
from crabwise.core.recapture.square.simulation import SquareDesign
from crabwise.core.stats.estimate import Estimate


def answer(
    performances: Performances, best: SquareDesign | None, total: int, precision: float
) -> str:
    """`total` is the number of designs to be simulated."""
    if best:
        plots, result = count_of(best.plots, "plot"), performances[best]
        side, hours = format_exact(best.side_m), format_exact(best.hours)
        released = count_of(best.released, "animal")
        mortality = format_significant(result.mortality_width, 2)
        emigration = format_significant(result.emigration_width, 2)
        return (
            f"The smallest design that will do is {plots} with {released} in each square of "
            f"{side} m, for {hours} h: {best.animals:,} animals a treatment. Its 95 % intervals "
            f"average {mortality} wide for mortality and {emigration} for emigration."
        )
    if len(performances) < total:
        return f"None of the first {len(performances)} of {total} designs is precise enough."
    wanted = format_exact(precision)
    narrowest = format_significant(min(each.widest for each in performances.values()))
    return f"No design tried reaches intervals {wanted} wide. The best gives {narrowest}."


def key_estimates(best: SquareDesign) -> list[KeyEstimate]:
    return [
        KeyEstimate(Field("animals", "Release needed", "animals"), Estimate(float(best.animals))),
        KeyEstimate(Field("plots", "Number of plots", "exact"), Estimate(float(best.plots))),
    ]
