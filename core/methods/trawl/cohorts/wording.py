"""The sentences of `cohorts`."""

from collections.abc import Iterator

import numpy as np

from crabwise.core.analysis.estimates import format_estimate
from crabwise.core.analysis.inputs import SheetData
from crabwise.core.common.text import count_of, format_large, join_words, quote
from crabwise.core.methods.trawl.cohorts.inputs import born_before_closure
from crabwise.core.methods.trawl.cohorts.settings import CohortSettings
from crabwise.core.stats.estimate import Estimate
from crabwise.core.trawl.cohorts import RebuildingRates


def answer(rates: RebuildingRates, peak_age: float, settings: CohortSettings) -> str:
    increase, closure = rates.increase, count_of(settings.closure_years, "year")
    loss = Estimate(-increase.value, increase.se, -increase.high, -increase.low)
    change = format_estimate(increase if increase.value >= 0 else loss, format_large, "t a year")
    if increase.value > 0:
        percent, quota = settings.quota_percent, format_large(rates.quota.value)
        sentences = [
            f"Over {closure}, these year-classes gained {change}.",
            f"A quota of {percent:g} % of that is {quota} t.",
        ]
    elif increase.value == 0:
        sentences = [f"Over {closure}, these year-classes gained {change}, which leaves no quota."]
    else:
        sentences = [f"Over {closure}, these year-classes lost {change}, which leaves no quota."]
    if rates.gain_t_per_km is not None:
        km, gain = rates.advance_km_per_year, format_large(rates.gain_t_per_km)
        sentences.append(f"The front moved {km:.3g} km a year, for {gain} t per km.")
    return " ".join([*sentences, f"A year-class weighs most at age {peak_age:.1f}."])


def warnings(data: SheetData, rates: RebuildingRates, settings: CohortSettings) -> Iterator[str]:
    older = join_words(map(quote, data.names("cohort")[born_before_closure(data, settings)]))
    if older and settings.older == "leave":
        yield f"{older}: born before the closure, and so left out."
    elif older:
        yield f"{older}: born before the closure, and so fished in a way that the model ignores."
    if np.isnan(rates.increase.se):
        yield "Without a standard error for every year-class, there are no intervals."
