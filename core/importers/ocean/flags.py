"""The flags by which a source says which of its values to trust."""

import re
from collections.abc import Callable, Sequence

import numpy as np

from crabwise.core.importers.ocean.table import SeaTable, measure_in, words_of
from crabwise.core.sheets.cells import Cells

GOOD, DOUBTFUL, REJECTED = VERDICTS = ("good", "doubtful", "rejected")
_QC = {"qc", "qartod"}
_ABOUT_FLAGS = {*_QC, "flag", "flags", "quality", "agg", "aggregate", "code"}
_IN_WORDS = {
    DOUBTFUL: re.compile(r"suspect|doubt|question|probably.bad", re.IGNORECASE),
    REJECTED: re.compile(r"fail|bad|reject|missing", re.IGNORECASE),
}


def qartod_verdict(flag: int) -> str:
    """Argo and SeaDataNet agree with QARTOD on these."""
    return {3: DOUBTFUL, 4: REJECTED, 9: REJECTED}.get(flag, GOOD)


def qc_columns(table: SeaTable, values: int) -> list[int]:
    """The columns with QC in their header that are about these values; the summary if one is."""
    name = words_of(table.headers[values].partition(" (")[0])
    measure = measure_in(table.headers[values])
    found = {}
    for at, header in enumerate(table.headers):
        words = words_of(header.partition(" (")[0])
        rest = [word for word in words if word not in _ABOUT_FLAGS]
        is_only = len(table.measuring(measure)) == 1 and measure_in(" ".join(rest)) == measure
        is_own = words[: len(name)] == name and _QC & set(words[len(name) :][:1])
        if _QC & set(words) and (is_own or is_only or rest in ([], name)):
            found[at] = words
    return [at for at, words in found.items() if "agg" in words] or list(found)


def qualities(flags: Sequence[Cells], verdict: Callable[[int], str]) -> Cells:
    """The worst that any of the flags says of each row."""

    def severity(word: str) -> int:
        if number := re.search(r"-?[0-9]+", word):
            return VERDICTS.index(verdict(int(number[0])))
        return VERDICTS.index(next((v for v, said in _IN_WORDS.items() if said.search(word)), GOOD))

    each = [np.array(list(map(severity, cells.words)), np.int32)[cells.codes] for cells in flags]
    return Cells(np.max(each, axis=0), np.array(VERDICTS, object))
