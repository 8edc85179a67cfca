"""Figures that between them use everything that a figure can declare."""

from dataclasses import replace

import numpy as np

from crabwise.core.analysis.figure import (
    INK,
    Annotation,
    Axis,
    Band,
    Bars,
    ColourScale,
    ErrorBars,
    Figure,
    Guide,
    Image,
    Inset,
    Line,
    Look,
    Panel,
    Points,
    Polygon,
    Text,
    category_axis,
)

LATIN = "Callinectes sapidus"
X = np.arange(1.0, 9)


def one_panel(*marks, x=None, y=None, **more):
    return Figure((Panel("main", x or Axis("Width"), y or Axis("Share"), marks),), **more)


def styled(**more):
    keyed = {"keyed": True, "series": "trial"}
    share = np.array([0, 0, 0.1, 0.4, 0.7, 0.9, 1, 1])
    return one_panel(
        Guide("x", 2, 3, "Closure", series="closure", colour=INK),
        Guide("x", 5, text="Legal size", series="legal", colour=INK),
        Guide("x", 5.2, text="Proposed size", series="proposed", colour=2),
        Guide("y", 0.5, text="Half", series="half", colour=INK),
        Line(X, share**2, "dashed", rgb="#101060", symbol="diamond", label="Fit", **keyed),
        Points(X, share, label=f"Male {LATIN}", **keyed),
        Points(X - 0.3, share**0.5, hollow=True, colour=1, label="ズワイガニ", **keyed),
        Points(X + 0.3, share / 2, symbol="cross", rgb="#cc0000", label="<b>$x$</b>", **keyed),
        Annotation(f"{LATIN}\nn = 410", series="label", colour=INK),
        Text(7, 0.2, "0.25", boxed=True, series="contour", colour=INK),
        x=Axis(f"Carapace width of {LATIN} (mm)"),
        y=Axis("Share mature", range=(0, 1)),
        look=Look(italics=(LATIN,)),
        **more,
    )


def logarithmic():
    days, y = 17_300 + 60 * X, 10 ** (X / 2)
    return one_panel(
        Bars(days, y, 40, series="bars", label="Catch", keyed=True),
        Band(days, y - 20, 3 * y, series="band", colour=1, label="Interval", keyed=True),
        ErrorBars(days, y - 20, 2 * y, series="errors", colour=INK),
        Guide("x", 17_500, 17_560, "Closure", series="closure", colour=2),
        Guide("y", 500, text="Limit", series="limit", colour=INK),
        x=Axis("Date", "date"),
        y=Axis("Catch", "log"),
    )


def bubble_map(seed=0, title=""):
    random = np.random.default_rng(seed)
    x, y = random.uniform(-170, -160, 60), random.uniform(55, 60, 60)
    land = Polygon(
        (np.array([[-163, 59], [-158, 57], [-158, 61], [-165, 61.0]]),),
        series="land",
        colour=INK,
        scenery=True,
    )
    dots = Points(
        x,
        y,
        values=10 ** random.uniform(0, 3 + seed / 20, 60),
        bubbles=True,
        colour_scale=ColourScale(is_log=True),
        series="hauls",
    )
    axes = Axis("", "longitude", (-171, -159)), Axis("", "latitude", (54.5, 60.5))
    wider = Axis("", "longitude", (-180, -150)), Axis("", "latitude", (50, 66))
    inset = None if title else Inset(Panel("inset", *wider, (land,), aspect=1.8), "bottom-left")
    return Panel("map", *axes, (land, dots), title, 1.8, "Crabs per km²", inset=inset)


def maps(count=19, columns=5):
    panels = tuple(bubble_map(at, str(2000 + at)) for at in range(count))
    return Figure(panels, columns, is_grid=True)


def histograms(count=21, columns=4):
    widths = np.arange(5.0, 200, 10)
    panels = tuple(
        Panel(
            f"month {at}",
            Axis("Carapace width (mm)", range=(0, 200)),
            Axis("Crabs", range=(0, 50)),
            (Bars(widths, 45 * np.exp(-(((widths - 50 - 4 * at) / 30) ** 2)), 10, series="n"),),
            f"{2017 + at // 12}-{at % 12 + 1:02}",
        )
        for at in range(count)
    )
    return Figure(panels, columns, is_grid=True)


def surface():
    values = 10 ** np.add.outer(X, X / 2) ** 0.5
    scale = ColourScale(is_log=True)
    image = Image(values, (0, 8), (0, 8), vivid=True, colour_scale=scale, series="surface")
    figure = one_panel(image, x=Axis("Salinity", "log"))
    return replace(figure, panels=(replace(figure.panels[0], colour_bar="Larvae"),))


def prey(count=100, **more):
    marks = (
        Bars(X[:3] - 1, np.full(3, at + 1.0), base=np.full(3, at), series="prey", colour=at)
        for at in range(count)
    )
    keyed = (replace(m, label=f"Prey number {m.colour}", keyed=True) for m in marks)
    return one_panel(*keyed, x=category_axis("Site", ["North", "Middle", "South"]), **more)


def wordy(text):
    """With that text everywhere that text can stand."""
    marks = (
        Points(X[:2] - 1, X[:2], values=X[:2], label=text, keyed=True, series="dots"),
        Annotation(text, series="label"),
        Guide("y", 1.5, text=text, series="guide"),
        Text(0.5, 1.2, text, series="text"),
    )
    panel = Panel("main", category_axis(text, [text, "b"]), Axis(text), marks, text, None, text)
    return Figure((panel,), title=text)


def random_figure(seed):
    """Any kinds of mark on any kinds of axis, with data that are empty, missing, flat or huge."""
    random = np.random.default_rng(seed)

    def pick(*options):
        return options[random.integers(len(options))]

    def words():
        return " ".join(pick("of", "Width", "(mm)", "ズワイガニ") for _ in range(pick(0, 1, 3, 9)))

    def numbers(count):
        size = pick(1, 1, 100, 1e4, 1e-9, 1e15, 1e300, 1e-300, 0)
        values = size * (pick(0, 0, 5, 1e6) + random.normal(size=count) * pick(1, 1, 1, 0))
        values[random.random(count) < pick(0, 0, 0.3, 1)] = pick(np.nan, np.nan, np.inf)
        return values

    def make_axis():
        scale = pick("linear", "linear", "log", "date", "season", "category", "latitude")
        if scale == "category":
            return category_axis(words(), [f"{words()} {at}" for at in range(pick(0, 1, 4, 60))])
        ends = pick((None, None), (None, None), (0, None), (0, 1), (None, -3), (5, 5))
        return Axis(words(), scale, ends, whole=pick(False, True))

    def make_mark():
        count = pick(0, 1, 2, 40)
        x, y, z, (a, b) = numbers(count), numbers(count), numbers(count), numbers(2).tolist()
        style = {"series": "trial", "label": words(), "keyed": pick(False, True)}
        style["colour"], scale = pick(INK, 0, 3), ColourScale(is_log=pick(False, True))
        return pick(
            Line(x, y, symbol=pick(None, "star"), **style),
            Points(x, y, **style),
            Points(x, y, values=z, bubbles=pick(False, True), colour_scale=scale, **style),
            Bars(x, y, **style),
            ErrorBars(x, y, z, pick(False, True), **style),
            Band(x, y, z, **style),
            Image(numbers(6).reshape(2, 3), (0, 3), (1, 2), colour_scale=scale, **style),
            Guide(pick("x", "y"), a, pick(None, b), words(), **style),
            Text(a, b, words(), **style),
            Annotation(words(), *random.random(2), **style),
        )

    def make_panel(at):
        marks = tuple(make_mark() for _ in range(pick(0, 1, 3)))
        return Panel(str(at), make_axis(), make_axis(), marks, words(), colour_bar=words())

    count, columns = pick((1, 1), (1, 1), (2, 1), (2, 2), (5, 3))
    return Figure(
        tuple(map(make_panel, range(count))),
        columns,
        words(),
        legend_place=pick("below", "above", "right", "top-right", "none"),
        is_grid=pick(False, True),
    )
