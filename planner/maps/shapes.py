"""The outlines of markers, so that the screen, the legend and the page of a report agree."""

import math


def _regular(corners: int, radius: float, turn: float = 0.0, inner: float | None = None) -> list[tuple[float, float]]:
    radii = [radius] * corners if inner is None else [radius, inner] * corners
    angles = [2 * math.pi * (turn + step / len(radii)) for step in range(len(radii))]
    return [(round(r * math.sin(a), 3), round(r * math.cos(a), 3)) for r, a in zip(radii, angles, strict=True)]


_ARM = [(-0.34, 0.34), (-0.34, 1.0), (0.34, 1.0)]

# About one unit in radius, with y upwards.
OUTLINES = {
    "circle": _regular(28, 1.0),
    "square": _regular(4, 1.3, 1 / 8),
    "diamond": _regular(4, 1.15),
    "up": _regular(3, 1.3),
    "down": _regular(3, 1.3, 1 / 2),
    "star": _regular(5, 1.3, inner=0.6),
    "cross": [(a * x + b * y, a * y - b * x) for a, b in ((1, 0), (0, 1), (-1, 0), (0, -1)) for x, y in _ARM],
}
OUTLINES["x"] = [(round((x - y) / 2**0.5, 3), round((x + y) / 2**0.5, 3)) for x, y in OUTLINES["cross"]]
