"""The table of moves."""

import numpy as np

from crabwise.core.analysis.table import Field, Table, TableSpec, standard_error, with_interval
from crabwise.core.common.arrays import Floats
from crabwise.core.common.text import join_words
from crabwise.core.methods.recapture.models.study import Study
from crabwise.core.stats.estimate import Estimate

MOVE = Field("estimate", "Chance", "share")
MOVES = TableSpec(
    "moves",
    "Moves",
    (
        Field("from", "From", "text"),
        Field("to", "To", "text"),
        *with_interval(MOVE),
        standard_error(MOVE, "se", "Standard error"),
        Field("seen", "Seen", "exact", help="Released at the one, and next caught at the other."),
    ),
    key=("from", "to"),
    caption="The chance that an animal which survives a gap between occasions moves, or stays.",
    report_fields=("from", "to", "estimate", "seen"),
)


def moves_table(study: Study, moves: Estimate[Floats], seen: Floats) -> Table:
    start, end = np.indices(seen.shape).reshape(2, -1)
    sites, note = (
        np.array(study.sites, object),
        "Averaged over the models, with logit 95 % intervals.",
    )
    if study.variables.log:
        letters = (f"{chr(ord('A') + at)} is {site}" for at, site in enumerate(sites))
        note += f" In the histories, {join_words(letters, 12)}."
    columns = {"from": sites[start], "to": sites[end], "estimate": moves[start, end]}
    return MOVES.from_columns(columns | {"seen": seen.ravel()}, note=note)
