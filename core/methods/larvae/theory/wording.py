"""The sentences of `larvae-theory`."""

import numpy as np

from crabwise.core.larvae.theory import TheoreticalSettlement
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
