"""The diet of the Gulf of Alaska's cod, with 2,000 resamples, against reading its file."""

from dataclasses import replace

import numpy as np
import pandas as pd
from measuring import DATA, checked_inputs, compare, in_turn, scaling, seconds

from crabwise.core.analysis.inputs import SheetData
from crabwise.core.common.steps import finish
from crabwise.core.methods.predation.diet import method
from crabwise.core.methods.predation.diet.areas import area_of
from crabwise.core.methods.predation.diet.estimates import YearsDiet
from crabwise.core.methods.predation.diet.stomachs import hauls_of

path = next((DATA / "stomachs").glob("GOA_cod*"))
inputs = checked_inputs("diet", {"prey": "Chionoecetes bairdi (Tanner crab)"}, stomachs=path)


def working(copies=1, **settings):
    own = inputs.sheets["stomachs"]
    columns = {name: np.tile(values, copies) for name, values in own.columns.items()}
    columns["haul"] = columns["haul"] + np.arange(copies).astype(str).astype(object).repeat(
        len(own)
    )
    sheets = inputs.sheets | {
        "stomachs": replace(SheetData.from_columns(columns), every_row=columns)
    }
    return lambda: finish(
        method.compute(replace(inputs, sheets=sheets, settings=inputs.settings | settings))
    )


settings = inputs.settings
hauls = hauls_of(inputs.sheets["stomachs"], settings["size_breaks"], settings)
diets = [
    YearsDiet(hauls, rows, area_of(hauls, rows, ()), settings) for rows in hauls.years.values()
]


def resampling():
    return [diet.columns(np.random.default_rng(1)) for diet in diets]


works = (resampling, working(averaging="pooled"), working(), lambda: pd.read_csv(path))
drawn, pooled, squares, read = in_turn(11, *(lambda work=work: seconds(work) for work in works))
compare("2,000 resamples, by squares", drawn, read, "pandas.read_csv")
compare("The whole method, pooled", pooled, read, "pandas.read_csv")
compare("The whole method, by squares", squares, read, "pandas.read_csv")
scaling("rows", working(), working(10))
