"""Arithmetic on colours written as "#rrggbb"."""

from functools import lru_cache


def blend(colour: str, other: str, share: float) -> str:
    """`share` of the first, and the rest of the other."""
    pairs = zip(bytes.fromhex(colour[1:]), bytes.fromhex(other[1:]), strict=True)
    return "#" + bytes(round(share * a + (1 - share) * b) for a, b in pairs).hex()


def luminance(colour: str) -> float:
    """Relative luminance of sRGB, from 0 for black to 1 for white."""
    red, green, blue = (
        part / 12.92 if part <= 0.04045 else ((part + 0.055) / 1.055) ** 2.4
        for part in (byte / 255 for byte in bytes.fromhex(colour[1:]))
    )
    return 0.2126 * red + 0.7152 * green + 0.0722 * blue


def contrast(colour: str, other: str) -> float:
    """WCAG's ratio, from 1 to 21."""
    darker, lighter = sorted(map(luminance, (colour, other)))
    return (lighter + 0.05) / (darker + 0.05)


def to_grey(colour: str) -> str:
    """The grey that is as light."""
    light = luminance(colour)
    level = 12.92 * light if light <= 0.0031308 else 1.055 * light ** (1 / 2.4) - 0.055
    return "#" + f"{round(255 * level):02x}" * 3


@lru_cache(1024)
def stand_out(colour: str, ground: str, least_contrast: float) -> str:
    """Darkened on a light ground or lightened on a dark one, no more than the contrast needs."""
    far = "#000000" if luminance(ground) > 0.2 else "#ffffff"
    shades = (blend(far, colour, step / 25) for step in range(25))
    return next((each for each in shades if contrast(each, ground) >= least_contrast), far)
