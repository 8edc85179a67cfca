"""What `larvae` says about its coverage rule: what it keeps out, and what a lower one lets in."""

from collections.abc import Iterator, Sequence

import numpy as np

from crabwise.core.analysis.notes import Note
from crabwise.core.analysis.remedies import Offer, Remedy, ShowSetting
from crabwise.core.common.text import count_of, format_percent
from crabwise.core.larvae.coverage import (
    find_candidate_seasons,
    find_thin_seasons,
    suggest_coverage,
    summarize_coverage,
)
from crabwise.core.larvae.hatching import USUAL_COVERAGE
from crabwise.core.larvae.seasons import SeasonSimulation
from crabwise.core.methods.larvae.seasons.notes import place_of, station_note

USUAL_PERCENT = round(100 * USUAL_COVERAGE)
# A larger share of thin seasons than this could change a station's means.
_MOST_THIN = 0.1

MOST_SKIPPED = station_note(
    "most-seasons-skipped",
    "caution",
    "Only {used} of {seasons} had enough temperatures observed, so the means may not stand for the "
    "whole record.",
    "Most seasons had too few temperatures observed, so the means may not stand for the whole "
    "record.",
)
_FILLING_HIDES = (
    "Filling hides extreme days and makes seasons more alike, so survival may be too high and "
    "intervals too narrow."
)
THIN_SEASONS = station_note(
    "thin-seasons",
    "info",
    f"Under {USUAL_PERCENT} % of the temperatures were observed in {{thin}} of {{seasons}} used. "
    "There, {filled} % of the days were filled in ({long} % in long gaps), and {most} % in the "
    f"worst. {_FILLING_HIDES}",
    f"Seasons with under {USUAL_PERCENT} % of their temperatures observed were used; the table "
    f"“Stations and their seasons” says how much was filled in. {_FILLING_HIDES}",
    Offer(f"Go back to {USUAL_PERCENT} % observed", {"coverage_percent": USUAL_PERCENT}),
)


def format_observed(share: float) -> str:
    """Rounded down, so that 69.9 % is not shown as the 70 % that would have been enough."""
    return f"{np.floor(100 * share + 1e-9):.0f}"


def coverage_remedy(simulations: Sequence[SeasonSimulation]) -> Remedy | None:
    """None if the rule keeps out no season."""
    skipped = [find_candidate_seasons(each) & ~each.used for each in simulations]
    if not any(each.any() for each in skipped):
        return None
    if (percent := suggest_coverage(simulations)) is None:
        return ShowSetting("Change what a season needs", "coverage_percent")
    gained = sum(
        int((seasons & each.is_covered(percent / 100)).sum())
        for each, seasons in zip(simulations, skipped, strict=True)
    )
    label = f"Accept {percent} % observed: {count_of(gained, 'more season')}"
    return Offer(label, {"coverage_percent": percent})


def coverage_notes(simulation: SeasonSimulation) -> Iterator[Note]:
    place, used = place_of(simulation.station), int(simulation.used.sum())
    if 2 * used < (candidates := int(find_candidate_seasons(simulation).sum())):
        seasons = count_of(candidates, "whole season")
        yield MOST_SKIPPED(place, coverage_remedy([simulation]), used=used, seasons=seasons)
    if (is_thin := find_thin_seasons(simulation)).any():
        thin = summarize_coverage(simulation, is_thin)
        yield THIN_SEASONS(
            place,
            thin=thin.seasons,
            seasons=count_of(used, "season"),
            filled=format_percent(1 - thin.observed),
            long=format_percent(thin.long_gaps),
            most=format_percent(1 - thin.least_observed),
        ).as_caution(thin.seasons > _MOST_THIN * used)


def is_patchy(simulations: Sequence[SeasonSimulation]) -> bool:
    return any(note for each in simulations for note in coverage_notes(each))
