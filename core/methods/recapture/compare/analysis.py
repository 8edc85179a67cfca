"""Choosing and fitting the model for one response."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from itertools import combinations
from typing import Any

import numpy as np

from crabwise.core.common.arrays import Array, Floats, Ints
from crabwise.core.common.errors import InputError
from crabwise.core.common.text import join_words, quote
from crabwise.core.methods.recapture.compare.responses import Response
from crabwise.core.stats.linear_model import Factor, LinearModel, Term, Test, with_random_variation

_MOST_CELLS = 400


def term_name(term: Term) -> str:
    return " × ".join(term)


@dataclass(eq=False)
class Analysis:
    response: Response
    # The sheet's rows that are in the model.
    rows: Ints
    model: LinearModel
    # The variance between plots, beyond that of counting, where the likelihoods are used.
    between: float = 0.0
    tests: dict[Term, Test] = field(default_factory=dict)
    # The checks that were made on the way, by name.
    checks: dict[str, tuple[Test, int]] = field(default_factory=dict)
    idle_covariates: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)

    @property
    def factor_terms(self) -> list[Term]:
        return [term for term in self.model.terms if term[0] in self.model.factors]

    def members(self, term: Term) -> dict[tuple[str, ...], Ints]:
        """Each cell of a term, with its positions among the model's rows."""
        factors = [self.model.factors[name] for name in term]
        cell_of = np.ravel_multi_index([f.codes for f in factors], [len(f.levels) for f in factors])
        return {
            tuple(f.levels[code] for f, code in zip(factors, cell, strict=True)): np.flatnonzero(
                cell_of == number
            )
            for number, cell in enumerate(self.model.cells(term))
        }

    def keep(self, terms: list[Term]) -> None:
        self.model = self.model.with_terms(terms)
        if self.response.variances is not None and self.model.residual_df:
            self.model, self.between = with_random_variation(
                self.model, self.response.variances[self.rows]
            )


def analyse(
    response: Response,
    factors: Mapping[str, Array],
    covariates: Mapping[str, Floats],
    settings: Mapping[str, Any],
) -> Analysis:
    covariates = {
        name: values
        for name, values in covariates.items()
        if name != response.name and name not in factors
    }
    complete = [
        ~np.isnan(response.analysed),
        *(v != "" for v in factors.values()),
        *(~np.isnan(v) for v in covariates.values()),
    ]
    rows = np.flatnonzero(np.all(complete, axis=0))
    coded = {name: _factor(labels[rows]) for name, labels in factors.items()}
    varying = {name: factor for name, factor in coded.items() if len(factor.levels) > 1}
    measured = {
        name: values[rows] for name, values in covariates.items() if len(set(values[rows])) > 1
    }
    if not varying and not measured:
        raise InputError(
            f"There is nothing yet to compare {quote(response.name)} between: it needs two "
            "groups or more."
        )
    if np.prod([len(factor.levels) for factor in varying.values()], dtype=float) > _MOST_CELLS:
        raise InputError(
            f"The factors make over {_MOST_CELLS} groups. A measurement belongs among "
            "the covariates."
        )
    analysis = Analysis(
        response,
        rows,
        LinearModel(response.analysed[rows], np.ones(len(rows)), varying, measured, ()),
    )
    if idle := [
        name for name in (*factors, *covariates) if name not in varying and name not in measured
    ]:
        analysis.warnings.append(
            f"Left out, having only one value: {join_words(map(quote, idle))}."
        )
    terms = [*((name,) for name in measured), *_estimable_terms(analysis)]
    analysis.keep(terms)
    while not analysis.model.residual_df and len(terms[-1]) > 1:
        analysis.warnings.append(
            f"With no replicates, {term_name(terms.pop())} cannot be tested, and serves "
            "as the error."
        )
        analysis.keep(terms)
    if not analysis.model.residual_df:
        raise InputError(f"{quote(response.name)} needs more rows: at least two in some group.")
    if analysis.model.is_aliased:
        raise InputError(
            "Some factors or covariates only repeat each other, so their effects cannot be "
            "told apart. Choose fewer."
        )
    _check_slopes(analysis, settings["alpha"])
    if settings["drop_covariates"] == "yes":
        _drop_idle_covariates(analysis, settings["alpha"])
    analysis.tests = {
        term: analysis.model.test(term, int(settings["sums"])) for term in analysis.model.terms
    }
    if any(np.isnan(test.f) for test in analysis.tests.values()):
        analysis.warnings.append(
            f"{quote(response.name)} does not vary within its groups, so nothing can be tested."
        )
    _check_variances(analysis, settings["alpha"])
    return analysis


def _factor(labels: Array) -> Factor:
    levels = {label: code for code, label in enumerate(dict.fromkeys(labels.tolist()))}
    return Factor(tuple(levels), np.array([levels[label] for label in labels.tolist()], np.int64))


def _estimable_terms(analysis: Analysis) -> Iterator[Term]:
    """Every main effect, and each interaction whose cells all have rows."""
    names, emptied = list(analysis.model.factors), list[set[str]]()
    for term in (term for size in (1, 2, 3) for term in combinations(names, size)):
        if any(each < set(term) for each in emptied):
            continue
        if empty := [
            ", ".join(cell) for cell, rows in analysis.members(term).items() if not len(rows)
        ]:
            emptied.append(set(term))
            analysis.warnings.append(
                f"The design has an empty cell, with no rows for {join_words(map(quote, empty))}. So "
                f"{term_name(term)} is left out, with any interaction that contains it."
            )
        else:
            yield term


def _check_slopes(analysis: Analysis, alpha: float) -> None:
    model = analysis.model
    for term in ((covariate, factor) for covariate in model.covariates for factor in model.factors):
        wider = model.with_terms([*model.terms, term])
        analysis.checks[f"Equal slopes: {term_name(term)}"] = (
            test := wider.test(term),
            wider.residual_df,
        )
        if test.p <= alpha:
            analysis.warnings.append(
                f"{quote(analysis.response.name)} follows {quote(term[0])} with slopes "
                "that differ by "
                f"{quote(term[1])}, so means adjusted for it may mislead."
            )


def _drop_idle_covariates(analysis: Analysis, alpha: float) -> None:
    """One at a time, the least useful first."""
    while analysis.model.factors:
        model = analysis.model
        tests = {term: model.test(term) for term in model.terms if term[0] in model.covariates}
        worst = max(tests, key=lambda term: tests[term].p, default=None)
        if worst is None or not tests[worst].p > alpha:
            return
        analysis.checks[f"Covariate dropped: {worst[0]}"] = (tests[worst], model.residual_df)
        analysis.idle_covariates.append(worst[0])
        analysis.keep([term for term in model.terms if term != worst])


def _check_variances(analysis: Analysis, alpha: float) -> None:
    model = analysis.model
    if not model.factors:
        return
    cells = [rows for rows in analysis.members(tuple(model.factors)).values() if len(rows)]
    residuals, cell = model.residuals * np.sqrt(model.weights), np.zeros(len(model.y), np.int64)
    for number, rows in enumerate(cells):
        cell[rows] = number
    for name, centre in (("Levene", np.mean), ("Levene, about medians", np.median)):
        distances = abs(residuals - np.array([centre(residuals[rows]) for rows in cells])[cell])
        by_cell = {"cell": Factor(("",) * len(cells), cell)}
        spread = LinearModel(distances, np.ones(len(cell)), by_cell, {}, (("cell",),))
        analysis.checks[name] = (spread.test(("cell",)), spread.residual_df)
    # The form about medians is the one that skewed data do not fool.
    if analysis.checks["Levene, about medians"][0].p <= alpha:
        analysis.warnings.append(
            f"The spread of {quote(analysis.response.name)} differs between groups (Levene). "
            "A transform may help."
        )
