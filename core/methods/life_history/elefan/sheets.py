"""The sheet of `elefan`."""

from dataclasses import replace

from crabwise.core.methods.life_history.sheets import DATE, lengths_sheet

LENGTHS = lengths_sheet(
    "Enter a row for each animal with its date, or for each size class and date with its number. "
    "A table with a column for each date can be imported as it is.",
    replace(DATE, need="column"),
)
