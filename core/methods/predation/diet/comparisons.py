"""The eaten prey's sizes and sexes, and the water in which it was eaten."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import lru_cache
from itertools import combinations
from typing import Any

import numpy as np
import scipy

from crabwise.core.analysis.inputs import SheetData
from crabwise.core.common.arrays import Floats
from crabwise.core.methods.predation import prey
from crabwise.core.methods.predation.diet.stomachs import Hauls, group_names, size_group
from crabwise.core.stats.intervals import binomial_limits, mean_limits
from crabwise.core.stats.lines import welch_of
from crabwise.core.stats.significance import chi_square_p

SURVEYED = "survey"
_MOST_EXACT = 10_000


@dataclass(frozen=True, eq=False)
class Widths:
    year: float
    # A size group of predators, or SURVEYED.
    source: str
    widths: Floats
    counts: Floats

    @property
    def name(self) -> str:
        source = self.source if self.source in (SURVEYED, "any size") else f"{self.source} cm"
        return f"{prey.year_name(self.year)} {source}".strip()


def widths_of(
    sizes: SheetData,
    survey: SheetData,
    years: Sequence[float],
    breaks: Sequence[float],
    names: Sequence[str],
) -> list[Widths]:
    chosen, group = prey.measured(sizes, names), size_group(sizes["predator_length"], breaks)
    sources = [(name, sizes, chosen & (group == at)) for at, name in enumerate(group_names(breaks))]
    sources.append(("any size", sizes, chosen & np.isnan(sizes["predator_length"])))
    sources.append((SURVEYED, survey, prey.frequencies(survey) > 0))
    return [
        Widths(year, source, data["width"][own], prey.frequencies(data)[own])
        for year in years
        for source, data, rows in sources
        if (own := rows & prey.in_year(data["year"], year)).any()
    ]


@lru_cache(maxsize=1024)
def _kolmogorov(first: bytes, second: bytes) -> tuple[float, float]:
    samples = [np.frombuffer(each).reshape(2, -1) for each in (first, second)]
    sizes = [counts.sum() for _, counts in samples]
    if max(sizes) <= _MOST_EXACT:
        test = scipy.stats.ks_2samp(*(w.repeat(counts.astype(np.int64)) for w, counts in samples))
        return test.statistic, test.pvalue
    widths = np.union1d(samples[0][0], samples[1][0])
    shares = [
        np.bincount(widths.searchsorted(w), c, len(widths)).cumsum() / c.sum() for w, c in samples
    ]
    distance = abs(shares[0] - shares[1]).max()
    return distance, scipy.stats.kstwo.sf(distance, max(round(np.prod(sizes) / np.sum(sizes)), 1))


def size_tests(samples: Sequence[Widths]) -> Iterator[dict[str, Any]]:
    """Within each year, and between the years of each size group."""
    for pair in combinations(samples, 2):
        same_year = prey.year_name(pair[0].year) == prey.year_name(pair[1].year)
        if same_year or pair[0].source == pair[1].source != SURVEYED:
            distance, p = _kolmogorov(
                *(np.array([each.widths, each.counts]).tobytes() for each in pair)
            )
            row: dict[str, Any] = {"d": distance, "p": p}
            for side, each in zip(("first", "second"), pair, strict=True):
                mean = np.average(each.widths, weights=each.counts)
                row |= {side: each.name, f"{side}_n": each.counts.sum(), f"{side}_mean": mean}
            yield row


def sex_ratios(
    sizes: SheetData, survey: SheetData, years: Sequence[float], names: Sequence[str]
) -> Iterator[dict[str, Any]]:
    """By the normal approximation, as in the paper."""
    chosen, sex = prey.measured(sizes, names), prey.sexes(sizes)
    for year in years:
        (females, males), (free_females, free_males) = (
            [
                prey.frequencies(data)[rows & prey.in_year(data["year"], year) & (of == s)].sum()
                for s in ("female", "male")
            ]
            for data, rows, of in ((sizes, chosen, sex), (survey, True, survey["sex"]))
        )
        if not (n := females + males):
            continue
        low, high = binomial_limits(females, n)
        p = chi_square_p((females - males) ** 2 / n, 1)
        row = {
            "year": year,
            "n": n,
            "females": females / n,
            "females_low": low,
            "females_high": high,
        }
        row |= {"p": p, "differs": bool(p <= 0.05)}
        if free := free_females + free_males:
            both = (females + free_females) / (n + free)
            variance = both * (1 - both) * (1 / n + 1 / free)
            row |= {"survey_n": free, "survey_females": free_females / free}
            row["survey_p"] = chi_square_p(
                (females / n - free_females / free) ** 2 / (variance or np.nan), 1
            )
        yield row


def temperatures(hauls: Hauls) -> Iterator[dict[str, Any]]:
    """Each haul counts once."""
    for year, rows in hauls.years.items():
        degrees, eaten = hauls.temperature[rows], hauls.sums["with_prey"][rows].any(axis=1)
        sides = [degrees[own & ~np.isnan(degrees)] for own in (eaten, ~eaten)]
        row: dict[str, Any] = {"year": year}
        for name, values in zip(("eaten", "uneaten"), sides, strict=True):
            ends = (name, f"{name}_low", f"{name}_high")
            row |= dict(zip(ends, mean_limits(values), strict=True)) | {
                f"{name}_hauls": len(values)
            }
        if min(map(len, sides)) > 1:
            row |= welch_of(sides)
        if any(map(len, sides)):
            yield row
