"""The notes of `diet` on how far its estimates can be trusted."""

from collections.abc import Iterator, Sequence
from math import isnan

import numpy as np

from crabwise.core.analysis.notes import Note, NoteKind
from crabwise.core.analysis.remedies import Offer, ShowCell, ShowSetting
from crabwise.core.analysis.table import Table
from crabwise.core.common.text import count_of, format_significant, join_words
from crabwise.core.methods.predation.diet.inputs import DietFindings
from crabwise.core.methods.predation.diet.settings import DietSettings
from crabwise.core.methods.predation.diet.size_inputs import SizeOmission
from crabwise.core.methods.predation.diet.wording import (
    FACTOR_NAMES,
    compared_sizes,
    compared_years,
    describe_omission,
)
from crabwise.core.methods.predation.notes import describe_counting
from crabwise.core.methods.predation.wording import format_year
from crabwise.core.predation.diet import pool_percent_weight, stomachs_per_square
from crabwise.core.predation.haul_tests import FEWEST_TO_TEST
from crabwise.core.predation.occurrence import OccurrenceModel
from crabwise.core.predation.shares import ENOUGH_HAULS, ENOUGH_IN_SQUARE, FEWEST_HAULS

_POOL = Offer("Pool all the stomachs", {"averaging": "pooled"})
TOO_FEW_HAULS = NoteKind(
    "too-few-hauls-with-prey",
    "blocking",
    "Of {stomachs} from {hauls}, the prey was in {with_prey}. That is too little to estimate its "
    "share of the diet, since stomachs of one haul are alike. It takes at least "
    f"{FEWEST_HAULS} hauls with the prey, and better {ENOUGH_HAULS}.",
)
NO_FOOD_IN_AREA = NoteKind(
    "no-food-in-area",
    "caution",
    "No stomach with food that was weighed lies in the area, so there is no share by weight.",
    ShowSetting("See the areas", "areas"),
)
PREY_ABSENT = NoteKind(
    "prey-in-no-stomach",
    "caution",
    "The prey may be rare rather than absent. Its share is 0, with no interval.",
)
FEW_HAULS = NoteKind(
    "few-hauls-with-prey",
    "caution",
    f"The prey was in fewer than {ENOUGH_HAULS} hauls. A few heavy meals can make up most of its "
    "weight, so its share may lie outside the interval.",
)
LEFT_OUT_OF_COMPARISON = NoteKind(
    "prey-too-rare-to-compare",
    "caution",
    f"The prey was in fewer than {FEWEST_HAULS} hauls, so this is left out of the comparison, "
    "though its share may be the lowest.",
)
NO_SPREAD = NoteKind(
    "share-same-in-every-haul",
    "caution",
    "The prey's share is the same in every haul, so it has no interval. Are empty stomachs and "
    "the other prey in the sheet?",
)
AVERAGING_MATTERS = NoteKind(
    "averaging-matters",
    "caution",
    "The share by weight depends on how it is averaged. {gap}",
    _POOL,
)
THIN_SQUARES = NoteKind(
    "few-stomachs-in-squares",
    "caution",
    "The mean over squares can be biased, which does not touch the pooled share. A 20-mile "
    "square has only about {stomachs} of each size group, so light meals count as much as heavy "
    "ones. {gap}",
    _POOL,
)
# By whether the user drew any of the areas, which then hold for pooled stomachs too.
_GAP = {
    False: "For {prey} the mean of squares is {squares} %, against {pooled} % when all the "
    "stomachs are pooled.",
    True: "For {prey} the mean of squares is {squares} %, against {pooled} % when all the stomachs "
    "are pooled but for those outside an area that was drawn.",
}
_UNPLACED = "{hauls} with no position left out of the share by weight."
MANY_HAULS_UNPLACED = NoteKind("many-hauls-unplaced", "caution", _UNPLACED, _POOL)
HAULS_UNPLACED = NoteKind(
    "hauls-unplaced", "data", _UNPLACED, ShowCell("Enter the positions", "stomachs", "latitude")
)
POOLED = NoteKind("stomachs-pooled", "info", "There are no positions, so the stomachs were pooled.")
GROUP_WITHOUT_PREY = NoteKind(
    "group-without-prey",
    "info",
    "The prey was in no stomach. Its share is 0, with no interval: it may be rare rather than "
    "absent.",
    noun="group",
)
GROUP_OF_ONE_HAUL = NoteKind(
    "group-of-one-haul",
    "info",
    "The stomachs come from one haul, so there are no intervals.",
    noun="group",
)
THIN_GROUP = NoteKind(
    "group-with-little-prey",
    "info",
    f"The prey was in fewer than {ENOUGH_HAULS} hauls, so the intervals in “Diet” are rough.",
    noun="group",
)
GROUP_WITHOUT_FOOD = NoteKind(
    "group-without-food",
    "info",
    "No stomach has food and lies in the area, so there is no percent by weight.",
    noun="group",
)
NO_BIOMASS = NoteKind(
    "no-predator-biomass",
    "info",
    "There is no predator biomass. That needs CPUE inside the area, and predator sizes.",
    ShowCell("See the predator sizes", "predator_sizes"),
    noun="group",
)
NO_ODDS = NoteKind("level-without-odds", "info")
_IN_EVERY = "The prey is in every stomach in {factor} {level}, so that has no odds to compare."
_IN_NONE = "The prey never occurs in {factor} {level}, so that has no odds to compare."
CONFOUNDED = NoteKind(
    "year-and-size-confounded",
    "info",
    "Too few groups have the prey to tell year from size, so there are no odds ratios.",
)
FOOD_UNCOUNTED = NoteKind(
    "food-uncounted",
    "data",
    "{gap} A daily ration depends on that weight, but the shares of the diet do not.",
    ShowCell("See the counts", "stomachs", "prey_count"),
)
MEASURED_LEFT_OUT = NoteKind(
    "measured-prey-left-out", "data", remedy=ShowCell("See the prey sizes", "prey_sizes")
)
MEASURED_WITHOUT_HAULS = NoteKind(
    "measured-prey-without-hauls",
    "info",
    "Not every measured prey has its haul. Tests of those sizes and sexes cannot allow for hauls, "
    "so their p is too small.",
    ShowCell("Enter the hauls", "prey_sizes", "haul"),
)
TOO_FEW_TO_TEST = NoteKind(
    "too-few-hauls-to-test",
    "info",
    f"A sample of measured prey from fewer than {FEWEST_TO_TEST} hauls has no test that allows for "
    "them.",
)
# Losing more of the hauls than this can move the share.
_MATERIAL_SHARE = 0.1


def support_notes(findings: DietFindings) -> Iterator[Note]:
    """On the shares that the headline gives."""
    overall = findings.overall
    if overall.support == "too_few" or overall.hauls < FEWEST_HAULS:
        yield TOO_FEW_HAULS(
            with_prey=overall.with_prey or "none",
            stomachs=count_of(overall.stomachs, "stomach"),
            hauls=count_of(overall.hauls, "haul"),
        )
        return
    if overall.support == "absent":
        yield PREY_ABSENT()
        return
    if isnan(overall.percent_weight.value):
        yield NO_FOOD_IN_AREA()
        return
    groups = compared_years(findings) | compared_sizes(findings)
    if overall.support == "few":
        yield FEW_HAULS()
    elif few := [name for name, share in groups.items() if share.support == "few"]:
        yield FEW_HAULS(few)
    if rare := [name for name, share in groups.items() if share.support in ("absent", "too_few")]:
        yield LEFT_OUT_OF_COMPARISON(rare)
    if isnan(overall.percent_weight.low + overall.percent_occurrence.low):
        yield NO_SPREAD()


def averaging_notes(every: Sequence[DietFindings]) -> Iterator[Note]:
    """One note for all the prey, with the numbers of the one that its remedy moves most."""
    doubtful = [each for each in every if _is_thin(each) or each.overall.depends_on_averaging]
    if not doubtful:
        return
    pooled = [pool_percent_weight(each.diets) for each in doubtful]
    squares = np.array([each.overall.percent_weight.value for each in doubtful])
    widest, *others = np.argsort(-abs(squares - pooled), kind="stable").tolist()
    findings, everywhere = doubtful[widest], format_significant(pooled[widest])
    sentences = [
        _GAP[bool(findings.own_areas)].format(
            prey=findings.prey.name, squares=format_significant(squares[widest]), pooled=everywhere
        )
    ]
    if (inside := format_significant(findings.overall.pooled_percent)) != everywhere:
        sentences.append(f"Those in its area alone pool to {inside} %.")
    if others:
        names = join_words((doubtful[at].prey.name for at in others), 3)
        sentences.append(f"The gap is smaller for {names}.")
    if _is_thin(findings):
        stomachs = count_of(round(stomachs_per_square(findings.diets)), "stomach")
        yield THIN_SQUARES(stomachs=stomachs, gap=" ".join(sentences))
    else:
        yield AVERAGING_MATTERS(gap=" ".join(sentences))


def _is_thin(findings: DietFindings) -> bool:
    in_square = stomachs_per_square(findings.diets)
    return in_square < ENOUGH_IN_SQUARE and findings.overall.with_prey > 0


def counting_notes(groups: Table) -> Iterator[Note]:
    """From the table for consumption."""
    names = ("year", "size_group", "uncounted_percent", "prey_weight_g")
    if gap := describe_counting(*(groups.columns[name] for name in names)):
        yield FOOD_UNCOUNTED(gap=gap)


def position_notes(findings: DietFindings, settings: DietSettings) -> Iterator[Note]:
    hauls = findings.hauls
    unplaced = int(np.count_nonzero(~hauls.has_position))
    if unplaced == len(hauls.year):
        if settings.averaging == "squares":
            yield POOLED()
    elif unplaced and (findings.by_squares or findings.own_areas):
        is_material = unplaced > _MATERIAL_SHARE * len(hauls.year)
        kind = MANY_HAULS_UNPLACED if is_material else HAULS_UNPLACED
        # An area of the user's own holds for pooled stomachs too.
        remedy = HAULS_UNPLACED.remedy if findings.own_areas else None
        yield kind(remedy=remedy, hauls=count_of(unplaced, "haul"))


def group_notes(
    findings: DietFindings, settings: DietSettings, has_catches: bool
) -> Iterator[Note]:
    """On the rows of the tables, each a year's size group."""
    # Where the prey is scarce overall, the notes on the headline have said so.
    is_common = findings.overall.support == "enough"
    for diet, biomass in zip(findings.diets, findings.biomass, strict=True):
        for at, (name, share) in enumerate(zip(settings.group_names, diet.shares, strict=False)):
            if not share.hauls:
                continue
            place = [f"{format_year(diet.year)} {name} cm".strip()]
            if share.support == "absent":
                if findings.overall.with_prey:
                    yield GROUP_WITHOUT_PREY(place)
            elif share.hauls == 1:
                yield GROUP_OF_ONE_HAUL(place)
            elif is_common and share.support != "enough":
                yield THIN_GROUP(place)
            if isnan(share.percent_weight.value):
                yield GROUP_WITHOUT_FOOD(place)
            if has_catches and isnan(biomass.value[at]):
                yield NO_BIOMASS(place)


def omission_notes(omissions: Sequence[SizeOmission]) -> Iterator[Note]:
    if sentences := [s for each in omissions[:3] for s in describe_omission(each, "are")]:
        more = ["Likewise for the other prey."] * (len(omissions) > 3)
        yield MEASURED_LEFT_OUT.worded(" ".join([*sentences, *more]))


def measured_notes(every: Sequence[DietFindings]) -> Iterator[Note]:
    samples = [s.by_haul for each in every for s in each.width_samples if not s.from_survey]
    if not all(sample.has_hauls for sample in samples):
        yield MEASURED_WITHOUT_HAULS()
    elif not all(sample.is_testable for sample in samples):
        yield TOO_FEW_TO_TEST()


def occurrence_notes(occurrence: OccurrenceModel) -> Iterator[Note]:
    levels: dict[tuple[str, bool], list[str]] = {}
    for extreme in occurrence.extreme_levels:
        levels.setdefault((extreme.factor, extreme.in_every_stomach), []).append(extreme.level)
    for (factor, in_every_stomach), names in levels.items():
        sentence, level = _IN_EVERY if in_every_stomach else _IN_NONE, join_words(names, joint="or")
        yield NO_ODDS.worded(sentence.format(factor=FACTOR_NAMES[factor], level=level))
    if occurrence.confounded:
        yield CONFOUNDED()
