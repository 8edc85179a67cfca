"""Trap surveys whose days share their luck, for `catch-index`."""

import numpy as np

from support.coverage import Design, Sample


def survey(sites, days, traps, mean=4.0, theta=3.0, luck=0.3, shared=0.0, years=3, new_gear=False):
    """`luck` is the SD of ln catch among a site's days, and `shared` among days at all sites.

    `days` and `traps` are a number, or some to choose from for each year and each visit.
    """

    def simulate(random):
        stock = np.exp(random.normal(0, 0.3, years))
        power, rows = np.exp(random.normal(0, 0.4, sites)), []
        for year in range(years):
            for day in range(random.choice(np.atleast_1d(days))):
                weather = random.normal(0, shared)
                date = np.datetime64(f"{2020 + year}-06-01") + 3 * day
                for site in range(sites):
                    count, soak = random.choice(np.atleast_1d(traps)), random.integers(1, 5)
                    is_new = random.random(count) < new_gear * (year + 0.5) / years
                    level = stock[year] * power[site] * np.exp(weather + random.normal(0, luck))
                    means = mean * level * (soak / 2) ** 0.5 * 2.0**is_new
                    catches = random.poisson(random.gamma(theta, means / theta))
                    rows += [
                        (date, site, soak, *each) for each in zip(is_new, catches, strict=True)
                    ]
        names = ("date", "site", "soak", "gear", "catch")
        index = stock / np.exp(np.log(stock).mean())
        truth = {("index", str(2020 + year)): index[year] for year in range(years)}
        return Sample(
            {"hauls": dict(zip(names, zip(*rows, strict=True), strict=True))},
            truth | {"change": stock[-1] / stock[0]},
            {"factors": ["site", "gear"] if new_gear else ["site"]},
        )

    return simulate


DESIGNS = {
    "catch-index": [
        Design("one day a year at one site", survey(1, 1, 20), quick=3),
        Design("two days a year at one site", survey(1, 2, 15), quick=3),
        Design("one day a year at three sites", survey(3, 1, 10), quick=6),
        Design("two days at two sites, of unlike luck", survey(2, 2, 10, luck=0.6), quick=6),
        Design("one to six days of 2 to 40 traps", survey(2, range(1, 7), (2, 5, 40)), quick=4),
        Design("a rare, patchy animal", survey(3, 4, 5, mean=0.25, theta=0.5), quick=4),
        Design("weather that four sites share", survey(4, 6, 5, luck=0.15, shared=0.3), quick=3),
        Design("five years of 3 days", survey(2, 3, 6, years=5), quick=4),
        Design("a change of gear", survey(3, 10, 5, new_gear=True), is_ample=True, quick=8),
        Design("Poisson catches", survey(2, 8, 6, theta=1e9, luck=0), is_ample=True, quick=6),
    ]
}
