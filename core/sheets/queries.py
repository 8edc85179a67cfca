"""Checks on one column whose cells can all be read, yet may not all be right."""

import unicodedata
from collections import Counter
from collections.abc import Iterator

import numpy as np

from crabwise.core.analysis.sheets import ColumnSpec
from crabwise.core.arrays import Array, Mask
from crabwise.core.sheets.findings import Finding, Repair
from crabwise.core.sheets.sheet import Column
from crabwise.core.sheets.values import TEXT_KINDS, given
from crabwise.core.words import exact, listed, quoted, significant

# A slipped digit or decimal mark moves a value tenfold; half of that sets it apart.
_FAR = 5
_SAMPLE = 2000


def column_queries(
    column: Column, spec: ColumnSpec, values: Array, kept: Mask
) -> Iterator[Finding]:
    heading, cells = column.heading, column.cells
    present = kept & (np.isfinite(values) if spec.unbounded else given(values))

    def query(rows: Mask, reason: str) -> Finding:
        return Finding(
            "query", rows & present, (heading.id,), lambda at: f"{quoted(cells[at])} {reason}."
        )

    if spec.kind not in TEXT_KINDS:
        low, high = heading.usual if heading.usual != (None, None) else spec.usual or (None, None)
        if low is not None:
            yield query(values < low, f"is below {exact(low)}, the least expected here")
        if high is not None:
            yield query(values > high, f"is above {exact(high)}, the most expected here")
        if spec.kind == "number" and low is None and high is None and present.sum() >= 4:
            sample = values[present][:: int(present.sum()) // _SAMPLE + 1]
            middle = np.median(sample)
            if np.median(abs(sample - middle)) < middle / 4:
                far = (values > _FAR * middle) | ((values > 0) & (values < middle / _FAR))
                yield query(far, f"is far from the others, which are near {significant(middle)}")
    elif heading.choices:
        unlisted = ~np.isin(values, np.array(heading.choices, dtype=object))
        yield query(unlisted, f"is not {listed(heading.choices, joint='or')}")
    if spec.unique and _may_repeat(names := values[present].tolist()):
        repeated = {name for name, times in Counter(names).items() if times > 1}
        yield query(
            np.fromiter(map(repeated.__contains__, values), bool), "is in more than one row"
        )
    if spec.kind == "history" and present.any():
        yield _short_histories(column, values, present)


def look_alikes(column: Column, labels: Array, kept: Mask) -> Finding:
    """Labels that make a group of their own, but may be another spelling of a commoner one."""
    commonest: dict[str, str] = {}
    meant = {}
    # Cells with one code have one label, and codes are much quicker to count.
    codes = column.cells.codes[kept]
    counts, rows_of = np.bincount(codes), np.zeros(len(column.cells.words), np.int64)
    rows_of[codes] = np.flatnonzero(kept)
    tally = Counter[str]()
    for code in np.flatnonzero(counts).tolist():
        tally[labels[rows_of[code]]] += int(counts[code])
    for label, _ in (pair for pair in tally.most_common() if pair[0]):
        look = " ".join(unicodedata.normalize("NFKC", label).casefold().split()).rstrip(".")
        if commonest.setdefault(look, label) != label:
            meant[label] = commonest[look]
    rows = np.fromiter(map(meant.__contains__, labels), bool) if meant else np.zeros_like(kept)
    return Finding(
        "query",
        rows & kept,
        (column.heading.id,),
        lambda at: (
            f"{quoted(labels[at])} is spelt almost like {quoted(meant[labels[at]])}, "
            "but makes a separate group."
        ),
    )


def _may_repeat(names: list[str]) -> bool:
    # For a million names, sorting their hashes is several times quicker than making a set.
    hashes = np.sort(np.fromiter(map(hash, names), np.int64, len(names)))
    return bool((hashes[1:] == hashes[:-1]).any())


def _short_histories(column: Column, values: Array, present: Mask) -> Finding:
    lengths = np.fromiter(map(len, values), int)
    longest = int(lengths[present].max())

    def padded(text: str) -> str:
        history = text.strip()
        return history.zfill(longest) if history and not history.strip("01") else text

    return Finding(
        "bad",
        present & (lengths < longest),
        (column.heading.id,),
        lambda at: (
            f"{quoted(values[at])} is shorter than the {longest} occasions of other histories. "
            "A spreadsheet may have dropped its leading zeros."
        ),
        Repair(f"Pad with leading zeros to {longest} digits", column.heading.id, padded),
    )
