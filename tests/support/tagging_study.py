"""Three seasons of trapping and tagging, simulated crab by crab with none of the program's sums."""

import itertools

import numpy as np

SITES = {"North reef": (55.400, -1.520), "Harbour": (55.345, -1.500), "Offshore": (55.365, -1.440)}
YEARS, MONTHS, TRAPS = (2023, 2024, 2025), range(5, 11), 4
# The truth: the stock falls, while a better trap that comes into use makes the catch rise.
STOCK = {2023: 1.0, 2024: 0.85, 2025: 0.65}
PARLOUR_SHARE, PARLOUR_POWER = {2023: 0.0, 2024: 0.5, 2025: 0.75}, 2.2
INCREMENT_A, INCREMENT_B, INCREMENT_SD, MOULT_L50, MOULT_CV = 30, 0.07, 3, 138, 0.09
LEGAL_SIZE = 140
_CRABS, _KM_PER_DEGREE = 1500, 111.195
_SEASON = dict(zip(MONTHS, (0.7, 0.85, 1.0, 1.2, 1.25, 1.0), strict=True))


def _new_crab(random, size):
    place = np.array(SITES[random.choice(list(SITES), p=[0.4, 0.35, 0.25])])
    sex = random.choice(["M", "F"])
    return {
        "sex": sex,
        "size": size,
        "place": place + _step(random, 0.3),
        "tag": "",
        "fresh": False,
    }


def _step(random, km, north=0.0):
    return random.normal((north, 0), km) / _KM_PER_DEGREE / np.array([1, np.cos(np.radians(55.4))])


def _moult(random, crab):
    chance = 1 / (1 + np.exp((crab["size"] - MOULT_L50) / (MOULT_CV * MOULT_L50)))
    crab["fresh"] = random.random() < chance
    if crab["fresh"]:
        crab["size"] += random.normal(INCREMENT_A - INCREMENT_B * crab["size"], INCREMENT_SD)


def _describe(random, crab, month):
    is_soft = crab["fresh"] and random.random() < {5: 0.45, 6: 0.2, 7: 0.05}.get(month, 0)
    may_carry = crab["sex"] == "F" and crab["size"] > 120
    is_berried = may_carry and random.random() < {5: 0.35, 6: 0.15, 10: 0.25}.get(month, 0.03)
    return {
        "tag": crab["tag"],
        "sex": crab["sex"],
        "size": round(crab["size"] + random.normal(0, 0.5)),
        "shell": "soft" if is_soft else "new" if crab["fresh"] else "hard",
        "eggs": "yes" if is_berried else "",
    }


def _nearest_sites(crabs):
    gaps = np.array([c["place"] for c in crabs])[:, None] - np.array(list(SITES.values()))
    km = np.hypot(gaps[..., 0], gaps[..., 1] * np.cos(np.radians(55.4))) * _KM_PER_DEGREE
    return np.where(km.min(axis=1) < 2.5, km.argmin(axis=1), -1)


def study_rows(random):
    """The log: monthly trips of two days, with empty hauls and the tags that fishers returned."""
    blank = dict.fromkeys(("date", "site", "trap", "tag", "sex", "size", "shell", "eggs"), "")
    blank |= dict.fromkeys(("fate", "nights", "gear", "latitude", "longitude"), "")
    rows, tags = [], itertools.count(1)
    crabs = [_new_crab(random, random.normal(128, 17)) for _ in range(_CRABS)]
    for year in YEARS:
        crabs = [crab for crab in crabs if random.random() < 0.72 or year == YEARS[0]]
        for crab in crabs:
            _moult(random, crab) if year > YEARS[0] else crab.update(fresh=random.random() < 0.6)
        while len(crabs) < _CRABS * STOCK[year]:
            crabs.append(_new_crab(random, random.normal(112, 9)) | {"fresh": True})
        for month in MONTHS:
            for crab in crabs:
                # Females drift south along the coast, and males stay near home.
                crab["place"] += _step(random, *((0.6, -0.35) if crab["sex"] == "F" else (0.3, 0)))
                crab["place"][1] = max(crab["place"][1], -1.535)
            first = np.datetime64(f"{year}-{month:02}-08") + random.integers(8)
            near = _nearest_sites(crabs)
            pools = [list(random.permutation(np.flatnonzero(near == at))) for at in range(3)]
            for day, (at, site) in itertools.product((0, 2), enumerate(SITES)):
                weather, nights = random.lognormal(0, 0.12), 2 if day else random.integers(1, 4)
                for trap in range(TRAPS):
                    is_parlour = trap >= TRAPS * (1 - PARLOUR_SHARE[year])
                    mean = (3.4, 2.9, 2.2)[at] * STOCK[year] * _SEASON[month] * weather
                    mean *= (nights / 2) ** 0.8 * (PARLOUR_POWER if is_parlour else 1)
                    haul = blank | {"date": first + day, "site": site, "nights": nights}
                    haul |= {"trap": f"T{at * TRAPS + trap + 1}"}
                    haul |= {"gear": "parlour" if is_parlour else "creel"}
                    count = min(random.negative_binomial(8, 8 / (8 + mean)), len(pools[at]))
                    rows += [haul | {"tag": "empty"}] * (count == 0)
                    for crab in (crabs[pools[at].pop()] for _ in range(count)):
                        crab["tag"] = crab["tag"] or f"Y{next(tags):04}"
                        rows.append(haul | _describe(random, crab, month) | {"fate": "released"})
            returns = []
            for crab in crabs:
                crab["taken"] = crab["size"] >= LEGAL_SIZE and random.random() < 0.035
                if crab["taken"] and crab["tag"] and random.random() < 0.8:
                    latitude, longitude = np.round(crab["place"], 3)
                    row = blank | _describe(random, crab, month) | {"shell": "", "eggs": ""}
                    row |= {"date": first + random.integers(4, 14), "fate": "returned"}
                    returns.append(row | {"latitude": latitude, "longitude": longitude})
            rows += sorted(returns, key=lambda row: row["date"])
            crabs = [crab for crab in crabs if not crab["taken"]]
    return rows


def site_rows(_random):
    return [{"site": s, "latitude": y, "longitude": x} for s, (y, x) in SITES.items()]
