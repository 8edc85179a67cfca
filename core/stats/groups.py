"""Rows grouped by the labels in some columns."""

from collections import defaultdict
from collections.abc import Sequence

import numpy as np

from crabwise.core.arrays import Array, Ints


def grouped(columns: Sequence[Array], length: int) -> dict[tuple[str, ...], Ints]:
    """Each combination of labels with its rows. Levels keep the order in which they first appear."""
    labels = [column.tolist() for column in columns]
    rows: dict[tuple[str, ...], list[int]] = defaultdict(list)
    for row, key in enumerate(zip(*labels, strict=True) if labels else [()] * length):
        rows[key].append(row)
    ranks = [{label: rank for rank, label in enumerate(dict.fromkeys(texts))} for texts in labels]
    keys = sorted(
        rows, key=lambda key: [rank[label] for rank, label in zip(ranks, key, strict=True)]
    )
    return {key: np.array(rows[key]) for key in keys}
