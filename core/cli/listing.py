"""What `crabwise list` prints."""

from typing import Any

from crabwise.core.analysis.method import Method
from crabwise.core.analysis.settings import Setting
from crabwise.core.analysis.sheets import ColumnSpec, Layout, SheetSpec
from crabwise.core.common.text import format_exact, join_words
from crabwise.core.methods.registry import METHODS, methods_in, tabs


def format_method_list() -> str:
    lines = []
    for tab in tabs():
        lines += [tab, *(f"  {method.name:<20}{method.question}" for method in methods_in(tab))]
    return "\n".join(lines)


def describe_method(method: Method[Any]) -> str:
    lines = [f"{method.name}: {METHODS[method.name].question}", f"Assumes: {method.assumptions}"]
    for spec in method.sheets:
        for layout in spec.layouts:
            lines += ["", _format_sheet_heading(spec, layout)]
            lines += [
                f"  {column.name:<20}{_describe_column(column)}"
                for column in layout.expanded().columns
            ]
    lines += ["", "Settings"] if method.settings else []
    for setting in method.settings:
        lines += [f"  {setting.name:<20}{_describe_setting(setting)}", f"  {'':<20}{setting.help}"]
    lines.append("")
    if method.presets:
        lines.append(f"Presets: {'; '.join(method.presets)}")
    if method.values:
        lines.append(f"Values: {', '.join(field.name for field in method.values)}")
    lines += [
        f"Table {t.name}: {', '.join(field.name for field in t.fields)}" for t in method.tables
    ]
    return "\n".join([*lines, f"Figures: {', '.join(method.figures)}"])


def _format_sheet_heading(spec: SheetSpec, layout: Layout) -> str:
    name = f"{spec.name}, {layout.label.lower()}" if len(spec.layouts) > 1 else spec.name
    if spec.alternative:
        return f"Sheet {name} (or else {spec.alternative})"
    return f"Sheet {name}" if spec.required else f"Sheet {name} (optional)"


def _describe_setting(setting: Setting[Any]) -> str:
    default = setting.default
    if isinstance(default, float):
        default = format_exact(default)
    elif default in (None, ()):
        default = "none"
    if setting.unit:
        return f"{setting.describe()} ({setting.unit}); default {default}"
    return f"{setting.describe()}; default {default}"


def _describe_column(column: ColumnSpec) -> str:
    kind = join_words(column.choices, joint="or") or column.kind
    facts = [kind, column.unit, "" if column.required else "optional"]
    return f"{column.help} [{', '.join(filter(None, facts))}]"
