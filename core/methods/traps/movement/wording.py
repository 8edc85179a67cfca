"""The headline of `movement`."""

from collections.abc import Iterator

import numpy as np

from crabwise.core.analysis.estimates import format_estimate
from crabwise.core.analysis.headlines import format_quantity
from crabwise.core.analysis.result import KeyEstimate
from crabwise.core.common.text import count_of, format_count, format_large
from crabwise.core.methods.shared.capture_log.sheets import SEXES
from crabwise.core.methods.traps.movement.inputs import Movement
from crabwise.core.methods.traps.movement.tables import CHANGED_SITE, MEAN_KM
from crabwise.core.stats.estimate import Estimate
from crabwise.core.tagging.directions import MeanDirection

_POINTS = ("north", "north-east", "east", "south-east", "south", "south-west", "west", "north-west")


def key_estimates(movement: Movement) -> list[KeyEstimate]:
    found = [KeyEstimate(MEAN_KM, movement.overall.mean_km)] * movement.has_distances
    return found + [KeyEstimate(CHANGED_SITE, movement.sites.changed_site)] * has_sites(movement)


def has_sites(movement: Movement) -> bool:
    """With one site, no animal could have been caught at another."""
    return len({*movement.sites.from_site, *movement.sites.to_site}) > 1


def format_distance(km: float) -> str:
    return f"{format_large(km)} km" if km >= 1 else f"{format_count(1000 * km)} m"


def answer(movement: Movement) -> str:
    sentences = list(_describe_distances(movement)) if movement.has_distances else []
    if has_sites(movement):
        sites = movement.sites
        share = format_quantity(CHANGED_SITE, sites.changed_site, brief=bool(sentences))
        count = count_of(int(sites.moves.sum()), "recapture")
        sentences.append(
            f"Of {count} at the named sites, {share} were away from the site of release."
        )
    return " ".join(sentences)


def _describe_distances(movement: Movement) -> Iterator[str]:
    overall = movement.overall
    scale, unit = (1000, "m") if overall.mean_km.value < 0.5 else (1, "km")

    def word(mean: Estimate[float], brief: bool) -> str:
        if np.isnan(mean.low):
            return f"{format_large(scale * mean.value)} {unit}"
        return format_estimate(mean.scaled(scale), format_large, unit, brief=brief)

    distance, animals = word(overall.mean_km, False), count_of(overall.animals, "tagged animal")
    moves = count_of(overall.moves, "move")
    yield f"In {moves} by {animals}, the mean distance from release to recapture was {distance}."
    if not np.isnan(days := overall.median_days):
        yield f"The median time at liberty was {count_of(round(days), 'day')}."
    means = [each.mean_km for sex, each in movement.by_sex.items() if sex in SEXES]
    if len(means) == len(SEXES) and not any(np.isnan(mean.low) for mean in means):
        yield f"Males moved {word(means[0], True)} and females {word(means[1], True)}."
    directions = {sex: each.direction for sex, each in movement.by_sex.items() if sex in SEXES}
    clear = [sex for sex, direction in directions.items() if direction.is_clear]
    if len(directions) == len(SEXES) and clear:
        # A mean over both would lend one sex's heading to the other.
        yield from (
            f"{sex.capitalize()}s headed {_name_heading(directions[sex])}." for sex in clear
        )
    elif overall.direction.is_clear:
        yield f"The mean heading was {_name_heading(overall.direction)}."
    elif overall.direction.animals:
        yield "No common direction could be shown."


def _name_heading(direction: MeanDirection) -> str:
    bearing = direction.bearing
    mean, low, high = (round(each) % 360 for each in (bearing.value, bearing.low, bearing.high))
    point = _POINTS[round(bearing.value / 45) % len(_POINTS)]
    return f"{point}, at {mean}° ({low}° to {high}°)"
