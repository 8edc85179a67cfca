"""ELEFAN's restructuring and score in plain loops, a sample and a cohort at a time."""

import math
from itertools import groupby


def restructure(counts, window):
    filled = [at for at, count in enumerate(counts) if count]
    run, half = list(counts[filled[0] : filled[-1] + 1]), window // 2
    around = [run[max(at - half, 0) : at + half + 1] for at in range(len(run))]
    q = [count and count / (sum(own) / window) for count, own in zip(run, around, strict=True)]
    f = [round(own / (sum(q) / len(q)) - 1, 12) for own in q]
    for at, own in enumerate(around):
        if f[at] > 0:
            f[at] /= 2 ** (window - sum(map(bool, own)))
    f[-1] = max(f[-1], 0)
    if len(f) > 1 and f[-2] < 0:
        f[-2] /= 2
    positive, negative = sum(own for own in f if own > 0), -sum(own for own in f if own < 0)
    f = [0 if own == -1 else own * positive / negative if own < 0 else own for own in f]
    return [0] * filled[0] + f + [0] * (len(counts) - 1 - filled[-1])


def list_peaks(scores):
    runs = groupby(range(len(scores)), lambda at: scores[at] > 0)
    return [list(run) for is_peak, run in runs if is_peak]


def make_scorer(start, width, times, counts, window):
    samples = [restructure(row, window) for row in counts]
    peaks = list(map(list_peaks, samples))
    heights = [
        [max(f[at] for at in run) for run in own] for f, own in zip(samples, peaks, strict=True)
    ]

    def score(curve):
        l_infinity, k, anchor, amplitude, phase = (*curve, 0, 0)[:5]
        life, total = math.ceil(math.log(20) / k), 0
        for time, f, runs, tops in zip(times, samples, peaks, heights, strict=True):
            hits = []
            for year in range(math.floor(time) - life - 1, math.floor(time) + 1):
                if 0 < (age := time - year - anchor) <= life:
                    now, then = (math.sin(2 * math.pi * (own - phase)) for own in (time, anchor))
                    age += amplitude * (now - then) / (2 * math.pi)
                    at = math.floor((l_infinity * (1 - math.exp(-k * age)) - start) / width)
                    hits += [at] * (0 <= at < len(f))
            total += sum(f[at] for at in hits if f[at] < 0)
            for run, top in zip(runs, tops, strict=True):
                own = [f[at] for at in hits if at in run]
                total += top if len(own) > 1 else sum(own)
        return 10 ** (total / (sum(map(sum, heights)) or 1)) / 10

    return score
