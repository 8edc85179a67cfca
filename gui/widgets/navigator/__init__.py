"""The left column: the project's analyses, sheets and species."""
