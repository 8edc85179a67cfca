"""The headline of `diet`, and its key estimates."""

from collections.abc import Mapping
from dataclasses import replace
from math import isnan

from crabwise.core.analysis.headlines import compare_groups, format_quantity
from crabwise.core.analysis.result import KeyEstimate
from crabwise.core.analysis.table import Field
from crabwise.core.common.text import count_of, join_words, with_subject
from crabwise.core.methods.predation.diet.inputs import DietFindings
from crabwise.core.methods.predation.diet.settings import DietSettings
from crabwise.core.predation.shares import PreyShare

FACTOR_NAMES = {"year": "year", "size_group": "size group"}
_BY_WEIGHT = Field("percent_weight", "Share of the food by weight", unit="%")
_OCCURRENCE = Field("percent_occurrence", "Share of stomachs with the prey", unit="%")
_BY_YEAR = replace(_BY_WEIGHT, label="Its share by year")
_BY_SIZE = replace(_BY_WEIGHT, label="Its share by size of predator")
_ABSENT = "{prey} was in none of {stomachs}, from {hauls}."
_OCCURS = {
    "all": "{prey} was in {share} of {stomachs}.",
    "food": "{prey} was in {share} of {stomachs} with food.",
}
_SHARE = {
    "all": "It made up {share} of the food by weight.",
    "own_area": "It made up {share} of the food by weight inside the area.",
    "hull": "It made up {share} of the food by weight in the area where it was eaten.",
}


def compared_years(findings: DietFindings) -> dict[str, PreyShare]:
    years = {name or "no year": share for name, share in findings.years.items()}
    return years if len(years) > 1 else {}


def compared_sizes(findings: DietFindings) -> dict[str, PreyShare]:
    sizes = {f"{name} cm": share for name, share in findings.sizes.items()}
    return sizes if len(sizes) > 1 else {}


def answer(findings: DietFindings, settings: DietSettings) -> str:
    overall, prey = findings.overall, with_subject("", join_words(findings.kinds, 3, "or"))
    stomachs = count_of(overall.stomachs, "stomach")
    if not overall.with_prey:
        return _ABSENT.format(prey=prey, stomachs=stomachs, hauls=count_of(overall.hauls, "haul"))
    occurrence = format_quantity(_OCCURRENCE, overall.percent_occurrence)
    sentences = [
        _OCCURS[settings.occurrence_base].format(prey=prey, share=occurrence, stomachs=stomachs)
    ]
    if not isnan(overall.percent_weight.value):
        has_own_area = settings.area and any(diet.area for diet in findings.diets)
        where = "own_area" if has_own_area else "hull" if findings.by_squares else "all"
        share = format_quantity(_BY_WEIGHT, overall.percent_weight, brief=True)
        sentences.append(_SHARE[where].format(share=share))
        for field, groups in (
            (_BY_YEAR, compared_years(findings)),
            (_BY_SIZE, compared_sizes(findings)),
        ):
            if len(shares := {n: s.percent_weight for n, s in _supported(groups).items()}) > 1:
                sentences.append(compare_groups(field, shares))
    return " ".join(sentences)


def key_estimates(findings: DietFindings) -> list[KeyEstimate]:
    """They name the prey, since the headline of a split is made from them alone."""
    prey = join_words(findings.kinds, 3)
    by_weight = replace(_BY_WEIGHT, label=f"Share of {prey} in the food by weight")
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
