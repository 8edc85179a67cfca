"""The settings of `elefan`."""

from dataclasses import dataclass, replace
from typing import Any, Literal

from crabwise.core.analysis.setting_kinds import SEED, Choice, Integer, NumberList, Switch
from crabwise.core.analysis.settings import Settings
from crabwise.core.methods.life_history.settings import CLASS_WIDTH, RisingPair

_LONG = {"intervals": (True,)}


@dataclass(frozen=True, kw_only=True)
class _OddInteger(Integer):
    def checked(self, value: Any) -> Any:
        if not (number := super().checked(value)) % 2:
            raise self._refusal(value)
        return number

    def describe(self) -> str:
        return super().describe().replace("a whole", "an odd")


@dataclass(frozen=True, kw_only=True)
class _CurveList(NumberList):
    def checked(self, value: Any) -> tuple[float, ...]:
        if not (numbers := super().checked(value)):
            return ()
        if len(numbers) not in (3, 5):
            raise self._refusal(value)
        l_infinity, k, anchor, amplitude, phase = (*numbers, 0, 0)[:5]
        if not (l_infinity > 0 and 0.02 <= k <= 10 and max(anchor, amplitude, phase) <= 1):
            raise self._refusal(value)
        return numbers

    def describe(self) -> str:
        return "L∞, K from 0.02 to 10, and then the anchor and perhaps C and ts, each from 0 to 1"


class ElefanSettings(Settings):
    class_width = CLASS_WIDTH
    window = _OddInteger(
        label="Window",
        unit="classes",
        default=7,
        low=3,
        high=51,
        help="Each class is set against the mean of so many around it. It should be about as wide "
        "as the youngest mode, from foot to foot.",
        source="It did best in our simulations; FiSAT has 5",
    )
    seasonal = Switch(
        label="Growth has seasons",
        default=False,
        help="Lets growth slow down or stop for part of the year. It needs samples from all "
        "seasons.",
        source="Your choice",
    )
    curve = _CurveList(
        label="Your own curve",
        placeholder="optional: L∞; K; anchor",
        default=(),
        low=0,
        help="L∞; K; and the anchor, the time of year at size 0 as a share of the year; then, for "
        "seasons, C and ts. It is scored in place of a search. Dragging the curve fills this in.",
        source="The search",
    )
    intervals = Switch(
        label="Work out intervals",
        default=False,
        help="Draws the animals again within each date, and searches afresh. It waits for Run.",
        source="Your choice",
    )
    replicates = Integer(
        label="Resamples",
        default=200,
        low=5,
        high=5000,
        when=_LONG,
        help="More give steadier limits.",
        source="A few seconds, without seasons",
    )
    l_infinity_range = RisingPair(
        label="Search L∞ between",
        placeholder="optional: low to high",
        unit="mm",
        low=0.001,
        high=1e5,
        help="Blank searches from 0.85 to 1.25 times the size of the largest animals, and "
        "down to 0.6 times if a curve there is clearly better.",
        source="From the data",
    )
    k_range = RisingPair(
        label="Search K between",
        unit="per year",
        default=(0.1, 4),
        low=0.02,
        high=10,
        help="A very slow curve has so many cohorts that it hits peaks by chance. Raise the lower "
        "end if you know that they grow faster.",
        source="From king crabs to shrimps",
    )
    samples = Choice[Literal["auto", "date", "month"]](
        label="One sample is",
        default="auto",
        options={"auto": "As suits the data", "date": "A date", "month": "A month"},
        help="Dates are pooled by month if they are many and have few animals each.",
        source="From the data",
    )
    seed = replace(SEED, help=f"For the search and the resamples. {SEED.help}")

    def is_long(self, _rows: int) -> bool:
        return self.intervals and not self.curve
