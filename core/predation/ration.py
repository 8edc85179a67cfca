"""What a predator eats in a day, from what is in its stomach."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from crabwise.core.common.arrays import Floats

RATE, WARMING, PREY_SIZE = 0.33, 0.096, -0.36


def daily_ration(
    content_g: ArrayLike,
    prey_weight_g: ArrayLike,
    temperature: ArrayLike,
    *,
    rate: float = RATE,
    warming: float = WARMING,
    prey_size: float = PREY_SIZE,
) -> Floats:
    """Grams a day: rate · e^(warming·T) · w^prey_size · S, as Ursin and others (1985) give for cod.

    S is the mean stomach content, and w the mean weight of one prey item.
    """
    content, weight, degrees = (
        np.asarray(v, float) for v in (content_g, prey_weight_g, temperature)
    )
    grams: Floats = rate * np.exp(warming * degrees) * weight**prey_size * content
    return grams


@dataclass(frozen=True)
class DigestionModel:
    """The constants of `daily_ration`."""

    rate: float
    warming: float
    prey_size: float

    @classmethod
    def elliott_persson(cls, hourly_rate: float, warming: float) -> "DigestionModel":
        """24 · R · S with R = hourly_rate · e^(warming·T), whatever the size of the prey."""
        return cls(24 * hourly_rate, warming, 0.0)
