"""From the log and the effort sheet of `catch-rate` to its hauls, and what they caught."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from crabwise.core.analysis.inputs import SheetData
from crabwise.core.common.arrays import Array, Floats
from crabwise.core.common.steps import Progress, Steps
from crabwise.core.methods.shared.capture_log.animals import read_log, whole_tags, with_other_trips
from crabwise.core.methods.shared.capture_log.sheets import SEXES
from crabwise.core.methods.shared.label_order import sort_labels
from crabwise.core.methods.traps.catch_rate.composition import (
    CatchSizes,
    KindCounts,
    count_kinds,
    measure_catch,
)
from crabwise.core.methods.traps.catch_rate.periods import Periods, summarise_periods
from crabwise.core.recapture.catch_rates import (
    CatchRate,
    SoakEffect,
    daily_rates,
    find_saturation,
    pooled_rate,
    pooled_rates,
)
from crabwise.core.recapture.hauls import TrapHauls
from crabwise.core.recapture.occasions import OccasionRule
from crabwise.core.recapture.sizes import GrowthIncrements, SizeSample, growth_increments
from crabwise.core.recapture.tags import CaptureLog
from crabwise.core.stats.cluster_samples import clustered_share, design_effect
from crabwise.core.stats.estimate import Estimate
from crabwise.core.stats.groups import group_sums
from crabwise.core.stats.significance import binomial_p


@dataclass(frozen=True, eq=False)
class LabelledRates:
    labels: list[str]
    rates: CatchRate[Floats]

    @classmethod
    def stack(cls, rates: Mapping[str, CatchRate[float]]) -> "LabelledRates":
        totals = np.array([(r.catch, r.trap_nights, r.hauls) for r in rates.values()])
        rate = Estimate.stack(each.rate for each in rates.values())
        return cls(list(rates), CatchRate(rate, *totals.reshape(-1, 3).T))

    def __len__(self) -> int:
        return len(self.labels)


@dataclass(frozen=True, eq=False)
class CatchSummary:
    overall: CatchRate[float]
    catch_by_haul: Floats
    saturation: SoakEffect | None
    days: Floats
    by_day: CatchRate[Floats]
    male_share_by_day: Estimate[Floats]
    by_site: LabelledRates
    by_trap: LabelledRates
    by_sex: dict[str, CatchRate[float]]
    # These three count each animal at its first capture. Sizes are by sex.
    male_share: Estimate[float]
    sex_ratio_p: float
    sizes: dict[str, SizeSample]
    # How many times the binomial variance the share of males has.
    sex_design_effect: float
    # Animals tagged and released.
    tagged: int
    recaptures: int
    increments: GrowthIncrements
    # The tag and the day of each increment's recapture.
    increment_tags: Array
    increment_days: Floats
    # The kinds of animal whose share of the catch is known, by the names of their fields.
    kinds: dict[str, KindCounts]
    shares: dict[str, Estimate[float]]
    legal_size: float | None
    periods: Periods
    catch_sizes: CatchSizes


def summarise_catch(
    data: SheetData, log: CaptureLog, hauls: TrapHauls, legal_size: float | None
) -> Steps[CatchSummary]:
    """From hauls that all give a rate."""
    sexes = {sex: data["sex"] == sex for sex in SEXES} | {"unknown": ~np.isin(data["sex"], SEXES)}
    animals = np.where(log.repeated, 0, log.number)
    catch = hauls.catch(animals)
    catch_of = {sex: hauls.catch(animals * rows) for sex, rows in sexes.items()}
    days, day = np.unique(hauls.day, return_inverse=True)
    # Where a filter or a split has picked one sex, there is no ratio to speak of.
    has_ratio = "sex" not in dict(data.filtered_by) or all(sexes[sex].any() for sex in SEXES)
    daily_males, daily_females = (group_sums(day, catch_of[sex] * has_ratio) for sex in SEXES)

    # An animal that comes back must not count twice in the sex ratio or the sizes.
    is_first = ~log.recaptured & (log.number > 0)
    males, females = (log.number[is_first & sexes[sex]].sum() * has_ratio for sex in SEXES)
    first_males, first_females = (
        hauls.catch(np.where(is_first & sexes[sex], log.number, 0)) for sex in SEXES
    )
    effect = max(
        design_effect(first_males, first_females),
        design_effect(group_sums(day, first_males), group_sums(day, first_females)),
    )
    daily_effect = design_effect(catch_of["male"], catch_of["female"], day)
    measured = {sex: is_first & rows & ~np.isnan(data["size"]) for sex, rows in sexes.items()}
    increments = growth_increments(log, data["size"])
    kinds, whole = count_kinds(data, animals, hauls, legal_size), np.zeros(len(hauls), np.int64)
    yield Progress(0.3)
    every = read_log(with_other_trips(data), OccasionRule("day")) if data.filtered.any() else log
    was_tagged = every.recaptured[: len(data)]
    yield Progress(0.4)
    by_site, by_trap = (_rates_by_label(hauls, catch, each) for each in (hauls.site, hauls.trap))
    yield Progress(0.6)
    periods = summarise_periods(hauls, catch, kinds)
    yield Progress(0.8)
    return CatchSummary(
        overall=pooled_rate(hauls, catch),
        catch_by_haul=catch,
        saturation=find_saturation(hauls, catch),
        days=days,
        by_day=daily_rates(hauls, catch, day),
        male_share_by_day=clustered_share(daily_males, daily_females, daily_effect),
        by_site=by_site,
        by_trap=by_trap,
        by_sex={sex: pooled_rate(hauls, part) for sex, part in catch_of.items() if part.any()},
        male_share=clustered_share(males, females, effect),
        sex_design_effect=effect,
        sex_ratio_p=float(binomial_p(males / effect, females / effect))
        if males + females
        else np.nan,
        sizes={
            sex: SizeSample(data["size"][rows], log.number[rows])
            for sex, rows in measured.items()
            if rows.any()
        },
        tagged=int((log.tagged & ~was_tagged & ~log.removed).sum()),
        recaptures=int((was_tagged & ~log.repeated).sum()),
        increments=increments,
        increment_tags=whole_tags(data.columns)[increments.rows],
        increment_days=log.day[increments.rows],
        kinds=kinds,
        shares={name: each.shares(hauls, whole).at(0) for name, each in kinds.items()},
        legal_size=legal_size,
        periods=periods,
        catch_sizes=measure_catch(data, animals, hauls),
    )


def _rates_by_label(hauls: TrapHauls, catch: Floats, labels: Array) -> LabelledRates:
    if not (labels != "").any():
        return LabelledRates.stack({})
    names, group = sort_labels(labels)
    return LabelledRates(names, pooled_rates(hauls, catch, group))
