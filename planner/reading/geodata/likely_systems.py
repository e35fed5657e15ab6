"""The coordinate systems that metres with no crs could be in."""

import numpy as np
from pyproj import CRS
from pyproj.aoi import AreaOfInterest
from pyproj.database import query_crs_info
from pyproj.enums import PJType

from planner.atlas import world
from planner.core.geometry import WGS84, Floats, Space, is_known_crs, reproject
from planner.core.scenario.faults import Offer

_EARTH, _FAR_KM, _MOST_OFFERS = Space(WGS84), 300, 8
# Web maps, and the usual national grids that are not plain UTM zones.
_GRIDS = (
    *(3857, 3035, 27700, 2154, 28992, 2056, 31370, 2180, 3763, 2157, 31467, 5070, 3347, 6372, 5880, 9377, 3577),
    *(2193, 6677, 5179, 7755, 3826, 3414, 2039, 22992, 26191),
)


def likely_systems(xy: Floats, anchor: Floats | None) -> tuple[Offer, ...]:
    """Those that put the data near the `anchor`, a point. With none to go by, those that put it near a large town."""
    middle = np.median(xy, axis=0)
    anchored = _near(middle, anchor) if anchor is not None else {}
    spots = anchored or _anywhere(middle)
    towns = world.towns()
    points, offers = _EARTH.points([(town.x, town.y) for town in towns]), []
    for code, spot in spots.items():
        km = np.linalg.norm(points - _EARTH.points(spot), axis=1)
        pull = np.array([town.population for town in towns]) ** 0.5 / (km + 30) ** 2
        near = f", near {towns[pull.argmax()].name}" * bool(km[pull.argmax()] < _FAR_KM)
        offers.append((pull.max(), code, near))
    offers = offers if anchored else sorted(offers, reverse=True)
    return tuple(
        Offer(f"{CRS(f'EPSG:{code}').name} (EPSG:{code}{near})", {"crs": f"EPSG:{code}"})
        for _, code, near in offers[:_MOST_OFFERS]
    )


def _on_earth(middle: Floats, code: int) -> Floats:
    return reproject(middle, f"EPSG:{code}", WGS84)[0]


def _near(middle: Floats, anchor: Floats) -> dict[int, Floats]:
    lon, lat = _EARTH.to_map(anchor)[0]
    infos = query_crs_info("EPSG", PJType.PROJECTED_CRS, AreaOfInterest(lon, lat, lon, lat), contains=True)
    # Modern systems first. Old ones of the same zone land within a few hundred metres of them.
    infos.sort(key=lambda info: (not info.name.startswith(("ETRS89", "WGS 84 /")), int(info.code) not in _GRIDS))
    spots = {
        int(info.code): _on_earth(middle, int(info.code)) for info in infos[:60] if is_known_crs(f"EPSG:{info.code}")
    }
    held = {code: spot for code, spot in spots.items() if _EARTH.holds(spot).all()}
    near = [code for code, spot in held.items() if np.linalg.norm(_EARTH.points(spot) - anchor) < _FAR_KM]
    return {code: held[code] for code in near[:3]}


def _anywhere(middle: Floats) -> dict[int, Floats]:
    spots = {}
    for code in _GRIDS:
        (lon, lat), area = _on_earth(middle, code), CRS(f"EPSG:{code}").area_of_use
        if area and area.west <= lon <= area.east and area.south <= lat <= area.north:
            spots[code] = np.array([lon, lat])
    if 160_000 < middle[0] < 840_000 and 0 < middle[1] < 10_000_000:
        for first_zone in (32601, 32701):
            spot = _on_earth(middle, first_zone)
            spots |= {
                first_zone + zone: np.array([(spot[0] + 6 * zone + 180) % 360 - 180, spot[1]]) for zone in range(60)
            }
    return {code: spot for code, spot in spots.items() if abs(spot[1]) < 75 and world.share_on_land(spot[None])}
