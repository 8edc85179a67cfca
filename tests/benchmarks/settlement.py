"""500 replicates of habitat choice, against a loop over replicates and settlers."""

from dataclasses import replace

import numpy as np
from measuring import checked_inputs, compare, megabytes, scaling, seconds

from crabwise.core.common.steps import finish
from crabwise.core.methods.settlement.choice import method
from crabwise.core.methods.settlement.choice.settings import HabitatChoiceSettings
from crabwise.core.methods.settlement.inputs import habitat_from
from crabwise.core.project.studies import update_settings
from crabwise.core.settlement import Life
from crabwise.core.settlement.habitat import Patches, draw_habitat
from crabwise.core.settlement.patch_choice import settle as settle_larvae
from support.settlement import numpy_loop

inputs = checked_inputs("habitat-choice", {"replicates": 1})
settings = HabitatChoiceSettings({"scenarios": "one"})
habitat = habitat_from(inputs.sheets["patches"], settings.habitat, settings.life)
randoms = [np.random.default_rng(n) for n in range(500)]
patches = draw_habitat(habitat, randoms).patches(0.9)
draws = randoms[0].random((500, 1000))


def together():
    counts = np.zeros(patches.adults.shape)
    list(settle_larvae(Life(), patches, "best", draws, counts))
    return counts


# The loop's time is in proportion to its replicates, so a tenth of them is timed.
tenth = Patches(patches.adults[:50], patches.kappa[:50], patches.predators[:50])
assert np.array_equal(numpy_loop(Life(), tenth, 1000), together()[:50])
slow = 10 * seconds(lambda: numpy_loop(Life(), tenth, 1000))
compare("The loop", slow, np.median([seconds(together) for _ in range(7)]), "all together")


def running(replicates):
    sized = replace(inputs, settings=settings.replace(replicates=replicates))
    return lambda: finish(method.compute(sized))


scaling("replicates", running(500), running(5000))
print(f"20,000 replicates: {megabytes(running(20_000)):.0f} MB")

from watching import (  # noqa: E402  (it opens a window)
    bench,
    cancelling,
    longest_stall_of_a_run,
    settle,
)

bench.document.show_method("habitat-choice")
settle()
stalls = []
for seed in range(5):
    bench.document.do(
        "setting", update_settings(bench.document.project, bench.document.analysis, {"seed": seed})
    )
    settle()
    stalls.append(1000 * longest_stall_of_a_run())
print("Longest stall in each of five runs, ms:", np.round(stalls))
bench.document.do(
    "setting",
    update_settings(bench.document.project, bench.document.analysis, {"replicates": 5000}),
)
print(f"Cancelling: {1000 * cancelling():.0f} ms at most")
bench.stop()
