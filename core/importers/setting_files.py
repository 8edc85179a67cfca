"""Settings that come from a file: a small table, or an outline in GeoJSON."""

import json
import math
import re
from collections import defaultdict
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Any

from crabwise.core.analysis.setting_kinds import Lines, Outline, ShapesByLabel, SmallTable
from crabwise.core.analysis.settings import Setting
from crabwise.core.analysis.sheets import ColumnSpec, Layout, SheetSpec
from crabwise.core.common.errors import InputError
from crabwise.core.common.steps import finish
from crabwise.core.common.text import format_exact, join_words, quote
from crabwise.core.importers.files import import_file
from crabwise.core.importers.grid import ReadOptions, require_size
from crabwise.core.importers.pipeline import ImportedTable
from crabwise.core.sheets.checks import check_sheet


def read_setting(setting: Setting[Any], path: Path) -> Any:
    if isinstance(setting, SmallTable):
        return setting.checked(_read_small_table(setting, path))
    if not isinstance(setting, Outline | Lines | ShapesByLabel):
        raise InputError(f"{setting.label} is {setting.describe()}, and cannot come from a file.")
    try:
        require_size(path.name, size=path.stat().st_size)
        document = json.loads(path.read_bytes())
        if not isinstance(setting, ShapesByLabel):
            return setting.checked(_read_shapes(path.name, document, type(setting)))
        shapes = defaultdict[str, list[Any]](list)
        for number, feature in enumerate(document.get("features") or [document], 1):
            place = f"Feature {number} of {path.name}"
            label = _label_feature(place, feature, setting.properties)
            shapes[label] += _read_shapes(place, feature, setting.kind)
        return setting.checked(shapes)
    except InputError:
        raise
    except OSError as error:
        raise InputError(f"{path.name} cannot be read: {error.strerror}.") from error
    except (ValueError, KeyError, TypeError, AttributeError, RecursionError) as error:
        raise InputError(f"{path.name} is not GeoJSON.") from error


def _read_shapes(place: str, document: Any, kind: type[Outline | Lines]) -> list[Any]:
    found = list(_iter_geometries(document))
    polygons = [part for name, part in found if name == "Polygon"]
    lines = [part for name, part in found if name == "LineString"]
    lines += [ring for polygon in polygons for ring in polygon]
    corners = [(float(x), float(y)) for line in lines for x, y, *_ in line]
    if any(abs(x) > 360 or abs(y) > 90 for x, y in corners):
        raise InputError(f"{place} is not in longitude and latitude. Export it as WGS 84.")
    if not (shapes := polygons if kind is Outline else lines):
        raise InputError(f"{place} holds no {'polygon' if kind is Outline else 'line'}.")
    return shapes


def _label_feature(place: str, feature: Any, names: Sequence[str]) -> str:
    """The values of those of the properties that it has, in any case, with commas between."""
    given = {name.lower(): value for name, value in (feature.get("properties") or {}).items()}
    values = [given[name] for name in names if given.get(name) not in (None, "")]
    if not values:
        wanted = join_words(map(quote, names), joint="or")
        raise InputError(f"{place} needs the property {wanted}, to say what it is for.")
    return ", ".join(format_exact(v) if isinstance(v, float) else str(v) for v in values)


def _read_small_table(setting: SmallTable, path: Path) -> list[tuple[float, ...]]:
    columns = [
        ColumnSpec(
            header,
            header,
            "number",
            aliases=setting.aliases.get(header, ()),
            need="offered" if at and setting.sparse else "cells",
        )
        for at, header in enumerate(setting.headers)
    ]
    imported = _import_columns(path, columns)
    if (
        setting.crossed
        and not imported.fits
        and (levels := _parse_header_levels(imported.bound.sheet.headers))
    ):
        cells = [ColumnSpec(h, h, "number", need="offered") for h in levels]
        first = ColumnSpec("first", imported.bound.sheet.headers[0], "number")
        rows = _read_number_rows(
            setting, path, _import_columns(path, [first, *cells]), ["first", *levels]
        )
        return [
            (row[0], level, value)
            for row in rows
            for level, value in zip(levels.values(), row[1:], strict=True)
            if not math.isnan(value)
        ]
    return _read_number_rows(setting, path, imported, setting.headers)


def _import_columns(path: Path, columns: Sequence[ColumnSpec]) -> ImportedTable:
    spec = SheetSpec("", "", "", (Layout("", "", tuple(columns)),))
    return finish(import_file(path, spec, ReadOptions()))


def _parse_header_levels(headers: Sequence[str]) -> dict[str, float]:
    """The number in each header after the first, if every one of them holds a single number."""
    found = {header: re.findall(r"[0-9]+(?:[.,][0-9]+)?", header) for header in headers[1:]}
    if any(len(numbers) != 1 for numbers in found.values()):
        return {}
    return {header: float(numbers[0].replace(",", ".")) for header, numbers in found.items()}


def _read_number_rows(
    setting: SmallTable, path: Path, imported: ImportedTable, names: Sequence[str]
) -> list[tuple[float, ...]]:
    checked = check_sheet(imported.bound, imported.lines)
    faults = [q.text for q in imported.questions if not q.optional] + imported.misaligned
    faults += map(str, checked.problems(1, ("bad", "unfinished")))
    if faults:
        raise InputError(f"{path.name}, for {quote(setting.label)}: {faults[0]}")
    return list(zip(*(checked.data[name].tolist() for name in names), strict=True))


def _iter_geometries(shape: Any) -> Iterator[tuple[str, Any]]:
    match shape and shape["type"]:
        case "Polygon" | "LineString" as kind:
            yield kind, shape["coordinates"]
        case "MultiPolygon" | "MultiLineString" as kind:
            yield from ((kind.removeprefix("Multi"), part) for part in shape["coordinates"])
        case "Feature":
            yield from _iter_geometries(shape["geometry"])
        case "FeatureCollection" | "GeometryCollection":
            for part in shape.get("features") or shape.get("geometries") or []:
                yield from _iter_geometries(part)
