"""Tagging studies simulated animal by animal, with none of the program's mathematics."""

import numpy as np

START = np.datetime64("2024-05-06")


def expit(x):
    return 1 / (1 + np.exp(-x))


def draw_kept(random, seen, kept):
    """The captures, of shape (animals, occasions), at which an animal is not put back."""
    return (seen > 0) & (random.random(seen.shape) < kept)


def is_gone(is_kept):
    return is_kept.cumsum(axis=1) > is_kept


def as_log(random, seen, days, kept=0.0, sites=(), **traits):
    """Columns of a log from states of shape (animals, occasions). `kept` is a share, or a mask."""
    is_kept = kept if np.ndim(kept) else draw_kept(random, seen, kept)
    seen = seen.astype(int) * ~is_gone(is_kept)
    occasion, animal = np.nonzero(seen.T)
    number = {own: at for at, own in enumerate(dict.fromkeys(animal.tolist()), 1)}
    log = {"date": START + np.asarray(days)[occasion]}
    if sites:
        log["site"] = np.array(sites)[seen[animal, occasion] - 1]
    log["tag"] = [f"T{number[own]:04}" for own in animal.tolist()]
    log |= {name: values[animal] for name, values in traits.items()}
    return log | {"fate": np.where(is_kept[animal, occasion], "kept", "released")}


def as_rows(log):
    return [dict(zip(log, row, strict=True)) for row in zip(*log.values(), strict=True)]


def closed(random, size, capture, slope=0.0, spread=0.0, response=0.0, kept=0.0):
    """`capture` has a chance for each day. The rest are on the logit scale, the slope per 10 mm."""
    width = random.normal(80, 12, size).round().astype(int)
    own = slope * (width - 80) / 10 + random.normal(0, spread, size)
    seen = np.zeros((size, len(capture)), bool)
    for at, chance in enumerate(capture):
        logit = np.log(chance / (1 - chance)) + own + response * seen.any(axis=1)
        seen[:, at] = random.random(size) < expit(logit)
    sex = random.choice(["M", "F"], size)
    return as_log(random, seen, np.arange(len(capture)), kept, sex=sex, size=width)


def arrivals(random, size, survival):
    """Each animal's first occasion. As many come as are expected to die."""
    counts = random.poisson(size * np.append(1, 1 - np.asarray(survival)))
    return np.arange(len(counts)).repeat(counts)


def follow(random, arrival, survival):
    """Who is alive on each occasion. `survival` has shape (gaps,) or (gaps, animals)."""
    alive = np.zeros((len(arrival), len(survival) + 1), bool)
    alive[:, 0] = arrival == 0
    for at, chance in enumerate(survival, 1):
        alive[:, at] = (alive[:, at - 1] & (random.random(len(arrival)) < chance)) | (arrival == at)
    return alive


def open_population(random, size, days, survival, capture, slope=0.0, kept=0.0):
    """The log, and how many were ever there. Survival is per 30.4375 days, at a size of 80."""
    months = np.diff(days) / 30.4375
    arrival = arrivals(random, size, survival**months)
    width = random.normal(80, 12, len(arrival)).round().astype(int)
    own = expit(np.log(survival / (1 - survival)) + slope * (width - 80) / 10)
    alive = follow(random, arrival, own ** months[:, None])
    seen = alive & (random.random(alive.shape) < capture)
    return as_log(random, seen, days, kept, size=width), len(arrival)


def sites(random, size, days, survival, capture, moves, names, kept=0.0, visited=True):
    """Survival, per 30.4375 days, and capture are by site; `visited` is (occasions, sites)."""
    months, survival, count = np.diff(days) / 30.4375, np.asarray(survival), len(names)
    arrival = arrivals(random, size, survival.mean() ** months)
    site, alive = random.integers(count, size=len(arrival)), np.zeros(len(arrival), bool)
    capture = np.asarray(capture) * np.broadcast_to(visited, (len(days), count))
    seen = np.zeros((len(arrival), len(days)), int)
    for at in range(len(days)):
        if at:
            alive &= random.random(len(site)) < survival[site] ** months[at - 1]
            going = (random.random((len(site), 1)) > np.cumsum(moves, axis=1)[site, :-1]).sum(1)
            site = np.where(alive, going, site)
        alive |= arrival == at
        seen[:, at] = (site + 1) * (alive & (random.random(len(site)) < capture[at, site]))
    return as_log(random, seen, days, kept, names)


def trips(random, size, starts, length, survival, capture, leaving, staying=None, kept=0.0):
    """The log, and the mean number present. `capture` is one chance, or one for each trip."""
    months, staying = np.diff(starts) / 30.4375, leaving if staying is None else staying
    alive = follow(random, arrivals(random, size, survival**months), survival**months)
    away = np.zeros(alive.shape, bool)
    away[:, 0] = random.random(len(alive)) < leaving
    for at in range(1, len(starts)):
        away[:, at] = random.random(len(alive)) < np.where(away[:, at - 1], staying, leaving)
    present = (alive & ~away).repeat(length, axis=1)
    seen = present & (random.random(present.shape) < np.resize(capture, len(starts)).repeat(length))
    days = (np.array(starts)[:, None] + np.arange(length)).ravel()
    is_kept = draw_kept(random, seen, kept)
    there = (present & ~is_gone(is_kept))[:, ::length]
    return as_log(random, seen, days, is_kept), there.sum(axis=0).mean()


def fates(random, released, fishing, natural, reporting):
    """Each tag's year of release, and the year in which it came back or else −1."""
    year = np.arange(len(released)).repeat(released)
    back, is_out = np.full(len(year), -1), np.zeros(len(year), bool)
    for at, rate in enumerate(fishing):
        is_out |= year == at
        caught, died = (random.exponential(1 / own, len(year)) for own in (rate, natural))
        is_taken = is_out & (caught < np.minimum(died, 1))
        back[is_taken & (random.random(len(year)) < reporting)] = at
        is_out &= np.minimum(caught, died) > 1
    return year, back


def return_table(random, released, fishing, natural, reporting, first=2019):
    year, back = fates(random, released, fishing, natural, reporting)
    table = {"year": first + np.arange(len(released)), "released": released}
    for at in range(len(fishing)):
        counts = np.bincount(year[back == at], minlength=len(released))
        table[f"returned_{at + 1}"] = [n if own <= at else "" for own, n in enumerate(counts)]
    return table


def return_log(random, released, fishing, natural, reporting):
    """Tags go out on 6 May."""
    year, back = fates(random, released, fishing, natural, reporting)
    tags, came = np.array([f"T{at + 1:05}" for at in range(len(year))]), back >= 0
    days = np.append(365 * year + 1, 365 * back[came] + random.integers(5, 360, came.sum()))
    fate = ["released"] * len(year) + ["returned"] * came.sum()
    return {"date": START + days, "tag": np.append(tags, tags[came]), "fate": fate}


def _titled(log):
    return as_rows({name.capitalize(): values for name, values in log.items()})


def _returns_example(random):
    table = return_table(
        random, [420, 380, 450, 400, 360], [0.3, 0.45, 0.6, 0.35, 0.3, 0.4], 0.25, 0.6
    )
    years = {f"returned_{at + 1}": str(2019 + at) for at in range(6)}
    return _titled({years.get(name, name): values for name, values in table.items()})


_DAYS, _TRAPS = np.array([0, 28, 57, 91, 119, 147, 182]), np.array([24, 40, 18, 36, 45, 20, 30])
SITES = ("Inner bay", "Channel", "Reef")
MOVES = np.array([[0.72, 0.24, 0.04], [0.1, 0.65, 0.25], [0.03, 0.09, 0.88]])
EXAMPLES = {
    "week-log": lambda r: _titled(
        closed(r, 300, [0.2, 0.28, 0.15, 0.25, 0.22, 0.18], 0.45, kept=0.01)
    ),
    "sites-log": lambda r: _titled(
        sites(
            r,
            420,
            [0, 28, 57, 91, 119, 147],
            (0.7, 0.82, 0.9),
            (0.5, 0.35, 0.45),
            MOVES,
            SITES,
            0.01,
        )
    ),
    "trips-log": lambda r: _titled(
        trips(r, 220, _DAYS, 3, 0.9, [0.4, 0.5, 0.35], 0.2, kept=0.01)[0]
    ),
    "season-log": lambda r: _titled(
        open_population(r, 260, _DAYS, 0.75, expit(-1.9 + 0.05 * _TRAPS), kept=0.01)[0]
    ),
    "season-effort": lambda _: _titled({"date": START + _DAYS, "traps": _TRAPS}),
    "returns": _returns_example,
}
