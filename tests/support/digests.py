"""A result's numbers, reduced to a few sums that any change of value or order would move."""

import zlib

import numpy as np

from crabwise.core.analysis.rendering import mark_numbers

# The subjects and series that figures have gained since their numbers were pinned.
ADDED = {"All stations", "snk"}


def _sums(values):
    values = np.asarray(values, float).ravel()
    known = np.isfinite(values)
    weights = np.cos(np.arange(len(values)))[known]
    sums = abs(values[known]).sum(), weights @ values[known]
    return [len(values), int(known.sum()), *(float(f"{each:.9g}") for each in sums)]


def digest(result):
    found = {
        name: value if isinstance(value, str) else _sums(np.nan if value is None else value)
        for name, value in result.values.items()
    }
    for table in result.tables:
        for field in table.fields:
            found[f"table {table.name} {field.name}"] = (
                _sums(table.columns[field.name])
                if field.numeric
                else zlib.crc32(repr(table.values(field)).encode())
            )
    for name, figure in result.figures.items():
        subjects = enumerate(figure.subjects or [""])
        drawn = [figure.draw(at) for at, subject in subjects if subject not in ADDED]
        marks = [mark for each in drawn for panel in each.panels for mark in panel.marks]
        numbers = [mark_numbers(mark) for mark in marks if mark.series not in ADDED]
        for part in sorted({part for each in numbers for part in each}):
            parts = [np.ravel(each[part]) for each in numbers if part in each]
            found[f"figure {name} {part}"] = _sums(np.concatenate(parts))
    return found


def differences(found, expected):
    """What was there before and is not the same. A result may gain columns and figures."""

    def agree(new, old):
        if not isinstance(old, list) or new is None:
            return new == old
        return new[:2] == old[:2] and np.allclose(new[2:], old[2:], 0, 1e-5 * old[2] + 1e-12)

    return {
        name: (found.get(name), old)
        for name, old in expected.items()
        if not agree(found.get(name), old)
    }
