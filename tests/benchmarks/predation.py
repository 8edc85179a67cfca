"""The diet of the Gulf of Alaska's cod, with 2,000 resamples, against reading its file."""

import time
from dataclasses import replace
from functools import partial

import numpy as np
import pandas as pd
from measuring import DATA, checked_inputs, compare, in_turn, scaling

from crabwise.core.analysis.inputs import Inputs, SheetData
from crabwise.core.common.steps import finish
from crabwise.core.methods.predation.diet import method
from crabwise.core.methods.predation.diet.stomach_inputs import read_stomachs
from crabwise.core.predation.area import AreaOptions, find_area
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


years = read_stomachs(inputs.sheets["stomachs"], settings.prey, settings).hauls.split_by_year()


def resample():
    options, no_survey = DietOptions("squares", "all", 2000, 1), np.zeros((0, 2))
    return [
        finish(estimate_diet(each, find_area(each, no_survey, AreaOptions()), options))
        for each in years
    ]


def cpu_seconds(work):
    """Of this thread, since those of the linear algebra library spin while they wait."""
    start = time.thread_time()
    work()
    return time.thread_time() - start


works = (
    whole_method(prey=()),
    resample,
    whole_method(averaging="pooled"),
    whole_method(),
    lambda: pd.read_csv(path),
)
whole, drawn, pooled, squares, read = in_turn(11, *(partial(cpu_seconds, work) for work in works))
compare("The whole diet, with intervals", whole, read, "pandas.read_csv")
compare("The areas and 2,000 resamples, by squares", drawn, read, "pandas.read_csv")
compare("The whole method, pooled", pooled, read, "pandas.read_csv")
compare("The whole method, by squares", squares, read, "pandas.read_csv")
scaling("rows", whole_method(), whole_method(10))
