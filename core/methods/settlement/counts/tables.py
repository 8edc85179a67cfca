"""The tables of `settlement-counts`."""

from crabwise.core.analysis.table import Field, TableSpec, with_interval

_PULSE = Field("pulse", "Pulse", "text", optional=True)
_TERMS = (
    Field("term", "Term", "text"),
    *with_interval(Field("estimate", "Estimate"), ""),
    Field("se", "SE"),
    Field("wald", "Wald"),
    Field("p", "p", "p"),
    Field("p_deviance", "p by deviance", "p", help="For a fit on the boundary.", optional=True),
)
FIT = (
    Field("deviance", "Deviance", "score"),
    Field("df", "df", "exact"),
    Field("dispersion", "Dispersion"),
)
COEFFICIENTS = TableSpec("coefficients", "Coefficients", _TERMS, key=("term",))
BY_PULSE = TableSpec(
    "pulse_coefficients", "Each pulse by itself", (_PULSE, *_TERMS), key=("pulse", "term")
)
FITS = TableSpec(
    "fits",
    "Shape and fit",
    (
        _PULSE,
        Field("shape", "Settlement", "text"),
        Field("n", "Rows", "exact"),
        *FIT,
        Field("on_boundary", "On the boundary", "flag"),
    ),
    key=("pulse",),
)
CORRELATION = TableSpec(
    "correlation",
    "Do colonisers follow the adults?",
    (Field("n", "Rows", "exact"), Field("spearman", "Spearman's ρ", "share"), Field("p", "p", "p")),
)
CONTROLS = TableSpec(
    "controls",
    "Open controls against empty cages",
    (
        _PULSE,
        Field("control_mean", "Open", "animals"),
        Field("zero_mean", "Empty cages", "animals"),
        *with_interval(Field("difference", "Difference", "animals")),
        Field("t", "t", "score"),
        Field("df", "df", "animals"),
        Field("p", "p", "p"),
    ),
    key=("pulse",),
)
SHAPE = (Field("slope", "Slope"), Field("curvature", "Curvature"))
