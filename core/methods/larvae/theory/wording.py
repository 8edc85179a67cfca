"""The sentences of `larvae-theory`."""

from collections.abc import Iterator

import numpy as np

from crabwise.core.common.text import format_percent
from crabwise.core.larvae.theory import TheoreticalSettlement
from crabwise.core.methods.larvae.theory.settings import LarvaeTheorySettings
from crabwise.core.methods.larvae.wording import format_survival

MORTALITIES = {
    "none": "No mortality",
    "constant": "Constant mortality",
    "following": "Mortality follows temperature",
}


def answer(settlement: TheoreticalSettlement) -> str:
    age, ratio = settlement.age, settlement.rate_ratio
    survival = settlement.survival[list(MORTALITIES).index("constant")]
    low, high = format_survival(survival.min()), format_survival(survival.max())
    if np.ptp(age) < 0.05:
        return (
            f"Every larva takes {age.min():.1f} days, so settlement is hatching delayed. "
            f"With constant mortality, {low} survive."
        )
    return (
        f"Larvae take {age.min():.0f} to {age.max():.0f} days. Changing temperature alone makes "
        f"settlement {ratio.min():.2f} to {ratio.max():.2f} times the hatching rate. "
        f"With constant mortality, {low} to {high} survive."
    )


def warnings(settlement: TheoreticalSettlement, settings: LarvaeTheorySettings) -> Iterator[str]:
    reared = np.array(settings.days_to_megalopa, dtype=float)[:, 0]
    low, high = reared.min(), reared.max()
    if outside := np.mean((settlement.temperature < low) | (settlement.temperature > high)):
        yield (
            f"For {format_percent(outside)} % of the time the temperature is outside the table's "
            f"{low:g} to {high:g} °C. The development rate at its edge was used."
        )
