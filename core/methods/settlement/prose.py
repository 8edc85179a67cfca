"""What a report's Methods say of counts of settlers, and of the model of a settler's life."""

from collections.abc import Iterator

import numpy as np

from crabwise.core.analysis.inputs import SheetData
from crabwise.core.analysis.prose import (
    ProseContext,
    format_count_of,
    format_range,
    format_value,
)
from crabwise.core.common.text import count_of
from crabwise.core.methods.settlement.inputs import is_control
from crabwise.core.methods.settlement.settings import HabitatSettings, LifeSettings
from crabwise.core.methods.shared.species_presets import PORCELAIN_CRAB

PUBLISHED = {PORCELAIN_CRAB.latin: "Donahue 2006"}
_SYMBOLS = {
    "l0": "the size at settlement",
    "kappa": "κ",
    "gamma": "γ",
    "delta": "δ",
    "a_adult": "a₀",
    "a_settler": "a₁",
    "beta_length": "βL",
}


def describe_counts(counts: SheetData, adds_colonisers: bool) -> Iterator[str]:
    rows = ~is_control(counts)
    if not rows.any():
        return
    pulses = len(set(counts["pulse"][rows]))
    source = f" from {pulses} settlement pulses" if pulses > 1 else ""
    yield (
        f"The data were {count_of(int(rows.sum()), 'count')} of settlers{source}, with "
        f"{format_count_of(counts['settlers'][rows].sum(), 'settler')} in all."
    )
    adults, colonisers = counts["adults"][rows], counts["colonisers"][rows]
    recorded, known = (
        f"The recorded density of adults was {format_range(adults)}",
        ~np.isnan(colonisers),
    )
    if not known.any():
        yield f"{recorded}."
    elif adds_colonisers:
        total = format_range((adults + colonisers)[known])
        yield f"{recorded}, and {total} with the colonisers, which were counted as adults."
    else:
        yield f"{recorded}, and that of colonisers {format_range(colonisers[known])}."


def describe_life(life: LifeSettings, has_shelter: bool, context: ProseContext) -> Iterator[str]:
    """`has_shelter` says that adults shelter settlers, in at least one of the cases modelled."""
    yield (
        f"A settler began at a size L of {format_value(life.l0)} mm and, on a patch with N adults "
        "and S settlers, grew by κ − γ(N + wS) − δL mm a day, never shrinking."
    )
    yield (
        f"Habitat quality κ was {format_value(life.kappa)} mm a day, competition γ was "
        f"{format_value(life.gamma)} mm a day for each adult, and the slowing of growth δ was "
        f"{format_value(life.delta)} per day."
    )
    rate = "a₀ + a₁ exp(−βR·N/S − βL·L)" if has_shelter else "a₀ + a₁ exp(−βL·L)"
    yield (
        f"Predators attacked it at the rate {rate}, where the risk at any size was a₀ = "
        f"{format_value(life.a_adult)} per day, and a further risk a₁ = "
        f"{format_value(life.a_settler)} per day was outgrown at βL = "
        f"{format_value(life.beta_length)} per mm."
    )
    if has_shelter:
        yield (
            "Shelter by adults (an Allee effect) had the strength βR = "
            f"{format_value(life.beta_ratio)}."
        )
    else:
        yield "Adults gave no shelter."
    yield from context.credit(_SYMBOLS | ({"beta_ratio": "βR"} if has_shelter else {}), PUBLISHED)
    yield (
        f"We assumed that a settler first bred after {format_count_of(life.days, 'day')}, that it "
        f"competed as w = {format_count_of(life.settler_weight, 'adult')}, and that its eggs were "
        "proportional to the cube of its size."
    )


def describe_patches(patches: SheetData, habitat: HabitatSettings) -> str:
    if len(patches) == 1:
        return f"The habitat was one patch, with {format_count_of(patches['adults'][0], 'adult')}."
    if len(patches):
        return (
            f"The habitat was {len(patches):,} patches with the numbers of adults that we gave "
            f"({format_range(patches['adults'])})."
        )
    return (
        f"The habitat was {habitat.patches:,} simulated patches, whose adults were drawn from a "
        f"gamma distribution (shape {format_value(habitat.adults_shape)}, scale "
        f"{format_value(habitat.adults_scale)})."
    )
