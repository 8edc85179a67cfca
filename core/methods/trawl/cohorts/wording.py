"""The headline of `cohorts`."""

from collections.abc import Iterator

import numpy as np

from crabwise.core.common.text import count_of, format_large, format_percent
from crabwise.core.methods.trawl.cohorts.inputs import HarvestOptions, LeftOut
from crabwise.core.methods.trawl.cohorts.settings import CohortSettings
from crabwise.core.methods.trawl.cohorts.tables import INCREASE, QUOTA
from crabwise.core.methods.trawl.tables import BIOMASS
from crabwise.core.methods.trawl.wording import format_total
from crabwise.core.stats.estimate import Estimate
from crabwise.core.trawl.cohorts import RebuildingRates


def answer(
    rates: RebuildingRates, left_out: LeftOut, options: HarvestOptions, settings: CohortSettings
) -> str:
    sentences = list(_change(rates, settings))
    if left_out.tonnes > 0:
        tonnes, percent = format_large(left_out.tonnes), format_percent(left_out.share)
        sentences.append(f"These year-classes leave out {tonnes} t, or {percent} % of the stock.")
    peak_age = options.main.forecast.projection.peak_age
    sentences.append(f"A year-class weighs most at age {peak_age:.1f}.")
    if options.is_asked:
        end = np.array([float(settings.years_ahead)])
        fished, unfished = (
            format_total(BIOMASS, each.forecast.total(end).at(0), brief=True)
            for each in (options.main, options.every[0])
        )
        sentences.append(
            f"Fishing at {options.main.label} for {count_of(settings.years_ahead, 'year')} would "
            f"leave {fished} of them, against {unfished} with no fishing."
        )
    return " ".join(sentences)


def _change(rates: RebuildingRates, settings: CohortSettings) -> Iterator[str]:
    increase, closure = rates.increase, count_of(settings.closure_years, "year")
    if increase.value < 0:
        loss = Estimate(-increase.value, increase.se, -increase.high, -increase.low)
        change = format_total(INCREASE, loss)
        yield f"Over {closure}, these year-classes lost {change}, which leaves no quota."
        return
    change = format_total(INCREASE, increase)
    if increase.value == 0:
        yield f"Over {closure}, these year-classes gained {change}, which leaves no quota."
        return
    yield f"Over {closure}, these year-classes gained {change}."
    quota = format_total(QUOTA, rates.quota, brief=True)
    yield f"A quota of {settings.quota_percent:g} % of that is {quota}."
    if rates.gain_t_per_km is not None:
        km, gain = rates.advance_km_per_year, format_large(rates.gain_t_per_km)
        yield f"The front moved {km:.3g} km a year, for {gain} t per km."
