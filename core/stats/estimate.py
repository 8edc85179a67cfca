"""An estimate with its uncertainty: the one form in which the science library returns them."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from typing import Any, Generic, Literal, TypeVar

import numpy as np

from crabwise.core.common.arrays import Floats

V = TypeVar("V", float, Floats)
# How the limits were found. "sd" and "se" are the value ± one of those; the rest cover 95 %.
IntervalKind = Literal[
    "unspecified",
    "normal",
    "t",
    "logit",
    "lognormal",
    "exact",
    "fieller",
    "profile",
    "percentile",
    "credible",
    "sd",
    "se",
]


@dataclass(frozen=True, eq=False, init=False)
class Estimate(Generic[V]):
    """One number, or an array of them. NaN is not estimable, and an infinite limit is no bound."""

    value: V
    se: V
    low: V
    high: V
    kind: IntervalKind

    def __init__(
        self,
        value: V,
        se: V | float = np.nan,
        low: V | float = np.nan,
        high: V | float = np.nan,
        kind: IntervalKind = "unspecified",
    ) -> None:
        shape = np.shape(value)
        for name, part in (("value", value), ("se", se), ("low", low), ("high", high)):
            whole = np.full(shape, part, float) if shape else float(part)
            object.__setattr__(self, name, whole)
        object.__setattr__(self, "kind", kind)

    @staticmethod
    def stack(estimates: "Iterable[Estimate[Any]]") -> "Estimate[Floats]":
        """Estimates of one shape, along a new first axis."""
        items = list(estimates)
        parts = (np.array([each.parts[at] for each in items], float) for at in range(4))
        value, se, low, high = parts
        return Estimate(value, se, low, high, items[0].kind if items else "unspecified")

    @property
    def parts(self) -> tuple[V, V, V, V]:
        return self.value, self.se, self.low, self.high

    def __getitem__(self: "Estimate[Floats]", index: Any) -> "Estimate[Floats]":
        value, se, low, high = (part[index] for part in self.parts)
        return Estimate(value, se, low, high, self.kind)

    def at(self: "Estimate[Floats]", *index: int) -> "Estimate[float]":
        value, se, low, high = (float(part[index]) for part in self.parts)
        return Estimate(value, se, low, high, self.kind)

    def scaled(self, factor: V | float) -> "Estimate[V]":
        """In another unit. `factor` is positive, and has no error of its own."""
        return self.transformed(lambda value: value * factor, factor)

    def transformed(
        self, function: Callable[[Any], Any], derivative: V | float = np.nan
    ) -> "Estimate[V]":
        """f(θ) for a rising f: limits f(low) and f(high), and SE f′(θ)·SE by the delta method."""
        low, high = function(self.low), function(self.high)
        return Estimate(function(self.value), self.se * derivative, low, high, self.kind)

    def clipped(self, least: V | float = -np.inf, most: V | float = np.inf) -> "Estimate[V]":
        """With limits that the quantity can take. The value is left as it is."""
        low, high = np.clip(self.low, least, most), np.clip(self.high, least, most)
        return Estimate(self.value, self.se, low, high, self.kind)
