"""Figures of `diet` that are drawn for each prey, or for each prey in each year."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import Any

from crabwise.core.analysis.figure import Figure
from crabwise.core.analysis.result import LazyFigure, Stepwise
from crabwise.core.common.steps import Steps
from crabwise.core.methods.predation.diet.inputs import DietFindings
from crabwise.core.methods.predation.diet.tables import name_prey


def by_prey(draw: Callable[..., Figure], every: Sequence[DietFindings], *more: Any) -> LazyFigure:
    """`draw` takes a prey's findings, and then `more`."""
    names = [each.prey.name for each in every]
    return LazyFigure.each(lambda each: _add_prey(draw(each, *more), each), names, every)


def by_prey_in_steps(
    draw: Callable[[DietFindings], Steps[Figure]], every: Sequence[DietFindings]
) -> LazyFigure:
    def steps(at: int) -> Steps[Figure]:
        return _add_prey((yield from draw(every[at])), every[at])

    return LazyFigure(Stepwise(steps), [each.prey.name for each in every] if every[1:] else ())


def by_prey_and_year(
    draw: Callable[..., Figure], pairs: Sequence[tuple[DietFindings, str]], *more: Any
) -> LazyFigure:
    """`draw` takes a prey's findings and a year's name, and then `more`."""
    names = [name_subject(each, year) for each, year in pairs]
    return LazyFigure.each(lambda pair: _add_prey(draw(*pair, *more), pair[0]), names, pairs)


def name_subject(findings: DietFindings, year: str) -> str:
    return year if findings.prey.is_alone else _join(findings.prey.name, year)


def _join(*parts: str) -> str:
    return ", ".join(filter(None, parts))


def _add_prey(figure: Figure, findings: DietFindings) -> Figure:
    """One of several is named in the title, so that a grid of them all can share the caption."""
    if findings.prey.is_alone:
        return replace(figure, caption=f"{figure.caption} {name_prey(findings)}")
    return replace(figure, title=_join(findings.prey.name, figure.title))
