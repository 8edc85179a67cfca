"""What a report's Methods say of `catch-rate`."""

from collections.abc import Iterator

import numpy as np

from crabwise.core.analysis.inputs import Inputs
from crabwise.core.analysis.prose import (
    Definition,
    ProseContext,
    format_count_of,
    format_value,
)
from crabwise.core.methods.shared.capture_log.animals import read_log
from crabwise.core.methods.shared.capture_log.effort import hauls_from
from crabwise.core.methods.shared.capture_log.hauls import soak_nights
from crabwise.core.methods.shared.capture_log.prose import describe_animals, describe_sampling
from crabwise.core.methods.traps.catch_rate.inputs import CatchSummary
from crabwise.core.methods.traps.catch_rate.settings import CatchRateSettings
from crabwise.core.methods.traps.catch_rate.wording import format_effort
from crabwise.core.recapture.occasions import OccasionRule

AIM = "We set out to estimate the catch per trap-night."


def describe_data(inputs: Inputs[CatchRateSettings], context: ProseContext) -> Iterator[str]:
    data, effort = inputs.sheets["captures"], inputs.sheets["effort"]
    log = read_log(data.columns, OccasionRule("day"))
    every = hauls_from(data, effort, log)
    hauls, animals = every.select(every.gives_rate), np.where(log.repeated, 0, log.number)
    if not len(hauls):
        return
    yield describe_sampling(hauls.day, hauls.site, context)
    count = format_count_of(hauls.traps.sum(), "trap haul")
    nights = format_effort(hauls.trap_nights.sum())
    yield f"The catch was {context.count(hauls.catch(animals).sum())} in {count} ({nights})."
    yield from describe_animals(data, log, context)
    if len(effort):
        yield "Effort came from a separate record of the hauls, including any that caught nothing."
    else:
        yield "Effort came from the log itself, so an empty trap counted only if it was recorded."
    if data.filtered.any():
        yield f"A haul still counted as effort if it caught none of the selected {context.animals}."
    source = effort if len(effort) else data
    if len(source) and np.isnan(soak_nights(source.columns)).all():
        yield "No soak times were recorded, so each haul counted as one night."
    if omitted := every.traps[~every.gives_rate].sum():
        yield f"We left out {format_count_of(omitted, 'haul')} that lacked a count or a soak time."
    if unmatched := np.nansum(animals[every.of_row < 0]):
        yield f"The rates leave out {context.count(unmatched)} that matched no recorded haul."


def describe_procedure(summary: CatchSummary, context: ProseContext) -> Iterator[str]:
    yield (
        "We calculated catch per trap-night as the total catch divided by the total effort, "
        "overall and for each date, month, year, site, trap and sex on record."
    )
    yield (
        "Its 95 % confidence intervals were exact Poisson intervals (Garwood 1936), widened by a "
        "factor based on Pearson's χ² wherever catches were overdispersed."
    )
    yield (
        "Dates were the replicates for that factor, since one day's traps share its tide and "
        "weather; hauls were the replicates for daily rates, and where there were fewer than "
        "three dates."
    )
    if len(summary.periods.months) > 1:
        yield Definition(
            "For months, and for each site through time, the factor was the larger of those from "
            "hauls and from dates, pooled over the periods."
        )
    if not np.isnan(summary.male_share.value):
        yield Definition(
            f"The overall proportion of males counted each sexed {context.animal} at its first "
            "capture. It had an exact binomial interval (Clopper and Pearson 1934), which was "
            "widened if the proportion differed among hauls or dates (χ² test, p < 0.05)."
        )
    yield from map(Definition, _describe_shares(summary, context))
    if summary.sizes:
        yield Definition(
            f"We summarised {context.measure or 'size'} (mm) at first capture, with Student's t "
            "intervals for the means."
        )
    if len(summary.increments.rows):
        yield Definition("Growth was the change in size between an animal's successive captures.")
    yield (
        "The rates assume that catch rises in proportion to soak time, and they follow abundance "
        "only if the traps fished alike throughout; traps may favour some sizes and sexes."
    )


def _describe_shares(summary: CatchSummary, context: ProseContext) -> Iterator[str]:
    if summary.legal_size and "legal_share" in summary.kinds:
        yield (
            f"The proportion of legal size was that of the measured {context.animals} at or above "
            f"{format_value(summary.legal_size)} mm."
        )
        yield from context.credit({"legal_size_mm": "the legal size"})
    if berried := summary.kinds.get("berried_share"):
        yield "The proportion berried was among the females of all sizes."
        if berried.blanks_as_no:
            yield "Where eggs were being recorded, a female with no entry counted as not berried."
    if soft := summary.kinds.get("soft_share"):
        yield (
            f"The proportion soft-shelled was among the {context.animals} whose shell condition "
            "was being recorded."
        )
        if soft.blanks_as_no:
            yield "Where hard shells were never written down, a blank counted as not soft."
    if summary.kinds:
        yield (
            "Proportions of the catch counted every capture, and had exact binomial intervals "
            "(Clopper and Pearson 1934), widened by the design effect if they differed among hauls "
            "or dates (χ² test, p < 0.05)."
        )
