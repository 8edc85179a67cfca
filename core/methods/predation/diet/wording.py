"""The headline of `diet`, and its key estimates."""

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from itertools import pairwise
from math import isnan

import numpy as np

from crabwise.core.analysis.headlines import compare_groups, format_quantity
from crabwise.core.analysis.result import KeyEstimate
from crabwise.core.analysis.table import Field
from crabwise.core.common.text import count_of, format_count, join_words, with_subject
from crabwise.core.methods.predation.diet.inputs import DietFindings
from crabwise.core.methods.predation.diet.settings import DietSettings
from crabwise.core.methods.predation.diet.size_inputs import SizeOmission, SizeRelation
from crabwise.core.methods.predation.wording import describe_years
from crabwise.core.predation.occurrence import OccurrenceModel
from crabwise.core.predation.shares import ENOUGH_HAULS, PreyShare
from crabwise.core.predation.stomachs import StomachHauls
from crabwise.core.predation.whole_diet import pool_share
from crabwise.core.stats.estimate import Estimate

FACTOR_NAMES = {"year": "year", "size_group": "size group"}
BY_WEIGHT = Field("percent_weight", "Share of the food by weight", unit="%")
_OCCURRENCE = Field("percent_occurrence", "Share of stomachs with the prey", unit="%")
_BY_YEAR = replace(BY_WEIGHT, label="By year, that share")
_BY_SIZE = replace(BY_WEIGHT, label="By size of predator, that share")
_SLOPE = Field("slope", "Slope", unit="mm")
_TRENDS = {
    "larger": "Larger predators ate larger prey: each cm of length added {slopes}.",
    "smaller": "Larger predators ate smaller prey: each cm of length added {slopes}.",
    "": "Prey size did not clearly change with the predator's: each cm of length added {slopes}.",
}
_ABSENT = "{prey} was in none of {stomachs}, from {hauls}."
_STOMACHS = {"all": "{stomachs}", "food": "{stomachs} with food"}
_OCCURS = "{prey} was in {occurrence} of {stomachs}."
_OCCURS_AND_WEIGHS = (
    "{prey} was in {occurrence} of {stomachs}, and made up {share} of all their food by weight."
)
_EACH_OCCURS = "Of {stomachs}, {shares}."
_EACH_WEIGHS = "The share of all their food by weight was {shares}."
_SHARE = {
    "own_area": "Inside the area, it made up {share} of the food by weight.",
    "some_areas": "Inside the area where one was drawn, it made up {share} of the food by weight.",
    "own_squares": "Inside the area, its mean share over 20-mile squares was {share}.",
    "hull": "In the area where it was eaten, its mean share over 20-mile squares was {share}.",
}
_EACH_SHARE = {
    "own_area": "Inside each prey's area, its share of the food by weight was {shares}.",
    "some_areas": "Inside any area drawn, the share of the food by weight was {shares}.",
    "own_squares": "Inside each prey's area, its mean share over 20-mile squares was {shares}.",
    "hull": "In the area where each was eaten, its mean share over 20-mile squares was {shares}.",
}
_NOT_AS_WHOLE_DIET = "It differs from the share in the whole diet, which pools every stomach."
# For the tables and the figure.
_BY_WEIGHT_IS = {
    "all": "The share by weight pools all the stomachs.",
    "own_area": f"The share by weight pools the stomachs inside the area. {_NOT_AS_WHOLE_DIET}",
    "some_areas": "The share by weight pools the stomachs, inside the area where one was drawn. "
    f"{_NOT_AS_WHOLE_DIET}",
    "own_squares": "The share by weight is the mean over 20-mile squares inside the area. "
    f"{_NOT_AS_WHOLE_DIET}",
    "hull": "The share by weight is the mean over 20-mile squares in the area where the prey was "
    f"eaten. {_NOT_AS_WHOLE_DIET}",
}
_WHERE = "It was eaten at {eaten} of {hauls}, mostly from {west} to {east} and {south} to {north}."
# Each limit leaves out this share of the hauls with the prey, so that a stray does not set it.
_OUTSIDE = 0.05


def compared_years(findings: DietFindings) -> dict[str, PreyShare]:
    years = {name or "no year": share for name, share in findings.years.items()}
    return years if len(years) > 1 else {}


def compared_sizes(findings: DietFindings) -> dict[str, PreyShare]:
    sizes = {f"{name} cm": share for name, share in findings.sizes.items()}
    return sizes if len(sizes) > 1 else {}


def answer(every: Sequence[DietFindings], settings: DietSettings) -> str:
    """Of several prey, it leaves out those that a note says are too rare to estimate."""
    told = [each for each in every if each.overall.support != "too_few"]
    if len(every) == 1 or not told:
        return _describe_prey(every[0], settings)
    found = {each.prey.name: each.overall for each in told}
    occurrence = {name: share.percent_occurrence for name, share in found.items()}
    sentences = [
        _EACH_OCCURS.format(
            stomachs=_count_stomachs(told[0], settings),
            shares=list_shares(occurrence, "{share} held {prey}"),
        )
    ]
    if weighed := [each for each in told if each.prey.name in _supported(found)]:
        pooled = {each.prey.name: _share_of_all_food(each) for each in weighed}
        shares = list_shares(pooled, "{share} for {prey}", brief=True)
        sentences.append(_EACH_WEIGHS.format(shares=shares))
        if (ground := _find_common_ground(weighed)) != "all":
            weights = {each.prey.name: each.overall.percent_weight for each in weighed}
            shares = list_shares(weights, "{share} for {prey}", brief=True)
            sentences.append(_EACH_SHARE[ground].format(shares=shares))
    return " ".join(sentences)


def _count_stomachs(findings: DietFindings, settings: DietSettings) -> str:
    stomachs = count_of(findings.overall.stomachs, "stomach")
    return _STOMACHS[settings.occurrence_base].format(stomachs=stomachs)


def _share_of_all_food(findings: DietFindings) -> Estimate[float]:
    if _find_ground(findings) == "all":
        return findings.overall.percent_weight
    return pool_share(findings.hauls.totals)


def list_shares(shares: Mapping[str, Estimate[float]], form: str, brief: bool = False) -> str:
    """Percentages by prey. Only the first says that its limits are a 95 % interval."""
    return join_words(
        (
            form.format(share=format_quantity(BY_WEIGHT, share, brief=brief or at > 0), prey=prey)
            for at, (prey, share) in enumerate(shares.items())
        ),
        most=8,
    )


def _describe_prey(findings: DietFindings, settings: DietSettings) -> str:
    overall, prey = findings.overall, with_subject("", join_words(findings.prey.kinds, 3, "or"))
    stomachs = count_of(overall.stomachs, "stomach")
    if not overall.with_prey:
        return _ABSENT.format(prey=prey, stomachs=stomachs, hauls=count_of(overall.hauls, "haul"))
    occurrence = format_quantity(_OCCURRENCE, overall.percent_occurrence)
    of_all = _share_of_all_food(findings)
    sentences = [
        (_OCCURS if isnan(of_all.value) else _OCCURS_AND_WEIGHS).format(
            prey=prey,
            occurrence=occurrence,
            stomachs=_count_stomachs(findings, settings),
            share=format_quantity(BY_WEIGHT, of_all, brief=True),
        ),
        *_describe_place(findings.hauls),
    ]
    if not isnan(overall.percent_weight.value):
        if (ground := _find_ground(findings)) != "all":
            share = format_quantity(BY_WEIGHT, overall.percent_weight, brief=True)
            sentences.append(_SHARE[ground].format(share=share))
        for field, groups, noun in (
            (_BY_YEAR, compared_years(findings), "year"),
            (_BY_SIZE, compared_sizes(findings), "size group"),
        ):
            shares = {name: each.percent_weight for name, each in _supported(groups).items()}
            if len(shares) > 1:
                sentences.append(compare_groups(field, shares, noun))
    return " ".join(sentences)


def _describe_place(every_haul: StomachHauls) -> Iterator[str]:
    hauls = every_haul.select(every_haul.has_position)
    if len(points := hauls.points[hauls.has_prey]) < ENOUGH_HAULS:
        return
    (west, south), (east, north) = np.quantile(points, [_OUTSIDE, 1 - _OUTSIDE], axis=0).tolist()
    if span := min(east - west, north - south):
        # Enough decimals to tell the limits apart, even within one bay.
        decimals = int(np.clip(np.ceil(1 - np.log10(span)), 1, 4))
        yield _WHERE.format(
            eaten=f"{len(points):,}",
            hauls=count_of(len(hauls.year), "haul"),
            west=_format_degrees(west, "EW", decimals),
            east=_format_degrees(east, "EW", decimals),
            south=_format_degrees(south, "NS", decimals),
            north=_format_degrees(north, "NS", decimals),
        )


def _format_degrees(degrees: float, letters: str, decimals: int) -> str:
    """Longitudes may have run on across 180°."""
    degrees = (degrees + 180) % 360 - 180
    return f"{abs(degrees):.{decimals}f}°{letters[degrees < 0]}"


def _find_ground(findings: DietFindings) -> str:
    """Which stomachs the share by weight is of, and how averaged, as a key of `_BY_WEIGHT_IS`."""
    drawn = len(findings.own_areas)
    if findings.by_squares:
        return "own_squares" if drawn else "hull"
    return "own_area" if drawn == len(findings.diets) else "some_areas" if drawn else "all"


def _find_common_ground(every: Sequence[DietFindings]) -> str:
    grounds = set(map(_find_ground, every))
    if len(grounds) == 1:
        return min(grounds)
    return "own_squares" if grounds == {"own_squares", "hull"} else "some_areas"


def define_share(every: Sequence[DietFindings]) -> str:
    """What “By weight” is, for a note or a caption."""
    return _BY_WEIGHT_IS[_find_common_ground(every)]


def describe_relations(relations: Sequence[SizeRelation]) -> Iterator[str]:
    """Whether larger predators ate larger prey. A slope without an interval cannot say."""
    slopes: dict[str, list[str]] = {}
    for each in relations:
        if not isnan(each.slope.low):
            trend = "larger" if each.slope.low > 0 else "smaller" if each.slope.high < 0 else ""
            slope = format_quantity(_SLOPE, each.slope, brief=True)
            slopes.setdefault(trend, []).append(f"{slope} for {each.prey}")
    for trend, own in slopes.items():
        yield _TRENDS[trend].format(slopes=join_words(own, 3))


def describe_omission(omission: SizeOmission, verb: str) -> Iterator[str]:
    """`verb` gives the tense: "are" or "were"."""
    measured = f"Of {format_count(omission.measured)} measured {omission.prey},"
    if omission.of_other_years:
        yield (
            f"{measured} {format_count(omission.of_other_years)} {verb} left out of the sizes, "
            f"sexes and line against predator size, for lack of "
            f"stomachs{describe_years(omission.years)}."
        )
    if omission.of_no_group:
        yield (
            f"{'A further' if omission.of_other_years else measured} "
            f"{format_count(omission.of_no_group)} {verb} left out of the line against predator "
            "size, as from predators in no size group."
        )


def rank_levels(model: OccurrenceModel, factor: str) -> list[str]:
    """From the highest odds down. Levels that have no odds are left out."""
    ratios = [ratio for ratio in model.odds_ratios if ratio.factor == factor]
    wins = Counter(r.level if r.estimate.value > 1 else r.against for r in ratios)
    levels = {level for ratio in ratios for level in (ratio.level, ratio.against)}
    return sorted(levels, key=lambda level: (-wins[level], level))


def describe_order(model: OccurrenceModel, factor: str) -> str:
    """`1981 > 1984 ≈ 1985`."""
    p = {frozenset((r.level, r.against)): r.p for r in model.odds_ratios if r.factor == factor}
    levels = rank_levels(model, factor)
    signs = (">" if p[frozenset(pair)] < 0.05 else "≈" for pair in pairwise(levels))
    return " ".join([*levels[:1], *(f"{s} {n}" for s, n in zip(signs, levels[1:], strict=True))])


def key_estimates(every: Sequence[DietFindings]) -> list[KeyEstimate]:
    """They name the prey, since the headline of a split is made from them alone."""
    if len(every) > 1:
        overall = {each.prey.name: each.overall for each in every}
        shares = _supported(overall).items()
        return [
            *(KeyEstimate(BY_WEIGHT, share.percent_weight, prey) for prey, share in shares),
            *(KeyEstimate(_OCCURRENCE, share.percent_occurrence, prey) for prey, share in shares),
        ]
    findings = every[0]
    prey = join_words(findings.prey.kinds, 3)
    label = (
        "Mean share of {prey} by weight in its area"
        if findings.by_squares
        else "Share of {prey} in the food by weight"
    )
    by_weight = replace(BY_WEIGHT, label=label.format(prey=prey))
    groups = _supported(compared_years(findings) | compared_sizes(findings))
    return [
        KeyEstimate(by_weight, findings.overall.percent_weight),
        KeyEstimate(_OCCURRENCE, findings.overall.percent_occurrence),
        *(KeyEstimate(by_weight, share.percent_weight, name) for name, share in groups.items()),
    ]


def _supported(shares: Mapping[str, PreyShare]) -> dict[str, PreyShare]:
    return {
        name: share
        for name, share in shares.items()
        if share.support in ("few", "enough") and not isnan(share.percent_weight.value)
    }
