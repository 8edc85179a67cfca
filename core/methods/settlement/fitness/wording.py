"""The headline of `fitness`."""

import numpy as np

from crabwise.core.common.text import count_of, format_percent
from crabwise.core.settlement.fitness import SettlerProspects, rate_of_decline


def answer(prospects: SettlerProspects, best: float, adults: float) -> str:
    settlers = count_of(prospects.settlers, "settler")
    if np.isnan(best):
        peak = f"In the model, with {settlers} on a patch, no number of adults is best."
    elif best:
        peak = f"In the model, the best patch for {settlers} has {best:.1f} adults."
    elif rate_of_decline(prospects):
        peak = f"In the model, the best patch for {settlers} has no adults."
    else:
        peak = f"In the model, with {settlers} on a patch, adults make no difference to fitness."
    company = "1 adult" if adults == 1 else f"{adults:g} adults"
    percent, size = format_percent(float(prospects.survival(adults))), float(prospects.size(adults))
    return f"{peak} With {company}, {percent} % of settlers survive to breed, at {size:.2f} mm."
