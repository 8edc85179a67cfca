"""What a report's Methods say of `movement`."""

from collections.abc import Iterator

import numpy as np

from crabwise.core.analysis.inputs import Inputs
from crabwise.core.analysis.prose import Definition, ProseContext, format_period, format_value
from crabwise.core.common.text import count_of
from crabwise.core.methods.traps.movement.inputs import Movement, read_moves
from crabwise.core.methods.traps.movement.settings import MovementSettings
from crabwise.core.methods.traps.movement.wording import has_sites

AIM = "We set out to measure how far, and which way, tagged animals moved between captures."


def describe_data(inputs: Inputs[MovementSettings], context: ProseContext) -> Iterator[str]:
    records = read_moves(inputs.sheets)
    if not len(moves := records.moves):
        return
    days = np.append(records.released, records.recaught)
    when = "" if np.isnan(days).all() else f", {format_period(days)}"
    count, animals = count_of(len(moves), "move"), context.count(moves.count_animals())
    yield f"The records held {count} by {animals}, each from a release to the next capture{when}."
    if returned := int(records.is_returned.sum()):
        yield f"Fishers reported {returned:,} of the recaptures."
    if records.is_listed.any():
        yield "A capture with no position of its own took that of its trap, or else of its site."
    if 0 < (unplaced := int(np.isnan(moves.km).sum())) < len(moves):
        yield f"The distances leave out {count_of(unplaced, 'move')} that lacked a position."


def describe_procedure(movement: Movement, context: ProseContext) -> Iterator[str]:
    if movement.has_distances:
        yield (
            "We measured each move along the great circle between its two positions, which is the "
            f"least that the {context.animal} can have travelled."
        )
        yield (
            f"The 95 % confidence intervals of means took {context.animals} as the replicates, "
            "since one may move several times; they used Student's t with a cluster-robust "
            "standard error, and an upper limit that was raised where the values were skewed."
        )
    if movement.by_size:
        _, low, high = next(iter(movement.by_size))
        size, width = context.measure or "size", format_value(high - low)
        yield Definition(
            f"We grouped the moves by sex, and by {size} at release in classes of {width} mm."
            if movement.by_sex
            else f"We grouped the moves by {size} at release, in classes of {width} mm."
        )
    if not np.isnan(movement.overall.m_per_day.value):
        yield Definition("Speed was the total distance divided by the total time at liberty.")
    if movement.overall.direction.animals:
        yield Definition(
            f"Moves of at least {format_value(1000 * movement.error_km)} m, the error of the "
            "positions, had a bearing. We calculated the circular mean of the bearings with its "
            "interval (Fisher 1993), and tested for a common direction with Rayleigh's test "
            f"(Zar 1999), reducing the sample size where one {context.animal}'s moves were alike."
        )
    if has_sites(movement):
        yield Definition(
            "The proportions recaptured at each site had exact binomial intervals (Clopper and "
            f"Pearson 1934), widened if some {context.animals} changed site more readily than "
            "others (χ² test, p < 0.05)."
        )
    yield (
        f"The intervals assume that {context.animals} moved independently of each other. "
        "We did not adjust for fishing effort, so the recaptures reflect where people fished as "
        f"well as where the {context.animals} went."
    )
