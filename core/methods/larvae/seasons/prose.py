"""What a report's Methods say of `larvae`."""

from collections.abc import Iterator, Sequence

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
from crabwise.core.common.dates import format_month_day
from crabwise.core.common.text import format_percent
from crabwise.core.larvae import dungeness
from crabwise.core.larvae.coverage import find_thin_seasons
from crabwise.core.larvae.daily_record import LONGEST_SHORT_GAP
from crabwise.core.larvae.hatching import HatchShape
from crabwise.core.larvae.seasons import AS_RECORDED, SeasonSimulation
from crabwise.core.larvae.summaries import ENOUGH_SEASONS, average_cohorts, compare_stations
from crabwise.core.methods.larvae import prose
from crabwise.core.methods.larvae.seasons.coverage_notes import USUAL_PERCENT
from crabwise.core.methods.larvae.seasons.inputs import read_kept_scenarios
from crabwise.core.methods.larvae.seasons.settings import LarvaeSettings
from crabwise.core.methods.larvae.seasons.wording import describe_scenario

AIM = "We set out to simulate the development and survival of larvae (Moloney et al. 1994)."
_HATCHING: dict[HatchShape, str] = {
    "even": "in equal numbers",
    "normal": "in numbers that followed a normal curve peaking midway",
    "early": "in numbers that fell steadily",
    "late": "in numbers that rose steadily",
}


def describe_data(inputs: Inputs[LarvaeSettings], context: ProseContext) -> Iterator[str]:
    rule, depth = inputs.settings.drop_flagged, inputs.settings.depth
    yield from prose.describe_record(inputs.sheets["temperature"], "temperature", rule, depth)
    yield from prose.describe_record(inputs.sheets["salinity"], "salinity", rule, depth)


def _describe_water(
    simulations: Sequence[SeasonSimulation], settings: LarvaeSettings
) -> Iterator[str]:
    records = [record for each in simulations for record in each.station.records.values()]
    yield "We averaged the readings by day."
    if any(record.has_monthly for record in records):
        yield Definition("A monthly salinity stood for every day of its month.")
    if not all(record.observed.all() for record in records):
        yield Definition(
            f"Gaps of up to {LONGEST_SHORT_GAP} days were filled by linear interpolation, and "
            "longer ones with each calendar day's mean over all years, where there was one."
        )
    if settings.constant_salinity is not None and any(
        "salinity" not in each.station.records for each in simulations
    ):
        salinity = format_value(settings.constant_salinity)
        yield Definition(f"Where salinity was not recorded, we took it to be {salinity} ppt.")


def _describe_biology(settings: LarvaeSettings, context: ProseContext) -> Iterator[str]:
    yield (
        "Each day's development and survival depended on that day's temperature and salinity, by "
        "bilinear interpolation in tables of the time and survival from hatching to megalopa, "
        "which were held level beyond their edges."
    )
    yield (
        f"Larvae settled after {format_value(settings.settles_at)} times the development needed "
        "to reach the megalopa, and also died at a natural rate of "
        f"{format_value(settings.mortality)} per day."
    )
    symbols = {
        "settles_at": "the timing of settlement",
        "mortality": "the natural mortality",
        "days_to_megalopa": "the table of times",
    }
    if not settings.survival_is_assumed:
        symbols["survival_to_megalopa"] = "the table of survival"
    yield from context.credit(symbols, prose.PUBLISHED)
    if settings.days_to_megalopa == dungeness.FITTED_DAYS:
        yield (
            "The table of times is Reed's rearing data, adjusted to fit the results of Moloney "
            "et al. (1994) for La Jolla."
        )
    elif settings.days_to_megalopa == dungeness.REED_DAYS:
        yield "The table of times is Reed's rearing data, unaltered."
    if settings.survival_is_assumed:
        yield (
            "The table of survival was assumed, not measured: it encodes only the limits that "
            "Moloney et al. (1994) describe, so survival can be compared among cases but is not "
            "an estimate."
        )


def _describe_scenarios(
    simulations: Sequence[SeasonSimulation], settings: LarvaeSettings
) -> Iterator[str]:
    if (scenario := simulations[0].scenario) != AS_RECORDED:
        yield (
            "The results are for a scenario that departs from the record "
            f"({describe_scenario(scenario)})."
        )
    if settings.mode == "sweep":
        warming = map(
            format_value,
            (settings.sweep_warming_from, settings.sweep_warming_to, settings.sweep_warming_step),
        )
        shifts = map(
            format_value,
            (settings.sweep_shift_from, settings.sweep_shift_to, settings.sweep_shift_step),
        )
        yield (
            "We crossed every warming from {} to {} °C (in steps of {}) with every delay in "
            "hatching from {} to {} days (in steps of {}), and averaged over the seasons that "
            "all of them could use."
        ).format(*warming, *shifts)
    elif kept := [each for each in read_kept_scenarios(settings) if each != scenario]:
        others = "; ".join(map(describe_scenario, kept))
        yield f"Over the seasons that all could use, we compared further scenarios ({others})."


def _describe_seasons(
    simulations: Sequence[SeasonSimulation], settings: LarvaeSettings
) -> Iterator[str]:
    yield (
        "A season, named for the year in which hatching ended, was used if temperature had been "
        f"observed on at least {format_value(settings.coverage_percent)} % of its days; one that "
        "the record cut short was used only at a station with no whole season."
    )
    thin = np.concatenate([each.coverage()[find_thin_seasons(each)] for each in simulations])
    if len(thin):
        yield Detail(
            f"In {len(thin)} of those used, under {USUAL_PERCENT} % had been observed; there we "
            f"filled in a mean of {format_percent(1 - thin.mean())} % of the days, and at most "
            f"{format_percent(1 - thin.min())} %."
        )
    if settings.first_year:
        yield f"We left out the seasons before {settings.first_year}."
    if settings.last_year:
        yield f"We left out the seasons after {settings.last_year}."
    if settings.mode == "sweep":
        return
    years = [each.years[each.used] for each in simulations]
    every = np.concatenate(years)
    span = " to ".join(dict.fromkeys(map(str, (every.min(), every.max()))))
    seasons = format_range(map(len, years))
    each = " at each station" if len(years) > 1 else ""
    yield Detail(f"That gave {seasons} {'season' if seasons == '1' else 'seasons'}{each} ({span}).")
    if max(map(len, years)) > 1:
        yield Definition(
            "Seasons were the replicates for the 95 % confidence intervals (Student's t), which "
            "leave out error in the tables."
        )
    if max(map(len, years)) >= ENOUGH_SEASONS:
        yield Definition(
            f"With {ENOUGH_SEASONS} seasons or more, the intervals were widened for any "
            "correlation between successive seasons."
        )
    if compare_stations([average_cohorts(each, each.used).mean_days for each in simulations]):
        yield Definition(
            "We compared stations by one-way analysis of variance of their seasonal means, with "
            "Student–Newman–Keuls (SNK) tests at p ≤ 0.05."
        )


def describe_procedure(
    simulations: Sequence[SeasonSimulation], settings: LarvaeSettings, context: ProseContext
) -> Iterator[str]:
    start, end = map(format_month_day, (settings.hatch_start, settings.hatch_end))
    yield (
        "Following Moloney et al. (1994), we simulated a cohort of larvae hatching on each day "
        f"from {start} to {end}, {_HATCHING[settings.hatch_shape]}, and followed each until it "
        "settled."
    )
    yield from _describe_water(simulations, settings)
    yield from _describe_biology(settings, context)
    yield NEW_PARAGRAPH
    yield from _describe_scenarios(simulations, settings)
    yield from _describe_seasons(simulations, settings)
    yield (
        "The simulation assumes that larvae lived in the water that the station measured, and "
        "developed and died as the tables say."
    )
