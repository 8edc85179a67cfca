"""What a report's Methods say of `square-plan`."""

from collections.abc import Iterator

from crabwise.core.analysis.prose import (
    ProseContext,
    format_value,
    format_values,
)
from crabwise.core.common.text import count_of
from crabwise.core.methods.recapture.square_plan.settings import SquarePlanSettings

AIM = (
    "We set out to plan a square-within-a-square experiment (Etherington et al. 2003) by "
    "simulation."
)


def describe_procedure(
    designs: int, settings: SquarePlanSettings, context: ProseContext
) -> Iterator[str]:
    sides, hours, released, plots = (
        format_values(sorted(set(values)), "or")
        for values in (settings.sides, settings.durations, settings.released, settings.plots)
    )
    yield (
        "We planned a square-within-a-square experiment (Etherington et al. 2003) by simulation, "
        "without field data."
    )
    yield (
        f"We supposed a mortality of {format_value(100 * settings.mortality)} % and an emigration "
        f"of {format_value(100 * settings.emigration)} % in {format_value(settings.hours)} h from "
        f"a square {format_value(settings.side_m)} m on a side, and that "
        f"{format_value(100 * settings.efficiency)} % of the {context.animals} still in a plot "
        "would be recaught."
    )
    yield (
        f"We tried {count_of(designs, 'design')}, in which the side of a square was {sides} m, the "
        f"duration was {hours} h, the number released in each square was {released}, and the "
        f"number of plots was {plots}."
    )
    yield (
        f"Each design was simulated {settings.replicates:,} times, and the plots of each simulated "
        "experiment were pooled to give posterior means and 95 % credible intervals, rescaled to "
        "the time and square for which the rates were supposed."
    )
    yield (
        "A design was precise enough if its intervals for both rates were on average no wider "
        f"than {format_value(settings.precision)} (as a proportion), and we looked for the one "
        f"that needed the fewest {context.animals}, and then the fewest plots."
    )
    yield (
        "The simulation assumes that the supposed rates are right, that all plots share them, and "
        "that death and random movement go on at steady rates; real plots differ, so it gives a "
        "minimum."
    )
