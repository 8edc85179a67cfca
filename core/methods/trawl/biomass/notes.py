"""The notes of `biomass`, besides those that it shares."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from crabwise.core.analysis.notes import Note, NoteKind
from crabwise.core.analysis.remedies import ShowSetting
from crabwise.core.common.text import format_significant
from crabwise.core.methods.trawl.inputs import SurveySeries
from crabwise.core.methods.trawl.total_notes import AREA_NEEDED
from crabwise.core.methods.trawl.wording import NO_AREA
from crabwise.core.trawl.biomass import SurveyBiomass

NO_ABUNDANCE = NoteKind(
    "no-abundance",
    "info",
    "There is no number of animals: that needs the weight of some specimens or of their samples, "
    "or a size–weight curve.",
    ShowSetting("Enter a size–weight curve", "weight_a"),
)


def with_density(note: Note, series: SurveySeries, latest: SurveyBiomass) -> Note:
    """Without an area, the hauls of one survey still give a mean density."""
    is_known = len(series.surveys) == 1 and not series.pooled and np.isfinite(latest.density_t_km2)
    if note.kind != AREA_NEEDED or not is_known:
        return note
    density = format_significant(latest.density_t_km2)
    message = f"The mean density is {density} t/km², but biomass needs an area. {NO_AREA}"
    return replace(note, message=message)


def abundance_notes(series: SurveySeries) -> Iterator[Note]:
    if len(series.catches.specimens.haul) and not series.catches.has_numbers:
        yield NO_ABUNDANCE()
