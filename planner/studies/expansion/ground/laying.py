"""Lays courses: a few ways over the grid that mind slopes more or less, each smoothed and priced, and the cheapest."""

import math
import threading
from collections.abc import Iterator, Sequence

import numpy as np
import shapely
from pyproj import Geod
from scipy import ndimage

from planner.core.geometry import Floats, Ints
from planner.studies.expansion.ground.course import ON_THE_GROUND, WATER, Course
from planner.studies.expansion.ground.loops import MARGIN, RISES, cheapest_profile, cheapest_ways
from planner.studies.expansion.ground.site import Site

_EARTH = Geod(ellps="WGS84")
_STEP_KM, _MOST_SAMPLES, _MOST_LEVELS = 0.5, 2000, 1500
# A way's slopes count fully from this share of the steepest gradient, and for this share of a tunnel's extra price.
_MINDING = ((2.5, 0.25), (1.6, 0.4), (1.0, 1.0))
_SMOOTHING_KM = (3.5, 1.8)  # The width of the bell. The first leaves curves of some 5 km in radius.
_NEAR_AVOIDED, _BY_THE_SHORE = 50.0, 0.15  # Times the dearest km, and the water's.
_FOR_RIDING_A_KM = 1.0  # Of its price on the ground. A detour is ridden for ever, so it must save more.
_ABROAD = 6.0  # The same, for a km outside the regions.
_SHORE_CELLS = 1.5  # So near a city, water is the grid's error.
_MOVES = [(up, right) for up in range(-2, 3) for right in range(-2, 3) if math.gcd(up, right) == 1]


def _steps_km(xy: Floats) -> Floats:
    return np.asarray(_EARTH.inv(xy[:-1, 0], xy[:-1, 1], xy[1:, 0], xy[1:, 1])[2]) / 1000


def _evenly(xy: Floats) -> tuple[Floats, float]:
    along = np.append(0, np.cumsum(_steps_km(xy)))
    at = np.linspace(0, along[-1], int(np.clip(math.ceil(along[-1] / _STEP_KM), 2, _MOST_SAMPLES)) + 1)
    return np.column_stack([np.interp(at, along, axis) for axis in xy.T]), float(along[-1])


def smoothed(xy: Floats, bell_km: float) -> Floats:
    """Its ends stay."""
    even, km = _evenly(xy)
    mirrored = np.vstack([2 * even[0] - even[:0:-1], even, 2 * even[-1] - even[-2::-1]])
    width = min(bell_km / max(km, 1e-9), 0.2) * (len(even) - 1)
    smooth = ndimage.gaussian_filter1d(mirrored, width, axis=0)[len(even) - 1 : 2 * len(even) - 1]
    return np.vstack([xy[0], smooth[1:-1], xy[-1]])


def along(site: Site, xy: Floats) -> Course:
    """With the cheapest profile that this line allows."""
    xy, km = _evenly(xy)
    terrain, step = site.terrain, km / (len(xy) - 1)
    ground = terrain.at(*xy.T).astype(float)
    from_an_end = step * np.minimum(np.arange(len(xy)), np.arange(len(xy))[::-1])
    ground[np.isnan(ground) & (from_an_end <= _SHORE_CELLS * terrain.cell_km)] = 0.0
    land = np.nan_to_num(ground)
    rise = max(1000 * step * site.max_gradient / RISES, 1e-3)
    # Under a very gentle gradient, the track never climbs far above the higher end.
    count = min(math.ceil(np.ptp(land) / rise), _MOST_LEVELS) + 2
    lowest = np.clip((land[0] + land[-1] - count * rise) / 2, land.min(), max(land.max() - count * rise, land.min()))
    levels = lowest + rise * np.arange(count)
    chosen, kinds = np.zeros((2, len(xy)), np.int64)
    totals = np.full((len(xy), len(levels) + 2 * RISES), np.inf)
    cheapest_profile(ground, levels, np.array(site.prices), totals, chosen, kinds)
    return Course(km, np.column_stack([xy, land, levels[chosen], kinds]))


class Surveyor:
    def __init__(self, site: Site) -> None:
        self.site, self.terrain = site, site.terrain
        self.width = self.terrain.heights.shape[1] + 2 * MARGIN
        self.heights = np.pad(np.nan_to_num(self.terrain.heights).astype(float), MARGIN).ravel()
        moves, self.dearest = np.array(_MOVES), max(*site.prices[:WATER], 1e-9)
        between = np.floor(moves / 2).astype(int), np.ceil(moves / 2).astype(int)
        self.moves = np.column_stack([move @ (self.width, 1) for move in (moves, *between)])
        across = np.pad(self.terrain.column_km, MARGIN, mode="edge")[:, None] * moves[:, 1]
        self.move_km = np.hypot(across, self.terrain.cell_km * moves[:, 0])
        # A prepared shape answers one thread at a time.
        self._asking = threading.Lock()
        self.prices = self._prices()

    def _prices(self) -> Floats:
        """Of a km in each cell."""
        site, is_water = self.site, np.isnan(self.terrain.heights)
        prices = np.where(is_water, site.prices.water, 0.0) + max(site.prices[ON_THE_GROUND], 1e-3 * self.dearest)
        reach = 1 + 2 * max(round(_SMOOTHING_KM[0] / 2 / self.terrain.cell_km), 1)
        # Smoothing cuts corners, so a way keeps clear of what it must not touch.
        prices += _BY_THE_SHORE * site.prices.water * ndimage.uniform_filter(is_water.astype(float), reach)
        x, y = np.moveaxis(self.terrain.positions(*np.indices(is_water.shape)), -1, 0)
        if not site.home.is_empty:
            is_abroad = ~(shapely.contains_xy(site.home, x, y) | is_water)
            prices += _ABROAD * site.prices[ON_THE_GROUND] * ndimage.uniform_filter(is_abroad.astype(float), reach)
        if not site.avoid.is_empty:
            near = site.avoid.buffer(0.75 * math.hypot(self.terrain.x_step, self.terrain.y_step), 2)
            prices += _NEAR_AVOIDED * (self.dearest + site.prices.water) * shapely.contains_xy(near, x, y)
            prices *= np.where(shapely.contains_xy(site.avoid, x, y), _NEAR_AVOIDED, 1.0)
        return np.pad(prices, MARGIN, constant_values=np.inf).ravel()

    def _cells(self, xy: Floats) -> Ints:
        rows, columns = self.terrain.nearest(*xy.T)
        return np.asarray((rows + MARGIN) * self.width + columns + MARGIN)

    def _ways(self, start: Floats, goals: Floats, minding: tuple[float, float]) -> Iterator[Floats]:
        site, size, cells = self.site, len(self.heights), self._cells(np.vstack([start, goals]))
        costs, (before, places), (heap, is_goal) = (
            np.full(size, np.inf),
            np.full((2, size), -1),
            np.zeros((2, size), int),
        )
        costs[cells[0]], heap[0], is_goal[cells[1:]] = 0.0, cells[0], 1
        slopes = 1000 * minding[0] * site.max_gradient, minding[1] * max(site.prices.tunnel - site.prices[0], 0.0)
        cheapest_ways(self.heights, self.prices, self.moves, self.move_km, slopes, is_goal, costs, before, heap, places)
        for goal, cell in zip(goals, cells[1:].tolist(), strict=True):
            path = [cell]
            while (cell := before[cell]) >= 0:
                path.append(cell)
            rows, columns = np.divmod(np.array(path[-2:0:-1], int), self.width)
            yield np.vstack([start, self.terrain.positions(rows - MARGIN, columns - MARGIN), goal])

    def _is_clear(self, xy: Floats) -> bool:
        with self._asking:
            return not self.site.avoid.intersects(shapely.LineString(xy))

    def _cheapest(self, ways: Sequence[Floats]) -> Course | None:
        site, coarse = self.site, 0.8 * self.terrain.cell_km
        lines = []
        for way in ways:
            tries = (smoothed(way, bell) for bell in (max(_SMOOTHING_KM[0], coarse), *_SMOOTHING_KM[1:], 0.5, 0.1))
            lines += [line for line in [next(filter(self._is_clear, tries), None)] if line is not None]
        courses = [along(site, line) for line in lines]
        prices = np.array(site.prices) + _FOR_RIDING_A_KM * site.prices[ON_THE_GROUND] + 1e-9
        return min(
            courses, key=lambda course: course.km_by_kind @ prices + self._for_leaving_home(course), default=None
        )

    def _for_leaving_home(self, course: Course) -> float:
        with self._asking:
            away = 0.0 if self.site.home.is_empty else 1 - shapely.contains_xy(self.site.home, course.xy).mean()
        return float(_ABROAD * self.site.prices[ON_THE_GROUND] * course.km * away)

    def courses_from(self, start: Floats, goals: Floats) -> list[Course | None]:
        """None where every way enters an area to avoid."""
        straight = (np.array([start, *_EARTH.npts(start[0], start[1], goal[0], goal[1], 20), goal]) for goal in goals)
        ways = zip(map(self.site.beside, straight), *(self._ways(start, goals, each) for each in _MINDING), strict=True)
        return list(map(self._cheapest, ways))
