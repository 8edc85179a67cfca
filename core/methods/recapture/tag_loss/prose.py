"""What a report's Methods say of `tag-loss`."""

from collections.abc import Iterator

import numpy as np

from crabwise.core.analysis.inputs import Inputs
from crabwise.core.analysis.prose import (
    NEW_PARAGRAPH,
    Definition,
    Detail,
    ProseContext,
    format_range,
    format_value,
)
from crabwise.core.common.text import count_of
from crabwise.core.methods.recapture.tag_loss.fits import LossStudy
from crabwise.core.methods.recapture.tag_loss.inputs import read_recaptures
from crabwise.core.methods.recapture.tag_loss.settings import TagLossSettings
from crabwise.core.tagging.growth.pairs import DAYS_IN_YEAR

AIM = "We set out to estimate tag loss from recaptures of animals that were given two tags."


def describe_data(inputs: Inputs[TagLossSettings], context: ProseContext) -> Iterator[str]:
    found = read_recaptures(inputs)
    tags, source = found.tags, found.source
    if source:
        yield f"The log had {context.count(source.sightings.released)} released with two tags."
    if not tags.n:
        return
    yield (
        f"We had recaptures of {count_of(tags.n, f'double-tagged {context.animal}')}: "
        f"{tags.both.sum():,.0f} with both tags and {tags.single.sum():,.0f} with one."
    )
    if source:
        yield f"Each {context.animal} counted once, at its {inputs.settings.recapture} recapture."
        if source.returned:
            yield f"Tags returned by fishers gave {count_of(source.returned, 'recapture')}."
    if tags.is_timed:
        days = format_range(np.round(tags.years * DAYS_IN_YEAR))
        yield f"The time at liberty, in days, was {days}."
    if found.none_left:
        yield f"We left out {context.count(found.none_left)} that had lost both tags."


def describe_procedure(study: LossStudy, context: ProseContext) -> Iterator[str]:
    yield (
        f"We estimated the share of tags lost as b/(b + 2a), where a {context.animals} had both "
        "tags and b had one (Seber 1982), with exact 95 % limits (Clopper and Pearson 1934)."
    )
    if study.fit and study.fit.has_initial_loss:
        yield (
            "We modelled the probability that a tag stayed on for t years as Q = k·exp(−Lt), where "
            "k is the initial retention and L the shedding rate (Beverton and Holt 1957)."
        )
    elif study.fit:
        yield (
            "We modelled the probability that a tag stayed on for t years as Q = exp(−Lt), where L "
            "is the shedding rate and no tags are lost at tagging (Beverton and Holt 1957)."
        )
    if study.fit:
        yield (
            "We fitted this by maximum likelihood, giving a recapture both tags with probability "
            "Q/(2 − Q), and found 95 % intervals by profile likelihood."
        )
    if not np.isnan(study.fit_p):
        yield "We checked the fit with Pearson's χ² over classes of time at liberty."
    yield NEW_PARAGRAPH
    if not np.isnan(study.moult_p):
        yield from _describe_moults(study)
    yield Definition(
        "These estimates assume that the two tags were lost independently and at the same rate, "
        "and that one tag was as likely to be noticed and reported as two."
    )


def _describe_moults(study: LossStudy) -> Iterator[str]:
    if source := study.found.source:
        yield Detail(f"We took growth of over {format_value(source.error, 2)} mm for a moult.")
    yield "We tested whether a moult added to the loss with a one-sided likelihood-ratio test."
    if study.tags.is_timed:
        yield "That test allowed for the time at liberty."
