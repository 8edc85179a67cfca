"""Double-tagging studies, for `tag-loss`."""

from support import tag_loss
from support.coverage import Design, Sample


def untimed(animals, loss):
    def simulate(random):
        left = random.binomial(2, 1 - loss, animals)
        counts = {"tags_left": [2, 1], "count": [(left == 2).sum(), (left == 1).sum()]}
        return Sample({"tags": counts}, {"loss": loss})

    return simulate


def timed(sheet, animals, rate, initial, **changes):
    simulate = tag_loss.tags_left if sheet == "tags" else tag_loss.capture_log
    truth = {"shedding_rate": rate, "initial_retention": initial}
    return lambda random: Sample(
        {sheet: simulate(random, animals, rate, initial, **changes)}, truth
    )


DESIGNS = {
    "tag-loss": [
        Design("12 recaptures", timed("tags", 12, 0.2, 0.95), quick=4),
        Design("40 without times", untimed(40, 0.2), quick=10),
        Design("100 recaptures", timed("tags", 100, 0.3, 0.95), quick=8),
        Design("all after about a year", timed("tags", 300, 0.2, 0.9, days=(340, 390)), quick=3),
        Design(
            "a log, caught again and again", timed("captures", 300, 0.4, 0.95, capture=0.5), quick=1
        ),
        Design("300 without times", untimed(300, 0.1), True, 8),
        Design("600 recaptures", timed("tags", 600, 0.2, 0.92), True, 8),
        Design("400 with no loss at tagging", timed("tags", 400, 0.25, 1), True, 6),
        Design("400 with loss only at tagging", timed("tags", 400, 0, 0.85), True, 6),
        Design("a log of 800 crabs", timed("captures", 800, 0.3, 0.95), True, 3),
    ]
}
