"""A table's columns as people read them: each estimate together with its interval."""

from dataclasses import dataclass

from crabwise.core.analysis.table import NO_VALUE, Field, Table


@dataclass(frozen=True)
class ReadingColumn:
    field: Field
    header: str
    # The fields of its low and high limits.
    limits: tuple[Field, Field] | None = None

    def texts(self, table: Table, row: int, decimal: str = ".") -> tuple[str, str]:
        """The value, and its interval in brackets or else a blank."""
        value, *ends = (
            field.shown(table.columns[field.name][row], decimal)
            for field in (self.field, *(self.limits or ()))
        )
        return value, bracket_limits(*ends) if ends else ""


def bracket_limits(low: str, high: str) -> str:
    """Blank if neither is known."""
    if low == high == NO_VALUE:
        return ""
    low, high = (end.removesuffix(" %") for end in (low, high))
    if NO_VALUE in (low, high):
        return f"(from {low})" if high == NO_VALUE else f"(up to {high})"
    # A dash cannot be read beside a minus sign, or between dates.
    is_plain = not any(sign in low + high for sign in "-− ")
    return f"({low}–{high})" if is_plain else f"({low} to {high})"


def reading_columns(table: Table) -> list[ReadingColumn]:
    parts = {(field.estimate, field.part): field for field in table.fields if field.estimate}
    limits = {
        field.name: (parts[field.name, "low"], parts[field.name, "high"])
        for field in table.fields
        if (field.name, "low") in parts and (field.name, "high") in parts
    }
    columns: list[ReadingColumn] = []
    for field in table.fields:
        if field not in limits.get(field.estimate, ()):
            header = field.header_beside(columns[-1].field if columns else None)
            columns.append(ReadingColumn(field, header, limits.get(field.name)))
    return columns
