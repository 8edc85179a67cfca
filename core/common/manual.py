"""The pages of the manual, as they are installed with the program."""

import re
from importlib.resources import files


def page_text(name: str) -> str:
    return (files("crabwise.manual") / name).read_text(encoding="utf-8")


def picture_bytes(name: str) -> bytes:
    return (files("crabwise.manual") / name).read_bytes()


def without_script_names(text: str) -> str:
    """Names in brackets are for scripts, and mean nothing in the window."""
    return re.sub(r"\s\(`[^`\s]+`(, `[^`\s]+`)*\)", "", text)


def page_titles() -> dict[str, str]:
    """From each page's file name to its first heading."""
    names = sorted(f.name for f in files("crabwise.manual").iterdir() if f.name.endswith(".md"))
    return {name: page_text(name).partition("\n")[0].removeprefix("# ") for name in names}


def page_of(method: str) -> str:
    """A method's page names it in its title."""
    return next(name for name, title in page_titles().items() if f"`{method}`" in title)


def anchor(heading: str) -> str:
    """What a link calls a heading."""
    return re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-")
