"""What `crabwise run` prints."""

from typing import Any

from crabwise.core.analysis.result import Result
from crabwise.core.analysis.table import to_json_value
from crabwise.core.export.tables import format_for_terminal
from crabwise.core.methods.registry import method_named
from crabwise.core.project.model import Analysis


def result_to_json(analysis: Analysis, result: Result) -> dict[str, Any]:
    return {
        "method": analysis.method,
        "values": {name: to_json_value(value) for name, value in result.values.items()},
        "tables": {table.name: table.records() for table in result.tables},
        "warnings": list(result.warnings),
    }


def result_to_text(analysis: Analysis, result: Result) -> str:
    assumes = f"Assumes: {method_named(analysis.method).assumptions}"
    parts = [
        f"{result.answer}\n{assumes}",
        "\n".join(f"Warning: {warning}" for warning in result.warnings),
    ]
    for table in result.tables:
        if sections := [*filter(None, map(format_for_terminal, table.sections()))]:
            parts += [*sections, table.note]
    return "\n\n".join(filter(None, parts))
