"""Methods that exist only in the tests, to exercise what no shipped method needs yet."""

import sys
import threading
from contextlib import contextmanager
from types import SimpleNamespace

import numpy as np

from crabwise.core.analysis import figure as f
from crabwise.core.analysis.method import Method, MethodEntry
from crabwise.core.analysis.result import LazyFigure, Result
from crabwise.core.analysis.setting_kinds import (
    Columns,
    Integer,
    Number,
    NumberList,
    Outline,
    SmallTable,
)
from crabwise.core.analysis.settings import Settings
from crabwise.core.analysis.sheets import ColumnSpec, Layout, SheetSpec
from crabwise.core.analysis.table import Field, TableSpec
from crabwise.core.common.steps import Progress
from crabwise.core.methods import registry

ABOUT = {"help": "For testing.", "source": "None"}
# The long method goes on for as long as this is not set.
MAY_FINISH = threading.Event()


def sheet(name, *columns, **more):
    return SheetSpec(name, name.capitalize(), "Type.", (Layout("plain", "Plain", columns),), **more)


def method(name, compute, settings=(), **more):
    return Method(
        name=name,
        assumptions="None.",
        compute=compute,
        settings_type=type("TrialSettings", (Settings,), {each.name: each for each in settings}),
        **more,
    )


ANIMALS = sheet(
    "animals",
    ColumnSpec("width", "Width", "number", unit="mm"),
    ColumnSpec("tag", "Tag", "label", need="offered"),
    *(
        ColumnSpec(name, name.capitalize(), kind, unit=unit, need="optional")
        for name, kind, unit in (
            ("date", "date", ""),
            ("history", "history", ""),
            ("latitude", "latitude", ""),
            ("longitude", "longitude", ""),
            ("area", "number", "km²"),
            ("distance", "number", "km"),
            ("temperature", "number", "°C"),
            ("weight", "number", "kg"),
        )
    ),
)
SITES = sheet("sites", ColumnSpec("area", "Area", "number", unit="km²"), required=False)
READ = TableSpec(
    "read",
    "As read",
    tuple(
        Field(c.name, c.label, "text" if c.kind in ("label", "history") else "exact")
        for c in ANIMALS.layouts[0].columns
    ),
    key=("tag",),
)


def echo(inputs):
    data = inputs.sheets["animals"]
    table = READ.from_columns(data.columns, extras=data.extras)
    return Result(f"{len(data)} animals.", {"area": inputs.sheets["sites"]["area"].sum()}, [table])


def total(inputs):
    return Result(f"Total {inputs.sheets['animals']['width'].sum():g}.")


def mean(inputs):
    values = next(iter(inputs.sheets["data"].chosen["value"].values()), np.zeros(1))
    return Result(f"Mean {np.nanmean(values):.1f}.")


def slow(inputs):
    def so_far(answer):
        line = f.Line(np.arange(3.0), np.arange(3.0), series="trial")
        panel = f.Panel("main", f.Axis("x"), f.Axis("y"), (line,))
        return Result(answer, figures={"main": LazyFigure.of(f.Figure, (panel,))})

    while not MAY_FINISH.wait(0.005):
        yield Progress(0.5, so_far("Half way."))
    return so_far(f"Finished with {inputs.settings.size}.")


SQUARE_RING = np.array([(1.0, 1), (9, 1), (9, 9), (1, 9)])
HOLE = np.array([(4.0, 4), (6, 4), (6, 6), (4, 6)])
MIDDLE, ACROSS = np.array([5.0]), np.array([1.0, 9.0])
# Each mark on axes from 0 to 10, with a spot that it covers and one that it must leave bare.
MARKS = {
    "line": (f.Line(ACROSS, ACROSS, series="trial"), (3, 3), (3, 7)),
    "points": (f.Points(np.array([3.0]), np.array([7.0]), series="trial"), (3, 7), (7, 3)),
    "bars": (f.Bars(MIDDLE, np.array([8.0]), 2, np.array([4.0]), series="trial"), (5, 6), (5, 2)),
    "errors": (
        f.ErrorBars(MIDDLE, np.array([2.0]), np.array([8.0]), series="trial"),
        (5, 3),
        (3, 5),
    ),
    "sideways": (
        f.ErrorBars(MIDDLE, np.array([2.0]), np.array([8.0]), True, series="trial"),
        (3, 5),
        (5, 3),
    ),
    "band": (
        f.Band(ACROSS, np.array([6.0, 6]), np.array([8.0, 8]), series="trial"),
        (5, 7),
        (5, 3),
    ),
    "image": (
        f.Image(np.array([[0.0, 1], [0, 0]]), (0, 10), (0, 10), series="trial"),
        (7, 3),
        (3, 7),
    ),
    "polygon": (f.Polygon((SQUARE_RING, HOLE), series="trial"), (2, 2), (5, 5)),
    "text": (f.Text(3, 7, "███", series="trial"), (3, 7), (7, 3)),
}


def figure_of(mark):
    axis = f.Axis("", range=(0, 10))
    return f.Figure((f.Panel("main", axis, axis, (mark,)),))


def shapes(inputs):
    settings = inputs.settings
    corners = settings.outline[0][0] if settings.outline else ()
    left = f.Panel(
        "left",
        f.Axis("<b>x</b> $5 & up_1$", range=(0, 10)),
        f.Axis("Count", "log"),
        (
            f.Points(
                ACROSS,
                np.array([1.0, 1000]),
                ["first", "second"],
                label="_crabs",
                keyed=True,
                series="trial",
            ),
        ),
        title="Cut-off",
        handles=(f.Handle("cut", x=settings.cut),),
    )
    right = f.Panel(
        "right",
        f.Axis("East", range=(0, 10)),
        f.Axis("North", range=(0, 10)),
        (
            MARKS["image"][0],
            *(f.Polygon((np.array(corners),), series="trial") for _ in corners[:1]),
        ),
        aspect=1,
        colour_bar="Density",
        handles=tuple(
            f.Handle("outline", *corner, (0, 0, at)) for at, corner in enumerate(corners)
        ),
    )
    days = np.array([19_723.0, 19_905.0])
    dated = f.Panel(
        "main", f.Axis("Date", "date"), f.Axis("y"), (f.Line(days, ACROSS, series="trial"),)
    )
    figures = {
        "pair": LazyFigure.of(f.Figure, (left, right), 2),
        "dated": LazyFigure.of(f.Figure, (dated,)),
    }
    values = {
        "cut": settings.cut,
        "corners": len(corners),
        "sum": np.sum(settings.key) + sum(settings.breaks),
    }
    return Result(f"Cut at {settings.cut}.", values, figures=figures)


METHODS = (
    method("echo", echo, sheets=(ANIMALS, SITES), tables=(READ,), values=(Field("area", "Area"),)),
    method("total", total, sheets=(ANIMALS,)),
    method(
        "mean",
        mean,
        sheets=(
            sheet("data", ColumnSpec("name", "Name", "label", need="offered"), accepts=("*",)),
        ),
        settings=(
            Columns(
                name="value",
                label="Value",
                sheet="data",
                kind="number",
                most=1,
                default=(),
                **ABOUT,
            ),
        ),
    ),
    method(
        "slow",
        slow,
        long=True,
        figures={"main": "Main"},
        settings=(Integer(name="size", label="Size", default=1, **ABOUT),),
    ),
    method(
        "shapes",
        shapes,
        figures={"pair": "Pair", "dated": "Dated"},
        values=tuple(Field(name, name) for name in ("cut", "corners", "sum")),
        settings=(
            Number(name="cut", label="Cut", default=3, low=0, high=8, **ABOUT),
            NumberList(name="breaks", label="Breaks", default=(30, 60), **ABOUT),
            SmallTable(
                name="key", label="Key", headers=("age", "width"), default=((1, 5),), **ABOUT
            ),
            Outline(name="outline", label="Outline", default=((SQUARE_RING.tolist(),),), **ABOUT),
        ),
    ),
)


@contextmanager
def registered():
    MAY_FINISH.clear()
    for each in METHODS:
        sys.modules[f"trial_{each.name}"] = SimpleNamespace(METHOD=each)
        registry.METHODS[each.name] = MethodEntry(
            each.name, "Trials", f"trial_{each.name}", f"{each.name}?", each.name
        )
    try:
        yield
    finally:
        MAY_FINISH.set()
        for each in METHODS:
            del registry.METHODS[each.name], sys.modules[f"trial_{each.name}"]
