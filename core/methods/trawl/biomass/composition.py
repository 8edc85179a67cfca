"""From the settings and the sheet of classes to the parts of each survey's stock."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from crabwise.core.analysis.inputs import SheetData
from crabwise.core.common.arrays import Mask
from crabwise.core.common.steps import Steps, map_steps
from crabwise.core.common.text import unique_name
from crabwise.core.methods.trawl.biomass.settings import CompositionSettings
from crabwise.core.methods.trawl.inputs import SurveySeries
from crabwise.core.trawl.catches import TrawlSpecimens
from crabwise.core.trawl.composition import (
    SEXES,
    ClassCatches,
    ClassTotal,
    SizeComposition,
    choose_class_width,
    estimate_class,
    sex_codes,
    size_composition,
)
from crabwise.core.trawl.survey import TrawlSurvey


@dataclass(frozen=True)
class AnimalClass:
    """A blank sex, a NaN size and no codes each set no limit."""

    name: str
    sex: str = ""
    from_mm: float = np.nan
    below_mm: float = np.nan
    codes: tuple[str, ...] = ()

    def members(self, specimens: TrawlSpecimens) -> Mask:
        members: Mask = ~(specimens.length < self.from_mm) & ~(specimens.length >= self.below_mm)
        if self.sex:
            members &= sex_codes(specimens) == SEXES.index(self.sex)
        return members & specimens.has_clutch(self.codes) if self.codes else members


@dataclass(frozen=True, eq=False)
class StockComposition:
    class_width: float
    sizes: list[SizeComposition]
    sexes: list[ClassTotal]
    # The user's classes, survey by survey.
    classes: list[ClassTotal]
    class_catches: list[ClassCatches]
    # Those from the sheet.
    listed: list[AnimalClass]

    def in_surveys(self, surveys: Sequence[TrawlSurvey]) -> "StockComposition":
        names = {survey.name for survey in surveys}
        return StockComposition(
            self.class_width,
            [each for each in self.sizes if each.survey in names],
            [each for each in self.sexes if each.survey in names],
            [each for each in self.classes if each.survey in names],
            self.class_catches,
            self.listed,
        )


def estimate_composition(
    series: SurveySeries, specimens: SheetData, classes: SheetData, settings: CompositionSettings
) -> Steps[StockComposition]:
    catches, listed = series.catches, list(_read_classes(classes))
    # Of every row, so that the groups of a split have the same classes.
    width = settings.class_width or choose_class_width(specimens.every_row["length"])
    if not len(catches.specimens.haul):
        return StockComposition(width, [], [], [], [], listed)
    sex, members = sex_codes(catches.specimens), dict(_usual_classes(catches.specimens, settings))
    for each in listed:
        members[unique_name(each.name, members)] = each.members(catches.specimens)
    by_class = [ClassCatches.of(name, rows, catches) for name, rows in members.items()]
    present = np.unique(sex) if (sex < SEXES.index("unknown")).any() else ()
    by_sex = [ClassCatches.of(SEXES[code], sex == code, catches) for code in present]
    sizes = yield from map_steps(lambda s: size_composition(s, sex, width), series.surveys)

    def estimate(parts: Sequence[ClassCatches]) -> Steps[list[ClassTotal]]:
        pairs = [(survey, part) for survey in series.surveys for part in parts]
        return map_steps(lambda pair: estimate_class(*pair), pairs)

    sexes, totals = (yield from estimate(by_sex)), (yield from estimate(by_class))
    return StockComposition(width, list(filter(None, sizes)), sexes, totals, by_class, listed)


def _read_classes(sheet: SheetData) -> Iterator[AnimalClass]:
    columns = (sheet[name] for name in ("class", "sex", "from_mm", "below_mm", "clutch_codes"))
    for name, sex, from_mm, below_mm, text in zip(*columns, strict=True):
        codes = tuple(filter(None, map(str.strip, re.split("[,;]", text))))
        yield AnimalClass(name, sex, from_mm, below_mm, codes)


def _usual_classes(
    specimens: TrawlSpecimens, settings: CompositionSettings
) -> Iterator[tuple[str, Mask]]:
    """A sex that the filters leave out altogether has none."""
    male, female = (specimens.sex == sex for sex in SEXES[:2])
    if settings.legal_size_mm and male.any():
        yield "Legal males", male & (specimens.length >= settings.legal_size_mm)
        yield "Sublegal males", male & (specimens.length < settings.legal_size_mm)
    if (settings.mature_codes or settings.mature_size_mm) and female.any():
        is_coded = (specimens.clutch != "") & bool(settings.mature_codes)
        is_large = specimens.length >= (settings.mature_size_mm or np.inf)
        mature = np.where(is_coded, specimens.has_clutch(settings.mature_codes), is_large)
        staged = female & (is_coded | bool(settings.mature_size_mm))
        yield "Mature females", staged & mature
        yield "Immature females", staged & ~mature
        if (female & ~staged).any():
            yield "Females with no clutch code", female & ~staged
