"""Settings that come from a file: a small table, or an outline in GeoJSON."""

import json
from pathlib import Path
from typing import Any

from crabwise.core.analysis.settings import Outline, Setting, SmallTable
from crabwise.core.analysis.sheets import ColumnSpec, Layout, SheetSpec
from crabwise.core.errors import InputError
from crabwise.core.files.grid import ReadOptions, require_size
from crabwise.core.files.reading import import_file
from crabwise.core.sheets.checking import check
from crabwise.core.steps import finish
from crabwise.core.words import quoted


def read_setting(setting: Setting, path: Path) -> Any:
    if isinstance(setting, SmallTable):
        return setting.checked(_table(setting, path))
    if not isinstance(setting, Outline):
        raise InputError(f"{setting.label} is {setting.describe()}, and cannot come from a file.")
    try:
        require_size(path.name, size=path.stat().st_size)
        polygons = _polygons(json.loads(path.read_bytes()))
    except OSError as error:
        raise InputError(f"{path.name} cannot be read: {error.strerror}.") from error
    except (json.JSONDecodeError, UnicodeError, KeyError, TypeError, RecursionError) as error:
        raise InputError(f"{path.name} is not GeoJSON.") from error
    if not polygons:
        raise InputError(f"{path.name} holds no polygon.")
    return setting.checked(polygons)


def _table(setting: SmallTable, path: Path) -> list[tuple[float, ...]]:
    layout = Layout("", "", tuple(ColumnSpec(h, h, "number") for h in setting.headers))
    imported = finish(import_file(path, SheetSpec("", "", "", (layout,)), ReadOptions()))
    checked = check(imported.use, imported.lines)
    faults = [q.text for q in imported.questions] + imported.slipped
    faults += map(str, checked.problems(1, ("bad", "unfinished")))
    if faults:
        raise InputError(f"{path.name}, for {quoted(setting.label)}: {faults[0]}")
    return list(zip(*(checked.data[header].tolist() for header in setting.headers), strict=True))


def _polygons(shape: Any) -> list[Any]:
    match shape and shape["type"]:
        case "Polygon":
            return [shape["coordinates"]]
        case "MultiPolygon":
            return list(shape["coordinates"])
        case "Feature":
            return _polygons(shape["geometry"])
        case "FeatureCollection" | "GeometryCollection":
            parts = shape.get("features") or shape.get("geometries") or []
            return [polygon for part in parts for polygon in _polygons(part)]
    return []
