"""The dialog for adding a column, or editing its name, role and parsing options."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass

from PySide6.QtWidgets import QDialog, QFormLayout, QLineEdit, QWidget

from crabwise.core.analysis.sheets import ColumnSpec, Entry
from crabwise.core.common.text import format_exact
from crabwise.core.sheets.dates import ORDERS
from crabwise.core.sheets.sheet import MISSING_CODES, DateOrder, Decimal, Heading, OwnKind
from crabwise.core.sheets.units import list_convertible_units
from crabwise.gui.widgets.controls import Notice, make_dialog_buttons, make_label
from crabwise.gui.widgets.dialogs.codes_button import CodesButton
from crabwise.gui.widgets.layouts import finish_layouts, make_hbox, make_vbox
from crabwise.gui.widgets.pickers import Picker
from crabwise.gui.widgets.qt_errors import report_exceptions

DECIMALS = {".": "Point (1.5)", ",": "Comma (1,5)"}
DATE_ORDERS = {order: text.capitalize() for order, text in ORDERS.items()}
_CUSTOM_KINDS = {
    "label": "My own: names or labels",
    "number": "My own: numbers",
    "date": "My own: dates",
}
_ENTRY_MODES = {"type": "Nothing", "carry": "The value above", "count": "The value above, plus one"}


@dataclass(frozen=True)
class ColumnForm:
    """The dialog's values. The controller parses those that were typed as text."""

    header: str
    role: str
    kind: OwnKind | None
    entry: Entry
    unit: str
    decimal: Decimal
    dates: DateOrder
    low: str
    high: str
    choices: str
    missing: str
    codes: tuple[tuple[str, str], ...]


@report_exceptions
class ColumnDialog(QDialog):
    def __init__(
        self,
        parent: QWidget,
        heading: Heading,
        role: str,
        roles: Sequence[ColumnSpec],
        decimal: str,
        codes: Mapping[str, str],
        submit: Callable[[ColumnForm], str],
    ) -> None:
        """`submit` makes the change, or returns the reason why it cannot."""
        super().__init__(parent)
        self.setWindowTitle("Edit column" if heading.header else "Add column")
        self._submit, self._roles, self._heading = (
            submit,
            {spec.name: spec for spec in roles},
            heading,
        )
        parse_options = heading.parse_options
        self.header = QLineEdit(heading.header)
        meanings = {("", kind): text for kind, text in _CUSTOM_KINDS.items()} | {
            (s.name, ""): s.header for s in roles
        }
        self.meaning = Picker("Holds", self._on_meaning_chosen, 26).set_options(
            meanings, (role, "" if role else heading.kind)
        )
        self.entry = Picker("New rows start with").set_options(_ENTRY_MODES, heading.entry)
        self.unit = Picker("Unit")
        self.decimal = Picker("Decimal mark").set_options(
            DECIMALS | {"": "Not settled"}, parse_options.decimal
        )
        self.dates = Picker("Order of dates").set_options(
            DATE_ORDERS | {"": "Not settled"}, parse_options.dates
        )
        self.low, self.high = (
            QLineEdit("" if end is None else format_exact(end).replace(".", decimal))
            for end in heading.usual
        )
        self.choices = QLineEdit("; ".join(heading.choices), placeholderText="day; night")
        custom_missing = [code for code in parse_options.missing if code not in MISSING_CODES]
        self.missing = QLineEdit(
            "; ".join(custom_missing), placeholderText="Besides blank, NA and -"
        )
        self.help_label, self.error_notice = make_label(wrap=True, muted=True), Notice("bad")
        self._range = make_hbox(self.low, make_label("and above"), self.high)
        self._custom_codes, self._codes = dict(parse_options.codes), codes
        self.codes = CodesButton([*self._roles[role].choices] if role else [], self._on_code_chosen)
        self.codes.show_codes(codes)
        self._form = QFormLayout()
        self._form.addRow("&Name", self.header)
        self._form.addRow("&Holds", self.meaning)
        self._form.addRow(self.help_label)
        self._form.addRow("New rows &start with", self.entry)
        self._form.addRow("&Unit", self.unit)
        self._form.addRow("&Decimal mark", self.decimal)
        self._form.addRow("&Order of dates", self.dates)
        self._form.addRow("Query values below", self._range)
        self._form.addRow("&Pick-list", self.choices)
        self._form.addRow("&Codes", self.codes)
        self._form.setRowVisible(self.codes, bool(codes))
        self._form.addRow("Codes for &missing", self.missing)
        buttons, _ = make_dialog_buttons(self, "OK" if heading.header else "Add")
        self.setLayout(make_vbox(self._form, self.error_notice, buttons, margin=12))
        self._on_meaning_chosen(self.meaning.key)

    def _on_code_chosen(self, code: str, meaning: str) -> None:
        self._custom_codes[code] = meaning
        self.codes.show_codes({**self._codes, **self._custom_codes})

    def _on_meaning_chosen(self, meaning: tuple[str, str]) -> None:
        spec = self._roles.get(meaning[0])
        kind = spec.kind if spec else meaning[1]
        if spec and self.header.text() in ("", *(other.label for other in self._roles.values())):
            self.header.setText(spec.label)
        self.help_label.setText(
            spec.help if spec else "For treatments, covariates, grouping and filters."
        )
        units = list_convertible_units(spec.unit if spec else "")
        self.unit.set_options(
            {u: u for u in units}, self._heading.parse_options.unit or (spec and spec.unit)
        )
        numeric = kind in ("count", "number")
        for field, shown in (
            (self.unit, len(units) > 1),
            (self.decimal, numeric),
            (self.dates, kind == "date"),
            (self.choices, kind == "label"),
        ):
            self._form.setRowVisible(field, shown)
        self._form.setRowVisible(self._range, numeric)
        if self.isVisible():
            finish_layouts()
            self.resize(self.width(), max(self.height(), self.heightForWidth(self.width())))

    def accept(self) -> None:
        role, kind = self.meaning.key
        unit = self.unit.key or ("" if role else self._heading.parse_options.unit)
        picked = (self.entry.key, unit, self.decimal.key, self.dates.key)
        typed = (box.text().strip() for box in (self.low, self.high, self.choices, self.missing))
        low, high, choices, missing = typed
        codes = tuple(self._custom_codes.items())
        form = ColumnForm(
            self.header.text().strip(),
            role,
            kind or None,
            *picked,
            low,
            high,
            choices,
            missing,
            codes,
        )
        self.error_notice.show_message(self._submit(form))
        if not self.error_notice.text:
            super().accept()
