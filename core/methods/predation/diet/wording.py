"""The sentences of `diet`."""

from collections.abc import Iterator

import numpy as np

from crabwise.core.analysis.inputs import SheetData
from crabwise.core.analysis.table import Table
from crabwise.core.common.text import count_of, join_words
from crabwise.core.methods.predation.diet.settings import COD_A, COD_B, DietSettings
from crabwise.core.methods.predation.wording import format_amount, format_year
from crabwise.core.predation.occurrence import OccurrenceModel
from crabwise.core.predation.stomachs import StomachHauls, StomachTally

FACTOR_NAMES = {"year": "year", "size_group": "size group"}


def answer(diet: Table, occurrence: OccurrenceModel, prey: str) -> str:
    hits, stomachs = diet.columns["with_prey"].sum(), diet.columns["stomachs"].sum()
    sentences = [f"{prey} is in {hits:.0f} of {stomachs:.0f} stomachs."]
    if hits and not np.isnan(diet.columns["percent_weight"]).all():
        sentences.append(_describe_share(diet))
        match [FACTOR_NAMES[step.factor] for step in occurrence.entered]:
            case [factor]:
                sentences.append(f"Its occurrence differs by {factor}.")
            case [first, second]:
                sentences.append(f"Its occurrence differs by {first} and by {second}.")
    return " ".join(sentences)


def _describe_share(diet: Table) -> str:
    percent, is_pooled = diet.estimate("percent_weight"), np.isnan(diet.columns["squares"]).all()
    if len(diet) == 1:
        share = format_amount(percent.at(0), "{:.1f}".format, "%")
        if is_pooled:
            return f"It is {share} of the food by weight."
        return f"It is {share} of the food by weight where it is eaten."
    least, most = np.nanmin(percent.value), np.nanmax(percent.value)
    if is_pooled:
        return f"It is {least:.1f} to {most:.1f} % of the food by weight."
    return f"It is {least:.1f} to {most:.1f} % of the food by weight where it is eaten."


def omissions(tally: StomachTally, settings: DietSettings) -> Iterator[str]:
    if tally.regurgitated:
        stomachs = count_of(tally.regurgitated, "stomach")
        yield f"{stomachs} left out: regurgitated."
    if tally.undersized:
        stomachs, least = count_of(tally.undersized, "stomach"), settings.breaks[0]
        yield f"{stomachs} left out: predators under {least:g} cm."


def stomach_warnings(
    data: SheetData, tally: StomachTally, has_lone_stomachs: bool, settings: DietSettings
) -> Iterator[str]:
    yield from omissions(tally, settings)
    if len(predators := sorted(set(data["predator"].tolist()) - {""})) > 1:
        yield f"These stomachs are of {join_words(predators, 3)}. Filter to one predator."
    if tally.has_unweighed and (settings.predator_a, settings.predator_b) == (COD_A, COD_B):
        yield "Predators that were not weighed take the weight of a Pacific cod of their length."
    if has_lone_stomachs:
        yield "Stomachs with no haul are taken as independent, which narrows the intervals."


def position_warnings(hauls: StomachHauls, settings: DietSettings) -> Iterator[str]:
    if settings.averaging != "squares":
        return
    if not hauls.has_position.any():
        yield "There are no positions, so the stomachs were pooled."
    elif unplaced := int(np.count_nonzero(~hauls.has_position)):
        yield f"{count_of(unplaced, 'haul')} with no position left out of percent by weight."


def group_warnings(diet: Table, groups: Table, has_catches: bool) -> Iterator[str]:
    columns = diet.columns
    keys = zip(columns["year"], columns["size_group"], strict=True)
    names = np.array([f"{format_year(year)} {group} cm".strip() for year, group in keys])
    if some := join_words(names[columns["with_prey"] == 0]):
        yield (
            f"The prey was in no stomach of {some}. Its share there is 0, with no interval: it may "
            "be rare rather than absent."
        )
    if some := join_words(names[(columns["hauls"] == 1) & (columns["with_prey"] > 0)]):
        yield f"The stomachs of {some} come from one haul, so there are no intervals."
    if some := join_words(names[np.isnan(columns["percent_weight"])]):
        yield (
            f"No stomach of {some} has food and lies in the area, so there is no percent by weight."
        )
    if has_catches and (some := join_words(names[np.isnan(groups.columns["biomass_t"])])):
        yield (
            f"There is no predator biomass for {some}: that needs CPUE inside the area, and "
            "predator sizes."
        )


def occurrence_warnings(occurrence: OccurrenceModel) -> Iterator[str]:
    for extreme in occurrence.extreme_levels:
        factor, level = FACTOR_NAMES[extreme.factor], extreme.level
        if extreme.in_every_stomach:
            yield (
                f"The prey is in every stomach in {factor} {level}, so that has no odds to compare "
                "with the others."
            )
        else:
            yield (
                f"The prey never occurs in {factor} {level}, so that has no odds to compare with "
                "the others."
            )
    if occurrence.confounded:
        yield "Too few groups have the prey to tell year from size, so there are no odds ratios."
