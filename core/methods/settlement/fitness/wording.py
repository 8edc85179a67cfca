"""The sentences of `fitness`."""

from collections.abc import Iterator

import numpy as np

from crabwise.core.common.text import count_of, format_significant
from crabwise.core.settlement.fitness import SettlerProspects, is_only_local_peak


def answer(prospects: SettlerProspects, best: float, adults: float) -> str:
    settlers = count_of(prospects.settlers, "settler")
    if np.isnan(best):
        peak = f"With {settlers}, fitness has no peak."
    elif best:
        peak = f"With {settlers}, the best patch has {best:.1f} adults."
    else:
        peak = f"With {settlers}, the best patch has no adults."
    percent = format_significant(100 * float(prospects.survival(adults)))
    size = float(prospects.size(adults))
    return f"{peak} Among {adults:g} adults, {percent} % survive to breed, at {size:.2f} mm."


def warnings(prospects: SettlerProspects, best: float) -> Iterator[str]:
    if np.isnan(best):
        settlers = count_of(prospects.settlers, "settler")
        yield (
            f"With {settlers} there is no best density: fitness has no peak before crowding stops "
            "all growth."
        )
    elif best and is_only_local_peak(prospects, best):
        yield (
            "This peak is only a local one. The model gives more fitness still among so many "
            "adults that a settler never grows, because it lets one of any size breed."
        )
