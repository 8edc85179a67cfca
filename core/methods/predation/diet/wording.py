"""The headline of `diet`, and its key estimates."""

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from itertools import pairwise
from math import isnan

from crabwise.core.analysis.headlines import compare_groups, format_quantity
from crabwise.core.analysis.result import KeyEstimate
from crabwise.core.analysis.table import Field
from crabwise.core.common.text import count_of, format_count, join_words, with_subject
from crabwise.core.methods.predation.diet.inputs import DietFindings
from crabwise.core.methods.predation.diet.settings import DietSettings
from crabwise.core.methods.predation.diet.size_inputs import SizeOmission, SizeRelation
from crabwise.core.methods.predation.wording import describe_years
from crabwise.core.predation.occurrence import OccurrenceModel
from crabwise.core.predation.shares import PreyShare
from crabwise.core.stats.estimate import Estimate

FACTOR_NAMES = {"year": "year", "size_group": "size group"}
BY_WEIGHT = Field("percent_weight", "Share of the food by weight", unit="%")
_OCCURRENCE = Field("percent_occurrence", "Share of stomachs with the prey", unit="%")
_BY_YEAR = replace(BY_WEIGHT, label="Its share by year")
_BY_SIZE = replace(BY_WEIGHT, label="Its share by size of predator")
_SLOPE = Field("slope", "Slope", unit="mm")
_TRENDS = {
    "larger": "Larger predators ate larger prey: each cm of length added {slopes}.",
    "smaller": "Larger predators ate smaller prey: each cm of length added {slopes}.",
    "": "Prey size did not clearly change with the predator's: each cm of length added {slopes}.",
}
_ABSENT = "{prey} was in none of {stomachs}, from {hauls}."
_OCCURS = {
    "all": "{prey} was in {share} of {stomachs}.",
    "food": "{prey} was in {share} of {stomachs} with food.",
}
_SHARE = {
    "all": "It made up {share} of the food by weight.",
    "own_area": "It made up {share} of the food by weight inside the area.",
    "some_areas": "It made up {share} of the food by weight, inside the area where one was drawn.",
    "hull": "It made up {share} of the food by weight in the area where it was eaten.",
}
_EACH_OCCURS = {"all": "Of {stomachs}, {shares}.", "food": "Of {stomachs} with food, {shares}."}
_EACH_SHARE = {
    "all": "The share of the food by weight was {shares}.",
    "own_area": "Inside each prey's area, its share of the food by weight was {shares}.",
    "some_areas": "The share of the food by weight was {shares}, inside any area drawn.",
    "hull": "In the area where each was eaten, its share of the food by weight was {shares}.",
}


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
    sentence = _EACH_OCCURS[settings.occurrence_base].format(
        stomachs=count_of(told[0].overall.stomachs, "stomach"),
        shares=list_shares(occurrence, "{share} held {prey}"),
    )
    weights = {name: share.percent_weight for name, share in _supported(found).items()}
    if not weights:
        return sentence
    grounds = {_find_ground(each) for each in told if each.prey.name in weights}
    mixed = "own_area" if grounds <= {"own_area", "hull"} else "some_areas"
    by_weight = _EACH_SHARE[min(grounds) if len(grounds) == 1 else mixed]
    shares = list_shares(weights, "{share} for {prey}", brief=True)
    return f"{sentence} {by_weight.format(shares=shares)}"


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
    sentences = [
        _OCCURS[settings.occurrence_base].format(prey=prey, share=occurrence, stomachs=stomachs)
    ]
    if not isnan(overall.percent_weight.value):
        where = _find_ground(findings)
        share = format_quantity(BY_WEIGHT, overall.percent_weight, brief=True)
        sentences.append(_SHARE[where].format(share=share))
        for field, groups, noun in (
            (_BY_YEAR, compared_years(findings), "year"),
            (_BY_SIZE, compared_sizes(findings), "size group"),
        ):
            shares = {name: each.percent_weight for name, each in _supported(groups).items()}
            if len(shares) > 1:
                sentences.append(compare_groups(field, shares, noun))
    return " ".join(sentences)


def _find_ground(findings: DietFindings) -> str:
    """Which stomachs the share by weight is of, as a key of `_SHARE`."""
    drawn = len(findings.own_areas)
    if findings.by_squares:
        return "own_area" if drawn else "hull"
    return "own_area" if drawn == len(findings.diets) else "some_areas" if drawn else "all"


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


def describe_order(model: OccurrenceModel, factor: str) -> str:
    """`1981 > 1984 ≈ 1985`, from the highest odds down. Levels that have no odds are left out."""
    ratios = [ratio for ratio in model.odds_ratios if ratio.factor == factor]
    wins = Counter(r.level if r.estimate.value > 1 else r.against for r in ratios)
    p = {frozenset((ratio.level, ratio.against)): ratio.p for ratio in ratios}
    levels = sorted(frozenset[str]().union(*p), key=lambda level: (-wins[level], level))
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
    by_weight = replace(BY_WEIGHT, label=f"Share of {prey} in the food by weight")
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
