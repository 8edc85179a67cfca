"""What `crabwise list` prints."""

from typing import Any

from crabwise.core.analysis.method import Method
from crabwise.core.analysis.sheets import ColumnSpec
from crabwise.core.common.text import format_exact, join_words
from crabwise.core.methods.registry import methods_in, tabs


def all_methods() -> str:
    lines = []
    for tab in tabs():
        lines += [tab, *(f"  {method.name:<20}{method.question}" for method in methods_in(tab))]
    return "\n".join(lines)


def one_method(method: Method[Any]) -> str:
    lines = [f"{method.name}: {method.question}", f"Assumes: {method.assumptions}"]
    for spec in method.sheets:
        for layout in spec.layouts:
            laid_out = f", {layout.label.lower()}" if len(spec.layouts) > 1 else ""
            lines += ["", f"Sheet {spec.name}{laid_out}{'' if spec.required else ' (optional)'}"]
            lines += [
                f"  {column.name:<20}{_about(column)}" for column in layout.expanded().columns
            ]
    lines += ["", "Settings"] if method.settings else []
    for setting in method.settings:
        unit = f" ({setting.unit})" if setting.unit else ""
        default = (
            format_exact(setting.default) if isinstance(setting.default, float) else setting.default
        )
        takes = (
            f"{setting.describe()}{unit}; default {'none' if default in (None, ()) else default}"
        )
        lines += [f"  {setting.name:<20}{takes}", f"  {'':<20}{setting.help}"]
    lines.append("")
    if method.presets:
        lines.append(f"Presets: {'; '.join(method.presets)}")
    if method.values:
        lines.append(f"Values: {', '.join(field.name for field in method.values)}")
    lines += [
        f"Table {t.name}: {', '.join(field.name for field in t.fields)}" for t in method.tables
    ]
    return "\n".join([*lines, f"Figures: {', '.join(method.figures)}"])


def _about(column: ColumnSpec) -> str:
    kind = join_words(column.choices, joint="or") or column.kind
    facts = [kind, column.unit, "" if column.required else "optional"]
    return f"{column.help} [{', '.join(filter(None, facts))}]"
