"""From the names in a model to their values for each animal or occasion."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, field, replace

import numpy as np

from crabwise.core.analysis.inputs import SheetData
from crabwise.core.analysis.notes import Note, NoteKind
from crabwise.core.analysis.remedies import ShowCell
from crabwise.core.common.arrays import Array, Floats, Ints
from crabwise.core.common.errors import InputError
from crabwise.core.common.text import (
    count_of,
    join_words,
    lower_first,
    natural_sort_key,
    quote,
    unique_name,
)
from crabwise.core.methods.recapture.models.vocabulary import EFFORT, TERM_WORDS
from crabwise.core.methods.shared.capture_log.effort import hauls_from
from crabwise.core.recapture.models.encounters import Variable
from crabwise.core.recapture.models.terms import GROUP
from crabwise.core.recapture.tags import CaptureLog
from crabwise.core.sheets.headers import find_header, split_unit
from crabwise.core.stats.design import Covariate, Factor
from crabwise.core.stats.groups import group_sums

_MOST_LEVELS, _MATERIAL_SHARE = 20, 0.1
_NUMBER = re.compile(r"[-+]?[0-9]*[.,]?[0-9]+")
BLANK = "(blank)"

MEAN_FOR_BLANKS = NoteKind(
    "covariate-blank",
    "data",
    "{header} is blank at the first capture of {animals}. The mean stands in, which weakens its "
    "effect.",
)
EFFORT_FROM_CATCH = NoteKind(
    "effort-without-empty-hauls",
    "caution",
    "Effort is counted from the hauls in the log, and none of those is empty. If empty hauls were "
    "left out, effort only echoes the catch: enter them, or fill in the Effort sheet.",
    ShowCell("Open the Effort sheet", "effort"),
)
EFFORT_INCOMPLETE = NoteKind(
    "effort-without-soak", "data", "The effort leaves out {hauls} with no soak."
)


@dataclass(eq=False)
class Variables:
    """Reads each when it is first named. Its key is then what models call it."""

    sheets: Mapping[str, SheetData]
    # The sheet of animals, and for each history its row there and its number of animals.
    sheet: str
    rows: Ints
    animals: Floats
    occasions: int
    log: CaptureLog | None = None
    # The log's sites, if effort is wanted for each; and a column that stands for the groups.
    sites: tuple[str, ...] = ()
    group_header: str = ""
    traits: dict[str, Variable] = field(default_factory=dict)
    conditions: dict[str, Variable] = field(default_factory=dict)
    # By key: for the middle of a sentence, and for an axis.
    words: dict[str, str] = field(default_factory=dict)
    headers: dict[str, str] = field(default_factory=dict)
    notes: list[Note] = field(default_factory=list)
    # The sheets that any came from.
    used: set[str] = field(default_factory=set)

    def read_term(self, name: str) -> str:
        """One of the notation's own words, or else a column."""
        word = name if len(name) == 1 else name.lower().replace("behavior", "behaviour")
        if word == EFFORT and not self._find(name, "occasions"):
            return self._read_effort()
        return word if word in TERM_WORDS and word != EFFORT else self.read_column(name)

    def read_column(self, name: str) -> str:
        for sheet in (self.sheet, "occasions")[:: -1 if name == EFFORT else 1]:
            if found := self._find(name, sheet):
                return self._add(sheet, *found)
        headers = [h for sheet in (self.sheet, "occasions") for h in self._columns(sheet)]
        raise InputError(
            f"A model names {quote(name)}, but no column has that name. The columns are "
            f"{join_words(headers, most=30)}."
        )

    def _columns(self, sheet: str) -> dict[str, Array]:
        if not (data := self.sheets.get(sheet)):
            return {}
        own = {header: data[role] for role, header in data.headers.items()}
        chosen = (each for setting, each in data.chosen.items() if setting.endswith("_effects"))
        return (
            own | dict(data.extras) | {h: values for each in chosen for h, values in each.items()}
        )

    def _find(self, name: str, sheet: str) -> tuple[str, Array] | None:
        columns = self._columns(sheet)
        if (at := find_header(list(columns), name)) is not None:
            return list(columns.items())[at]
        header = self.sheets[sheet].headers.get(name.lower()) if columns else None
        return (header, columns[header]) if header else None

    def _add(self, sheet: str, header: str, values: Array) -> str:
        if header == self.group_header:
            return GROUP
        if known := [key for key, own in self.headers.items() if own == header]:
            return known[0]
        stem = " ".join(re.sub(r"[+*(),;]", " ", split_unit(header)[0]).split()) or "column"
        key = unique_name(stem, {*TERM_WORDS, *self.headers} - {EFFORT})
        self.headers[key], self.words[key] = (
            header,
            lower_first(stem) if stem[1:].islower() else stem,
        )
        self.used.add(sheet)
        if sheet == self.sheet:
            self.traits[key] = self._read_trait(header, values[self.rows])
        else:
            self.conditions[key] = self._read_condition(header, values)
        return key

    def _read_trait(self, header: str, values: Array) -> Variable:
        if values.dtype == object:
            rows = self.sheets[self.sheet].row_numbers[self.rows]
            return _as_factor(header, np.where(values == "", BLANK, values), rows)
        covariate, is_blank = _as_covariate(header, values, self.animals), np.isnan(values)
        if is_blank.any():
            count, data = float(self.animals @ is_blank), self.sheets[self.sheet]
            role = next((role for role, own in data.headers.items() if own == header), "")
            cell = ShowCell(
                "Go to the first", self.sheet, role, int(data.row_ids[self.rows[is_blank][0]])
            )
            note = MEAN_FOR_BLANKS(
                (), cell, header=quote(header), animals=count_of(round(count), "animal")
            )
            self.notes.append(note.as_caution(bool(count > _MATERIAL_SHARE * self.animals.sum())))
        return Covariate(
            np.where(is_blank, covariate.centre, values), covariate.centre, covariate.scale
        )

    def _read_condition(self, header: str, values: Array) -> Variable:
        """NaN, or the code −1, on an occasion that has no value."""
        data = self.sheets["occasions"]
        at = data["occasion"].astype(int) - 1
        if at.max() >= self.occasions:
            raise InputError(
                f"Row {data.row_numbers[at.argmax()]} of the occasions is for occasion "
                f"{at.max() + 1}, but the captures have only {self.occasions}."
            )
        if values.dtype != object:
            every = np.full(self.occasions, np.nan)
            every[at] = values
            return _as_covariate(header, every, np.ones(len(every)))
        known, codes = values != "", np.full(self.occasions, -1)
        factor = _as_factor(header, values[known], data.row_numbers[known])
        codes[at[known]] = factor.codes
        return Factor(factor.levels, codes, "treatment")

    def _read_effort(self) -> str:
        """The trap-nights of each occasion."""
        if EFFORT in self.conditions:
            return EFFORT
        log, data, sheet = self.log, self.sheets[self.sheet], self.sheets.get("effort")
        columns = {"trap", "traps", "nights", "hours", "trap_nights"} & data.headers.keys()
        if log is None or sheet is None or not (len(sheet) or columns):
            raise InputError(
                "The effort is not known. Give a log its traps, fill in the Effort sheet, or add "
                "a column Effort to the sheet Occasions."
            )
        hauls = hauls_from(data, sheet, log)
        occasion = log.occasions.of_days(hauls.day, log.day)
        counts = (occasion >= 0) & ~np.isnan(hauls.trap_nights)
        places = [hauls.site == site for site in self.sites] if (hauls.site != "").any() else []
        total = np.column_stack(
            [
                group_sums(occasion[own], hauls.trap_nights[own], self.occasions)
                for own in [counts & here for here in places] or [counts]
            ]
        )
        if lacking := int(np.isnan(hauls.trap_nights).sum()):
            note = EFFORT_INCOMPLETE(hauls=count_of(lacking, "haul"))
            self.notes.append(note.as_caution(lacking > _MATERIAL_SHARE * len(hauls)))
        is_counted = bool(len(sheet) or {"traps", "trap_nights"} & columns)
        if not is_counted and hauls.catch(log.number).all():
            self.notes.append(EFFORT_FROM_CATCH())
        values = np.where(total.any(axis=1, keepdims=True), total, np.nan)
        covariate = _as_covariate("Effort", values.ravel(), 1.0 * (total > 0).ravel())
        self.conditions[EFFORT] = replace(covariate, values=values if places else values[:, 0])
        self.headers[EFFORT] = "Effort (trap-nights)"
        self.used.add("effort")
        return EFFORT


def _as_covariate(header: str, values: Floats, weights: Floats) -> Covariate:
    known = ~np.isnan(values) & (weights > 0)
    if len(np.unique(values[known])) < 2:
        raise InputError(f"{quote(header)} does not vary, so no rate can depend on it.")
    mean = float(np.average(values[known], weights=weights[known]))
    variance = weights[known] @ (values[known] - mean) ** 2 / (weights[known].sum() - 1)
    return Covariate(values, mean, float(np.sqrt(variance)))


def _as_factor(header: str, labels: Array, row_numbers: Ints) -> Factor:
    """The first level in the alphabet is the baseline."""
    levels = sorted(
        set(labels.tolist()), key=lambda own: (own == BLANK, natural_sort_key(own), own)
    )
    words = [level for level in levels if level != BLANK and not _NUMBER.fullmatch(level)]
    if words and len(levels) > max(4 * len(words), 5):
        row = row_numbers[labels == words[0]][0]
        raise InputError(f"{quote(header)} holds numbers, but row {row} has {quote(words[0])}.")
    if len(levels) > _MOST_LEVELS:
        advice = "" if words else " If they are measurements, make it a column of numbers."
        raise InputError(
            f"{quote(header)} has {len(levels)} different labels, and an effect can have at most "
            f"{_MOST_LEVELS}.{advice}"
        )
    if len(levels) < 2:
        raise InputError(f"{quote(header)} does not vary, so no rate can depend on it.")
    code_of = {level: code for code, level in enumerate(levels)}
    return Factor(tuple(levels), np.array([code_of[own] for own in labels.tolist()]), "treatment")
