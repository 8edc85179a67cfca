"""La Jolla's 106 seasons, against reading its files and against a plain loop."""

import statistics
from dataclasses import replace

import numpy as np
import pandas as pd
from measuring import DATA, checked_inputs, compare, imported, in_turn, scaling, seconds

from crabwise.core.analysis.inputs import SheetData
from crabwise.core.common.steps import finish
from crabwise.core.larvae import dungeness
from crabwise.core.larvae.summaries import summarize_seasons
from crabwise.core.methods.larvae.seasons import method
from crabwise.core.methods.larvae.seasons.inputs import (
    read_biology,
    read_stations,
    simulate_station,
)
from crabwise.core.project.studies import update_settings
from support import sea

files = {
    name: next((DATA / "ocean").glob(f"LaJolla_{kind}*"))
    for name, kind in (("temperature", "TEMP"), ("salinity", "SALT"))
}
preambles = {p: p.read_text().partition("\nYEAR")[0].count("\n") + 1 for p in files.values()}
inputs = checked_inputs("larvae", **files)
crab, (station,) = read_biology(inputs.settings), read_stations(inputs)[0]


def simulate(station=station):
    simulation = simulate_station(station, crab, inputs.settings)
    assert len(summarize_seasons(simulation).year) == 106
    return simulation


def from_readings():
    simulate(read_stations(inputs)[0][0])


def read_files():
    for path, lines in preambles.items():
        pd.read_csv(path, skiprows=lines)


def loop_over_cohorts(simulation):
    tau, p = (
        sea.make_interpolator(dungeness.FITTED_DAYS),
        sea.make_interpolator(dungeness.ASSUMED_SURVIVAL),
    )
    water = (station.temperature.values.tolist(), station.salinity.tolist())
    for day in (simulation.hatch_day[simulation.used_cohorts] - station.start).tolist():
        sea.follow_cohort(*water, day, tau, p, crab.thresholds.tolist(), crab.mortality)


works = (simulate, from_readings, read_files)
quick, whole, read = in_turn(15, *(lambda work=work: seconds(work) for work in works))
compare("106 seasons", quick, read, "pandas.read_csv")
compare("The same, from the readings", whole, read, "pandas.read_csv")
compare("A plain loop", seconds(lambda: loop_over_cohorts(simulate())), quick, "106 seasons")


def with_stations(count):
    def copies(data):
        columns = {name: np.tile(values, count) for name, values in data.columns.items()}
        names = np.array([f"Station {n}" for n in range(count)], object)
        return SheetData.from_columns(columns | {"station": names.repeat(len(data))})

    many = replace(inputs, sheets={name: copies(data) for name, data in inputs.sheets.items()})
    return lambda: finish(method.compute(many))


scaling("stations", with_stations(1), with_stations(10))

from watching import bench, longest_stall_of_a_run, settle, show  # noqa: E402  (it opens a window)


def change(**values):
    bench.document.do(
        "setting", update_settings(bench.document.project, bench.document.analysis, values)
    )
    settle()


show(imported("larvae", **files))
redrawn = statistics.median(seconds(lambda n=n: change(warming=n / 10)) for n in range(1, 20))
print(f"A slider's step, redrawn: {redrawn * 1000:.0f} ms")
stalls = []
for step in (0.05, 0.051, 0.052, 0.053, 0.054):
    change(mode="sweep", sweep_warming_step=step)
    stalls.append(1000 * longest_stall_of_a_run())
print("Longest stall in each of five sweeps, ms:", np.round(stalls))
bench.stop()
