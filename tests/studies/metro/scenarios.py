import itertools

from hypothesis import strategies as st

import planner


def cross(links=None, demand=None, **settings):
    """W, C and E lie 1 km apart in a row, and N and S 1 km from C. A link costs 10, and a station 1."""
    spots = {"W": (-1, 0), "C": (0, 0), "E": (1, 0), "N": (0, 1), "S": (0, -1)}
    tables = {
        "stations": [{"id": name, "x": x, "y": y} for name, (x, y) in spots.items()],
        "links": links or [{"from": "C", "to": name} for name in "WENS"],
        "demand": demand
        or [
            {"from": "W", "to": "E", "trips": 100, "current_cost": 2},
            {"from": "W", "to": "N", "trips": 40, "current_cost": 2.5},
            {"from": "C", "to": "S", "trips": 7, "current_cost": 1},
        ],
    }
    usual = {"budget": 100, "link_cost_per_km": 10, "station_cost": 1, "congestion": 1}
    return planner.load({"study": "metro", "crs": "plane", "tables": tables, "settings": usual | settings})


def plan(**lines):
    """Each line as its stations' letters."""
    return {
        "links": [
            {"from": a, "to": b, "line": name} for name, stops in lines.items() for a, b in itertools.pairwise(stops)
        ]
    }


@st.composite
def cities(draw):
    """Five stations and six links: few enough to list every plan."""
    spots = draw(st.lists(st.tuples(st.integers(0, 5), st.integers(0, 5)), min_size=5, max_size=5, unique=True))
    pairs = draw(st.permutations(list(itertools.combinations(range(5), 2))))[:6]
    links = [{"from": a, "to": b, "cost": draw(st.integers(1, 9))} for a, b in pairs]
    for link in links[: draw(st.sampled_from([0, 0, 1, 2]))]:
        link |= {"existing": True, "line": "1"}
    stations = [{"id": n, "x": x, "y": y, "population": draw(st.integers(1, 9))} for n, (x, y) in enumerate(spots)]
    tables = {"stations": stations, "links": links}
    if draw(st.booleans()):
        tables["zones"] = [row | {"x": row["x"] + 0.4} for row in stations[:4]]
    settings = {
        "budget": draw(st.integers(0, 40)),
        "lines": draw(st.sampled_from([None, None, 0, 1, 2])),
        "transfer_penalty": draw(st.sampled_from([0, 2])),
        "max_stations_per_line": draw(st.sampled_from([None, 2, 3])),
        "route_weight": draw(st.sampled_from([0, 0.1])),
        "cost_weight": draw(st.sampled_from([0, 0.05])),
    }
    if draw(st.booleans()):
        settings["min_stations_per_line"] = (
            None if settings["max_stations_per_line"] == 2 else draw(st.sampled_from([None, 3]))
        )
        settings["max_turn_degrees"] = draw(st.sampled_from([None, 45, 90]))
        settings["max_line_detour"] = draw(st.sampled_from([None, 1, 1.3]))
    settings |= {"station_cost": 1, "congestion": 1.6, "max_walk_km": 1.5, "walk_factor": 1}
    return planner.load({"study": "metro", "crs": "plane", "tables": tables, "settings": settings})
