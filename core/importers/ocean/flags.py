"""The flags by which a source says which of its values to trust."""

import re
from collections.abc import Callable, Sequence

import numpy as np

from crabwise.core.importers.ocean.table import OceanTable, parse_quantity, split_words
from crabwise.core.sheets.cells import Cells

GOOD, DOUBTFUL, REJECTED = QUALITIES = ("good", "doubtful", "rejected")
_QC = {"qc", "qartod"}
_FLAG_WORDS = {*_QC, "flag", "flags", "quality", "agg", "aggregate", "code"}
_QUALITY_WORDS = {
    DOUBTFUL: re.compile(r"suspect|doubt|question|probably.bad", re.IGNORECASE),
    REJECTED: re.compile(r"fail|bad|reject|missing", re.IGNORECASE),
}


def rate_qartod_flag(flag: int) -> str:
    """The quality that a QARTOD flag stands for. Argo and SeaDataNet agree on these numbers."""
    return {3: DOUBTFUL, 4: REJECTED, 9: REJECTED}.get(flag, GOOD)


def find_qc_columns(table: OceanTable, values: int) -> list[int]:
    """The QC columns for a column of values: the aggregate flag alone, if there is one."""
    name = split_words(table.headers[values].partition(" (")[0])
    quantity = parse_quantity(table.headers[values])
    found = {}
    for at, header in enumerate(table.headers):
        words = split_words(header.partition(" (")[0])
        rest = [word for word in words if word not in _FLAG_WORDS]
        is_only = (
            len(table.find_quantity_columns(quantity)) == 1
            and parse_quantity(" ".join(rest)) == quantity
        )
        is_own = words[: len(name)] == name and _QC & set(words[len(name) :][:1])
        if _QC & set(words) and (is_own or is_only or rest in ([], name)):
            found[at] = words
    return [at for at, words in found.items() if "agg" in words] or list(found)


def combine_flags(flags: Sequence[Cells], rate_flag: Callable[[int], str]) -> Cells:
    """Each row's worst quality among the columns of flags."""

    def severity(word: str) -> int:
        if number := re.search(r"-?[0-9]+", word):
            return QUALITIES.index(rate_flag(int(number[0])))
        return QUALITIES.index(
            next((v for v, pattern in _QUALITY_WORDS.items() if pattern.search(word)), GOOD)
        )

    each = [np.array(list(map(severity, cells.words)), np.int32)[cells.codes] for cells in flags]
    return Cells(np.max(each, axis=0), np.array(QUALITIES, object))
