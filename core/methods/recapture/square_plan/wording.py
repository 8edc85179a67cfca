"""The sentences of `square-plan`."""

from crabwise.core.common.text import count_of, format_exact, format_percent
from crabwise.core.methods.recapture.square_plan.inputs import Performances
from crabwise.core.recapture.square.simulation import SquareDesign

_PLOTS_DIFFER = (
    "Real plots also differ among themselves, which widens intervals. Take this as the least that "
    "could do."
)


def answer(
    performances: Performances, best: SquareDesign | None, total: int, precision: float
) -> str:
    """`total` is the number of designs to be simulated."""
    if best:
        plots, result = count_of(best.plots, "plot"), performances[best]
        side, hours = format_exact(best.side_m), format_exact(best.hours)
        inseparable = format_percent(round(result.inseparable, 2))
        return (
            f"The smallest design that will do is {plots} with {best.released} animals in each "
            f"square of {side} m, for {hours} h: {best.animals} animals a treatment. Its 95 % "
            f"intervals average {result.mortality_width:.2f} wide for mortality and "
            f"{result.emigration_width:.2f} for emigration, and {inseparable} % of its plots could "
            "not tell them apart alone."
        )
    if len(performances) < total:
        return f"None of the first {len(performances)} of {total} designs is precise enough."
    wanted, narrowest = format_exact(precision), min(each.widest for each in performances.values())
    return f"No design tried reaches intervals {wanted} wide. The best gives {narrowest:.2f}."


def warnings(all_failed: bool) -> list[str]:
    advice = "No design is precise enough. Try more plots, or more animals in each."
    return [_PLOTS_DIFFER, advice] if all_failed else [_PLOTS_DIFFER]
