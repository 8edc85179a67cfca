"""What `crabwise run` prints."""

from typing import Any

from crabwise.core.analysis.notes import LEVEL_LABELS, VERDICT_LABELS
from crabwise.core.analysis.result import Result
from crabwise.core.analysis.table import to_json_value
from crabwise.core.export.tables import format_for_terminal
from crabwise.core.methods.registry import method_named
from crabwise.core.project.model import Analysis


def result_to_json(analysis: Analysis, result: Result) -> dict[str, Any]:
    groups = [{"by": dict(g.by), **result_to_json(analysis, g.result)} for g in result.groups]
    return {
        "method": analysis.method,
        "answer": result.answer,
        "verdict": result.verdict,
        "values": {name: to_json_value(value) for name, value in result.values.items()},
        "tables": {table.name: table.records() for table in result.tables},
        "warnings": result.warnings,
        "notes": [note.to_json() for note in result.notes],
    } | ({"groups": groups} if groups else {})


def result_to_text(analysis: Analysis, result: Result) -> str:
    assumes = f"Assumes: {method_named(analysis.method).assumptions}"
    notes = (note for note in result.notes if note.level != "blocking")
    parts = [
        f"{result.answer}\nVerdict: {VERDICT_LABELS[result.verdict]}.\n{assumes}",
        "\n".join(f"{LEVEL_LABELS[note.level]}: {note.text}" for note in notes),
    ]
    for table in result.tables:
        if sections := [*filter(None, map(format_for_terminal, table.sections()))]:
            parts += [table.caveat, *sections, table.note]
    return "\n\n".join(filter(None, parts))
