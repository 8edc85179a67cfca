"""From the captures of `multistate` to histories of states, and to their models."""

from collections.abc import Mapping
from dataclasses import replace
from string import ascii_uppercase

import numpy as np

from crabwise.core.analysis.inputs import Inputs, SheetData
from crabwise.core.common.arrays import Array, Floats, Mask
from crabwise.core.common.errors import InputError
from crabwise.core.common.steps import Steps
from crabwise.core.common.text import join_words, lower_first, natural_sort_key, quote
from crabwise.core.methods.recapture.models.candidates import read_candidates
from crabwise.core.methods.recapture.models.fitted import Fitted, fit_study
from crabwise.core.methods.recapture.models.notation import format_model
from crabwise.core.methods.recapture.models.study import Study, build_study, read_captures
from crabwise.core.methods.recapture.multistate.settings import WORDS, MultistateSettings
from crabwise.core.methods.shared.capture_log.hauls import with_filtered_animals
from crabwise.core.recapture.families.live_recaptures import LiveRecaptures
from crabwise.core.recapture.histories import Captures
from crabwise.core.recapture.models.encounters import UNKNOWN
from crabwise.core.recapture.models.terms import STATE, Formula, Model
from crabwise.core.recapture.tags import CaptureLog
from crabwise.core.stats.estimate import Estimate

_MOST_STATES = 12


def _require_states(names: list[str], header: str) -> None:
    if len(names) < 2:
        found = f"only {quote(names[0])}" if names else "none"
        raise InputError(f"Moves need two sites or more, and {header} has {found}.")
    if len(names) > _MOST_STATES:
        raise InputError(
            f"There can be at most {_MOST_STATES} sites, and {header} has {len(names)}: "
            f"{join_words(names)}. Merge those that lie together."
        )


def read_study(inputs: Inputs[MultistateSettings]) -> Study:
    data = inputs.sheets["captures"]
    captures, log = read_captures(data, inputs.settings.time)
    if log:
        return _read_log_states(inputs.sheets, captures, log)
    assert captures.histories
    symbols = captures.histories.symbols
    assert symbols is not None
    codes = np.unique(symbols[captures.histories.caught])
    _require_states(names := list(map(chr, codes)), "the column of histories")
    seen = np.where(captures.histories.caught, codes.searchsorted(symbols) + 1, 0).astype(np.int8)
    seen[symbols == ord(".")] = UNKNOWN
    visited = np.ones((captures.occasions, len(names)), bool)
    return replace(
        build_study(inputs.sheets, captures, seen=seen), sites=tuple(names), visited=visited
    )


def read_states(data: SheetData) -> tuple[str, Array]:
    """A log's column of states, and its header."""
    return next(
        iter(data.chosen["state"].items()), (data.headers.get("site", "Site"), data["site"])
    )


def _read_log_states(sheets: Mapping[str, SheetData], captures: Captures, log: CaptureLog) -> Study:
    header, labels = read_states(data := sheets["captures"])
    names = sorted(set(labels[log.tagged].tolist()) - {""}, key=natural_sort_key)
    _require_states(names, f"the column {quote(header)}")
    code_of = {name: code for code, name in enumerate(names, 1)}
    rows, animals = np.flatnonzero(log.tagged & ~log.repeated), log.first_captures
    seen = np.zeros((len(animals), captures.occasions), np.int8)
    # A capture that does not say where is passed over, as if that occasion had not been sampled.
    states = [code_of.get(label, UNKNOWN) for label in labels[rows].tolist()]
    seen[animals.searchsorted(log.animal[rows]), log.occasions.of_row[rows]] = states
    assert captures.histories
    symbols = np.frombuffer(f"0{ascii_uppercase}.".encode(), np.uint8)[seen]
    captures = replace(captures, histories=replace(captures.histories, symbols=symbols))
    study, visited = (
        build_study(sheets, captures, log, seen),
        np.ones((len(seen.T), len(names)), bool),
    )
    if header == data.headers.get("site"):
        study.variables.sites, visited = tuple(names), _find_visits(sheets, log, names)
    return replace(study, sites=tuple(names), visited=visited)


def _find_visits(sheets: Mapping[str, SheetData], log: CaptureLog, sites: list[str]) -> Mask:
    """Where the log has any row, be it an empty trap, or the effort sheet has a haul."""
    data, effort = sheets["captures"], sheets["effort"]
    # Filters on the animals leave a site's hauls standing.
    rows = with_filtered_animals(data, data.columns, data.every_row)
    days, places = (np.append(rows[name], effort[name]) for name in ("date", "site"))
    occasion, visited = (
        log.occasions.of_days(days, log.day),
        np.zeros((len(log.occasions), len(sites)), bool),
    )
    for at, site in enumerate(sites):
        visited[occasion[(places == site) & (occasion >= 0)], at] = True
    return visited


def _name_model(formulas: Mapping[str, Formula]) -> Model:
    own = {rate: formula for rate, formula in formulas.items() if formula or rate != "psi"}
    return Model(format_model(own), own)


def fit_moves(study: Study, settings: MultistateSettings) -> Steps[Fitted]:
    words = WORDS
    if study.variables.log and not study.variables.sites:
        words = replace(WORDS, terms={STATE: lower_first(read_states(study.data)[0])})
    candidates = read_candidates(study, words, settings.models, settings.ticked)
    family = LiveRecaptures(study.encounters(), "S")
    return (yield from fit_study(family, study, words, candidates, settings.fit, _name_model))


def mean_moves(fitted: Fitted) -> Estimate[Floats]:
    """ψ over the whole study, shape (from, to)."""
    count, weights = len(fitted.study.sites), fitted.predictions.weights("move")
    rows = []
    for start in range(count):
        pairs = np.zeros((count, 1, count, count, 1))
        pairs[np.arange(count), 0, start, np.arange(count)] = 1
        rows.append(fitted.predictions.means("move", pairs * weights))
    return Estimate.stack(rows)
