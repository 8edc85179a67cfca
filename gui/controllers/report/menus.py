"""The menus from which parts are added to a report, and figures to a plate."""

from collections.abc import Callable

from PySide6.QtWidgets import QMenu

from crabwise.core.common.records import new_id
from crabwise.core.common.text import truncate
from crabwise.core.methods.registry import method_named
from crabwise.core.project.figures import list_subjects
from crabwise.core.project.model import Analysis
from crabwise.core.project.report import (
    AnswerItem,
    FigureItem,
    FigureRef,
    MethodsItem,
    ReportItem,
    TableItem,
)
from crabwise.core.project.split_figures import figure_titles
from crabwise.core.report.outline_edits import Outline
from crabwise.gui.controllers.context import Context
from crabwise.gui.widgets.controls import escape_mnemonics

# Any other can be chosen once the figure is in the report, or through its own analysis.
_MOST_SUBJECTS = 30


def empty_menu(menu: QMenu) -> None:
    """`clear` alone would leave its submenus alive."""
    for submenu in menu.findChildren(QMenu):
        submenu.deleteLater()
    menu.clear()


def add_submenu(menu: QMenu, text: str) -> QMenu:
    submenu = QMenu(escape_mnemonics(truncate(text, 60)), menu)
    menu.addMenu(submenu)
    return submenu


def offer_figures(
    context: Context,
    menu: QMenu,
    outline: Outline,
    analysis: Analysis,
    take: Callable[[FigureRef], object],
) -> None:
    """Without a result yet, all that its method can draw."""
    result = outline.results.get(analysis.id)
    for name, title in figure_titles(method_named(analysis.method), bool(analysis.split)).items():
        if result and name not in result.figures:
            continue
        subjects = list_subjects(analysis, result, name) if result else [""]
        if len(subjects) == 1:
            context.offer(menu, escape_mnemonics(title), take, FigureRef(analysis.id, name))
            continue
        submenu = add_submenu(menu, title)
        for subject in subjects[:_MOST_SUBJECTS]:
            text = escape_mnemonics(truncate(subject, 60))
            context.offer(submenu, text, take, FigureRef(analysis.id, name, subject))


def offer_results(
    context: Context,
    menu: QMenu,
    outline: Outline,
    analysis: Analysis,
    take: Callable[[ReportItem], object],
) -> None:
    key, result = analysis.id, outline.results.get(analysis.id)
    context.offer(menu, "The answer", take, AnswerItem(new_id(), key))
    context.offer(menu, "What was done", take, MethodsItem(new_id(), key))
    figures, tables = add_submenu(menu, "Figure"), add_submenu(menu, "Table")
    offer_figures(context, figures, outline, analysis, lambda ref: take(FigureItem(new_id(), ref)))
    declared = method_named(analysis.method).tables
    for table in filter(len, result.tables) if result else declared:
        item = TableItem(new_id(), key, table.name)
        context.offer(tables, escape_mnemonics(truncate(table.title, 60)), take, item)
    for submenu in (figures, tables):
        submenu.setEnabled(not submenu.isEmpty())
