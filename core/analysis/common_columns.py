"""Columns that several tabs read alike."""

from crabwise.core.analysis.sheets import ColumnSpec, Layout

LATITUDE = ColumnSpec(
    "latitude",
    "Latitude",
    "latitude",
    "Such as −36.25 or 36°15'S.",
    aliases=("lat", "rlat", "start latitude", "latitud"),
    need="offered",
)
LONGITUDE = ColumnSpec(
    "longitude",
    "Longitude",
    "longitude",
    "Such as −73.1 or 73°06'W.",
    aliases=("lon", "long", "lng", "rlong", "start longitude", "longitud"),
    need="offered",
)
SEX = ColumnSpec(
    "sex",
    "Sex",
    "choice",
    "Type m, f, or u for unknown.",
    need="offered",
    choices={
        "male": ("m", "mj", "♂"),
        "female": ("f", "fj", "♀"),
        "unknown": ("u", "?", "j", "juvenile"),
    },
    coded=True,
)


def yes_or_no(name: str, label: str, help: str, *aliases: str) -> ColumnSpec:
    choices = {"yes": ("y", "1", "1.0", "true", "x"), "no": ("n", "0", "0.0", "false")}
    return ColumnSpec(
        name,
        label,
        "choice",
        f"{help} Blank is no.",
        "",
        aliases,
        "optional",
        choices=choices,
        coded=True,
    )


ANY_TABLE = Layout(
    "any",
    "Any table",
    (
        ColumnSpec(
            "group",
            "Group",
            "label",
            "The site or treatment. It is used if no other grouping is chosen.",
            need="offered",
        ),
        ColumnSpec(
            "value",
            "Value",
            "number",
            "The measurement. It is used if no other is chosen.",
            need="offered",
        ),
    ),
)
