"""The curves that drive the analytical model. Time is in days, and temperature in °C."""

from collections.abc import Callable

import numpy as np
import scipy

from crabwise.core.common.arrays import Floats

Curve = Callable[[Floats], Floats]
YEAR = 365
# A seasonal mean is smoothed over this many days, or one day's noise would pass for a trend.
_SMOOTHING_DAYS = 15


def constant_curve(value: float) -> Curve:
    return lambda x: np.full(len(x), value)


def ramp_curve(low: float, high: float, phase_days: float) -> Curve:
    """Five phases: low, rising, high, falling, low."""
    corners = phase_days * np.arange(1.0, 5)
    return lambda t: np.interp(t, corners, [low, high, high, low])


def sine_curve(low: float, high: float, peak_day: float) -> Curve:
    """(high + low)/2 + (high − low)/2·cos(2π(t − peak_day)/year)."""
    return lambda t: (high + low) / 2 + (high - low) / 2 * np.cos(2 * np.pi * (t - peak_day) / YEAR)


def seasonal_curve(daily_means: Floats) -> Curve:
    """A yearly cycle through a running mean of 365 daily means. NaN is interpolated."""
    days, seen = np.arange(float(YEAR)), ~np.isnan(daily_means)
    cycle = np.interp(days, days[seen], daily_means[seen], period=YEAR)
    padded = np.pad(cycle, _SMOOTHING_DAYS // 2, "wrap")
    smooth = np.convolve(padded, np.ones(_SMOOTHING_DAYS) / _SMOOTHING_DAYS, "valid")
    return lambda t: np.interp(t, days, smooth, period=YEAR)


def pulse_curve(period: float, duration: float) -> Curve:
    """1 at the start of each period, and otherwise 0."""
    return lambda t: 1.0 * (t % period < duration)


def normal_curve(peak_day: float, sd: float, yearly: bool) -> Curve:
    """exp(−½(d/SD)²), where d is the time from the peak, or from the nearest yearly one."""

    def curve(t: Floats) -> Floats:
        distance = (t - peak_day + YEAR / 2) % YEAR - YEAR / 2 if yearly else t - peak_day
        return np.asarray(np.exp(-0.5 * (distance / sd) ** 2))

    return curve


def development_curve(temperatures: Floats, days_to_megalopa: Floats, settles_at: float) -> Curve:
    """g(T) = 1/(settles_at·τ(T)) per day, for distinct, rising `temperatures`.

    τ is a monotone cubic through the points, and is held constant beyond them.
    """
    if len(temperatures) == 1:
        return constant_curve(1 / (settles_at * days_to_megalopa[0]))
    tau = scipy.interpolate.PchipInterpolator(temperatures, days_to_megalopa)
    return lambda temperature: 1 / (settles_at * tau(temperature.clip(*temperatures[[0, -1]])))


def q10_mortality(rate: float, reference: float, q10: float) -> Curve:
    """D(T) = rate·Q10^((T − reference)/10)."""
    return lambda temperature: rate * q10 ** ((temperature - reference) / 10)


def proportional_mortality(rate: float, reference: float, development: Curve) -> Curve:
    """D(T) = rate·g(T)/g(reference), under which survival is the same at every temperature."""
    at_reference = development(np.array([reference]))
    return lambda temperature: rate * (development(temperature) / at_reference)
