"""The sheet of `maturity`."""

from dataclasses import replace

from crabwise.core.analysis.sheets import ColumnSpec, Layout, SheetSpec
from crabwise.core.methods.life_history.sheets import COUNT, DATE, SEX, SIZE
from crabwise.core.methods.shared.columns import yes_or_no

_FLAG = yes_or_no("mature", "Mature", "", "is mature", "adult")
_COLUMNS = (
    replace(DATE, descriptive=True),
    SEX,
    SIZE,
    replace(
        _FLAG,
        help="Type y or n. Blank is not known, and is passed over.",
        need="offered",
        choices={
            "yes": (*_FLAG.choices["yes"], "mature", "adult"),
            "no": (*_FLAG.choices["no"], "immature", "juvenile"),
        },
    ),
    ColumnSpec(
        "stage",
        "Stage",
        "label",
        "Its stage of maturity, in your own codes. Tick the mature ones in the settings.",
        aliases=("maturity", "maturity stage", "stage mat", "gonad stage", "clutch", "clutch code"),
        need="optional",
        is_code=True,
    ),
    ColumnSpec(
        "part",
        "Claw or abdomen",
        "number",
        "A part that grows out of step at maturity: a male's claw, or a female's abdomen.",
        "mm",
        ("claw", "claw height", "chela", "chela height", "abdomen", "abdomen width"),
        need="optional",
        positive=True,
    ),
    replace(
        yes_or_no(
            "berried", "Berried", "Type y if she carries eggs.", "eggs", "ovigerous", "gravid"
        ),
        vague=True,
    ),
    COUNT,
)
SIGNS = ("mature", "stage", "part", "berried")
ANIMALS = SheetSpec(
    "animals",
    "Animals",
    "Enter a row for each animal, with its size and whether it is mature. In place of that, add a "
    "column for its stage, or for its claw or abdomen.",
    (Layout("staged", "Staged animals", _COLUMNS, signs=tuple((name,) for name in SIGNS)),),
    of_animals=True,
)
