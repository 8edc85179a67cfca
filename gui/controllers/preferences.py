"""What is remembered between starts, for this user and not for a project."""

import json
from contextlib import suppress
from pathlib import Path
from typing import Any, TypeVar

import msgspec
import platformdirs
from PySide6.QtCore import QLocale

from crabwise._failures import home_folder
from crabwise.core.analysis.figure_style import HouseStyle
from crabwise.core.sheets.dates import ORDERS
from crabwise.core.sheets.sheet import DateOrder, Decimal, ParseOptions
from crabwise.core.storage.atomic import WriteError, write_file

T = TypeVar("T")
_MOST_INPUTS = 200


class Preferences:
    def __init__(self) -> None:
        self.folder = home_folder()
        self._path = self.folder / "preferences.json"
        self._values: dict[str, Any] = {}
        with suppress(OSError):
            self.folder.mkdir(parents=True, exist_ok=True)
        self._load()

    def _load(self) -> None:
        with suppress(OSError, ValueError, TypeError):
            self._values |= dict(json.loads(self._path.read_bytes()))

    def get(self, key: str, default: T) -> T:
        value = self._values.get(key)
        return value if isinstance(value, type(default)) else default

    def set(self, key: str, value: Any) -> None:
        # Another window may have saved something else since.
        self._load()
        self._values[key] = value
        with suppress(WriteError):
            write_file(self._path, json.dumps(self._values, indent=1).encode())

    @property
    def locale(self) -> ParseOptions:
        """How this user writes numbers and dates."""
        locale = QLocale.system()
        uses_comma = (self.get("decimal", "") or locale.decimalPoint()) == ","
        decimal: Decimal = "," if uses_comma else "."
        pattern = locale.dateFormat(QLocale.FormatType.ShortFormat).lower().lstrip("'")
        orders: dict[str, DateOrder] = {"m": "mdy", "y": "ymd"}
        # The bare C locale says nothing of its user, who is then asked about 03/04/2020.
        is_known = locale.language() != QLocale.Language.C
        system = orders.get(pattern[:1], "dmy") if is_known else ""
        return ParseOptions(
            decimal, next((o for o in ORDERS if o == self.get("dates", "")), system)
        )

    @property
    def house_style(self) -> HouseStyle:
        """The one that a new project starts with."""
        try:
            return msgspec.convert(self.get("house style", dict[str, Any]()), HouseStyle)
        except msgspec.ValidationError:
            return HouseStyle()

    def keep_house_style(self, style: HouseStyle) -> None:
        self.set("house style", msgspec.to_builtins(style))

    @property
    def inputs(self) -> list[Path]:
        """The files that were imported, which no export may replace."""
        return [Path(str(name)) for name in self.get("inputs", list[str]())]

    def remember_input(self, path: Path) -> None:
        others = [str(each) for each in self.inputs if each != path.absolute()]
        self.set("inputs", [str(path.absolute()), *others][:_MOST_INPUTS])

    @property
    def last_folder(self) -> Path:
        folder = Path(self.get("folder", "") or platformdirs.user_documents_dir())
        return folder if folder.is_dir() else Path.home()

    def remember_folder(self, path: Path) -> None:
        self.set("folder", str(path.parent))
