"""The diet of the Gulf of Alaska's cod, with 2,000 resamples, against reading its file."""

from dataclasses import replace

import numpy as np
import pandas as pd
from measuring import DATA, checked_inputs, compare, in_turn, scaling, seconds

from crabwise.core.analysis.inputs import Inputs, SheetData
from crabwise.core.common.steps import finish
from crabwise.core.methods.predation.diet import method
from crabwise.core.methods.predation.diet.stomach_inputs import read_hauls
from crabwise.core.predation.diet import DietOptions, estimate_diet

path = next((DATA / "stomachs").glob("GOA_cod*"))
inputs = checked_inputs("diet", {"prey": "Chionoecetes bairdi (Tanner crab)"}, stomachs=path)
settings = inputs.settings


def whole_method(copies=1, **changes):
    stomachs = inputs.sheets["stomachs"]
    columns = {name: np.tile(values, copies) for name, values in stomachs.columns.items()}
    columns["haul"] = columns["haul"] + np.arange(copies).astype(str).astype(object).repeat(
        len(stomachs)
    )
    sheets = inputs.sheets | {
        "stomachs": replace(SheetData.from_columns(columns), every_row=columns)
    }
    return lambda: finish(method.compute(Inputs(sheets, settings.replace(**changes))))


years = read_hauls(inputs.sheets["stomachs"], settings)[0].split_by_year()


def resample():
    return [estimate_diet(hauls, DietOptions("squares", "all", (), 2000, 1)) for hauls in years]


works = (resample, whole_method(averaging="pooled"), whole_method(), lambda: pd.read_csv(path))
drawn, pooled, squares, read = in_turn(11, *(lambda work=work: seconds(work) for work in works))
compare("The areas and 2,000 resamples, by squares", drawn, read, "pandas.read_csv")
compare("The whole method, pooled", pooled, read, "pandas.read_csv")
compare("The whole method, by squares", squares, read, "pandas.read_csv")
scaling("rows", whole_method(), whole_method(10))
