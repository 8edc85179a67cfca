"""A figure or a table on the page of results. Those after the main ones fold away."""

from collections.abc import Callable, Mapping
from functools import partial
from typing import Any

from PySide6.QtCore import Qt
from PySide6.QtGui import QResizeEvent
from PySide6.QtWidgets import QFrame, QMenu, QSizePolicy, QToolButton, QWidget

from crabwise.core.analysis.figure import Figure
from crabwise.core.analysis.table import Table
from crabwise.core.common.text import truncate
from crabwise.gui.widgets import icons, theme
from crabwise.gui.widgets.controls import (
    FoldButton,
    Notice,
    keep_together,
    make_icon_button,
    make_label,
    make_tool_button,
    show_text,
    show_words,
)
from crabwise.gui.widgets.layouts import STRETCH, make_hbox, make_vbox, wrap_layout
from crabwise.gui.widgets.pickers import Picker
from crabwise.gui.widgets.plot.view import PlotView
from crabwise.gui.widgets.qt_errors import report_exceptions
from crabwise.gui.widgets.results.table import ResultTable
from crabwise.gui.widgets.results.veil import Veil

_PLOTS_KEPT = 5
# Letters. The editor and the report have the whole of a longer one.
_CAPTION_SHOWN = 1200
# A narrower card keeps its room for the title. The menus and the Report tab do what it leaves out.
_WIDTH_FOR_ALL_BUTTONS = 360
# Given the card, the name of what the user asked of it, and any value that goes with that.
Request = Callable[[Any, str, Any], object]


@report_exceptions
class ResultCard(QFrame):
    """Its body is only built when it is first unfolded, since most never are."""

    def __init__(self, request: Request, can_fold: bool) -> None:
        super().__init__()
        self.setProperty("look", "card")
        # The figure's name or the table's title.
        self.key = ""
        self._heading: object = None
        self._request, self.can_fold = request, can_fold
        self.title, self.detail = make_label(bold=True, wrap=True), make_label(muted=True)
        self.fold = FoldButton() if can_fold else None
        self._buttons: list[QToolButton] = []
        self._head = make_hbox(self.title, self.detail, STRETCH, gap=6)
        self._layout = make_vbox(self._head, margin=(6 if can_fold else 12, 3, 8, 3), gap=2)
        self.setLayout(self._layout)
        self.body: QWidget | None = None
        if self.fold:
            self.fold.setToolButtonStyle(Qt.ToolButtonStyle.ToolButtonIconOnly)
            self.fold.setFixedSize(theme.CONTROL_HEIGHT, theme.CONTROL_HEIGHT)
            # With no words to wrap, it need not be asked for its height at every layout.
            self.fold.setSizePolicy(QSizePolicy())
            self.fold.turned.connect(partial(self._ask, "unfold"))
            self._head.insertWidget(0, self.fold)

    @property
    def is_open(self) -> bool:
        return self.fold is None or self.fold.is_open

    def _ask(self, name: str, value: Any = None) -> None:
        self._request(self, name, value)

    def mousePressEvent(self, event: Any) -> None:
        if self.fold and event.position().y() <= self._head.geometry().bottom() + 4:
            self.fold.click()

    def show_heading(self, key: str, title: str, detail: str, is_open: bool) -> None:
        if (key, title, detail, is_open) == self._heading:
            return
        self._heading, self.key = (key, title, detail, is_open), key
        self.title.setText(title)
        self.detail.setText(detail)
        if self.fold:
            self.fold.setAccessibleName(title)
            self.fold.set_open(is_open)
        if self.is_open and self.body is None:
            self.body = self._build_body()
            self.veil = Veil(self.body)
            self._layout.addWidget(self.body, 1)
            for button in self._buttons:
                self._head.addWidget(button)
        for widget in (self.body, *self._buttons) if self.body else ():
            widget.setVisible(self.is_open)
        self._fit_buttons()

    def _build_body(self) -> QWidget:
        raise NotImplementedError

    def _add_button(self, text: str, action: str | QMenu, icon: str, tooltip: str) -> QToolButton:
        act = partial(self._ask, action) if isinstance(action, str) else action
        self._buttons.append(button := make_tool_button(text, act, tooltip, icon=icon))
        return button

    def _add_report_button(self, noun: str) -> None:
        tooltip = f"Add this {noun} to the report"
        self.to_report = self._add_button("Add to report", "to_report", "to_report", tooltip)

    def resizeEvent(self, event: QResizeEvent) -> None:
        self._fit_buttons()

    def _fit_buttons(self) -> None:
        """Buttons give up their words, the first one last, before the title has to wrap."""
        is_wide = self.width() >= _WIDTH_FOR_ALL_BUTTONS
        self.detail.setVisible(is_wide or not self.is_open)
        if not (self.is_open and self.body):
            return
        flat = [button for button in self._buttons if button.property("look") == "flat"]
        worded = [button for button in self._buttons if button not in flat]
        for button in (*flat, self.to_report):
            button.setVisible(is_wide)
        measure = self.fontMetrics().horizontalAdvance
        room = self.width() - self.title.sizeHint().width() - measure(self.detail.text())
        room -= 38 * len(self._buttons) + 60
        for button in worded:
            room -= measure(button.text()) + 10
            show_words(button, room >= 0)


class FigureCard(ResultCard):
    def __init__(self, request: Request, can_fold: bool, choices: QMenu | None = None) -> None:
        """The first card has the menu of `choices`. Every other can ask to be put first."""
        super().__init__(request, can_fold)
        self._choices = choices
        # The one on show is last.
        self._plots: list[PlotView] = []
        # All that went into drawing its figure, which is not done twice.
        self.painted: object = None

    def _build_body(self) -> QWidget:
        self._plots_layout = make_vbox(gap=0)
        self.plot = self._make_plot()
        self.subjects = Picker("Subject of the figure", partial(self._ask, "subject")).wrap()
        self.as_grid = make_tool_button("", partial(self._ask, "grid"), icon="examples")
        self.subjects.hide()
        self.as_grid.hide()
        self.hint = make_label(wrap=True, size="caption")
        self.caption = make_label(muted=True, wrap=True, size="caption")
        self.caption.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
        self.enlarge = make_icon_button("Enlarge", partial(self._ask, "enlarge"), "enlarge")
        self._buttons.append(self.enlarge)
        if self._choices:
            self.chooser = make_icon_button("Choose another figure", self._choices, "unfolded")
            self._head.insertWidget(1, self.chooser)
        else:
            self._buttons.append(make_icon_button("Put first", partial(self._ask, "choose"), "pin"))
        self.restyle = self._add_button("Style", "style", "style", "Style this figure")
        self.export = self._add_button("Export", "export", "export", "Export this figure")
        self._add_report_button("figure")
        parts = (
            make_hbox(self.subjects, self.as_grid, STRETCH),
            self._plots_layout,
            self.hint,
            self.caption,
        )
        return wrap_layout(make_vbox(*parts, margin=(0, 0, 0, 3), gap=2, grow=self._plots_layout))

    def _make_plot(self) -> PlotView:
        self._plots_layout.addWidget(plot := PlotView())
        plot.dragged.connect(lambda *drag: self._ask("drag", drag))
        plot.reshaped.connect(lambda *corner: self._ask("reshape", corner))
        plot.style_requested.connect(partial(self._ask, "style"))
        plot.annotation_moved.connect(lambda *move: self._ask("move_label", move))
        self._plots.append(plot)
        return plot

    def _turn_to(self, identity: object) -> None:
        """The first card keeps its last few plots, so that going back to an analysis is quick."""
        plot = next((each for each in self._plots if each.identity in (identity, None)), None)
        if plot is None:
            has_room = self._choices and len(self._plots) < _PLOTS_KEPT
            plot = self._make_plot() if has_room else self._plots[0]
        self._plots.remove(plot)
        self._plots.append(plot)
        if plot is not self.plot:
            self.plot.hide()
            plot.resize(self.plot.size())
            self.plot = plot
            plot.show()

    def show_figure(self, figure: Figure | None, identity: object, hint: str) -> None:
        self._turn_to(identity)
        self.plot.show_figure(figure, identity)
        words = figure.titled_caption if figure else ""
        show_text(self.caption, keep_together(truncate(words, _CAPTION_SHOWN)))
        show_text(self.hint, hint)

    def show_subjects(self, subjects: Mapping[int, str], current: int) -> None:
        self.subjects.set_options(subjects, current)
        self.subjects.setVisible(bool(subjects))

    def offer_grid(self, is_offered: bool, is_grid: bool) -> None:
        self.as_grid.setText(text := "One at a time" if is_grid else "As a grid")
        self.as_grid.setToolTip(text)
        self.as_grid.setVisible(is_offered)

    def show_enlarged(self, is_enlarged: bool) -> None:
        self.enlarge.setText(text := "Shrink" if is_enlarged else "Enlarge")
        self.enlarge.setToolTip(f"{text} (F4)")
        icons.set_icon(self.enlarge, text.lower())


class TableCard(ResultCard):
    def _build_body(self) -> QWidget:
        self.table, self.caveat = ResultTable(), Notice("bad")
        self.note = make_label(muted=True, wrap=True, size="caption")
        self.use_in_menu = QMenu(self)
        self.use_in_menu.aboutToShow.connect(partial(self._ask, "list_uses"))
        self._add_button("Use in…", self.use_in_menu, "next", "Use this table in another method")
        self._add_button("Copy", "copy", "copy", "Copy this table, for Word or Excel")
        self._add_report_button("table")
        return wrap_layout(
            make_vbox(self.caveat, self.table, self.note, margin=(0, 0, 0, 3), gap=4)
        )

    def show_table(self, table: Table, decimal: str) -> None:
        self.table.show_table(table, decimal)
        self.table.setAccessibleName(table.title)
        self.caveat.show_message(table.caveat)
        show_text(self.note, table.note)
