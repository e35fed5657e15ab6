import numpy as np

GOALS = ("travel_time", "ridership", "winners")


def three_towns(**settings):
    """A and C are 80 km apart on the line, and B is 30 km off its middle. Cars do 1 km a minute, trains 4."""
    towns = {"A": (0, 0), "B": (40, 30), "C": (80, 0)}
    return {
        "study": "stations",
        "crs": "plane",
        "tables": {
            "places": [{"id": name, "x": x, "y": y, "population": 100} for name, (x, y) in towns.items()],
            "roads": [{"id": "AB", "from": "A", "to": "B"}, {"id": "BC", "from": "B", "to": "C"}],
            "stations": [{"place": "A"}, {"place": "C"}],
            "demand": [
                {"from": a, "to": b, "trips": trips} for a, b, trips in (("A", "B", 10), ("C", "B", 10), ("A", "C", 1))
            ],
        },
        "settings": {
            **{"road_kmh": 60, "rail_kmh": 240, "stop_minutes": 2, "junction_minutes": 0, "min_spacing_km": 10},
            **{"station_cost": 10, "junction_cost": 1, "link_cost_per_km": 1, "budget": 41},
            **settings,
        },
    }


def random_corridor(seed, **settings):
    """A bent line with a tunnel and a stop in the middle, and roads that bend, double up and vary in speed."""
    random = np.random.default_rng(seed)
    rail = np.column_stack([np.linspace(0, 100, 5), random.uniform(-8, 8, 5)])
    xy = np.vstack([rail[[0, 2, 4]] + random.uniform(-2, 2, (3, 2)), random.uniform((0, -25), (100, 25), (5, 2))])
    people = [*random.uniform(1e3, 1e5, 7), 0]
    places = [{"id": f"P{i}", "x": x, "y": y, "population": people[i]} for i, (x, y) in enumerate(xy.tolist())]
    ends = [(i, int(np.linalg.norm(xy[:i] - xy[i], axis=1).argmin())) for i in range(1, len(xy))]
    ends += [tuple(random.choice(len(xy), 2, replace=False)) for _ in range(4)]
    roads = []
    for number, (a, b) in enumerate(ends):
        road = {"id": f"R{number}", "from": f"P{a}", "to": f"P{b}"}
        if random.random() < 0.4:
            road["geometry"] = np.array([xy[a], (xy[a] + xy[b]) / 2 + random.uniform(-6, 6, 2), xy[b]]).tolist()
        if random.random() < 0.4:
            road["minutes"] = float(np.linalg.norm(xy[a] - xy[b]) * random.uniform(0.6, 1.6))
        roads.append(road)
    tunnel = random.uniform(10, 80)
    tables = {
        "places": places,
        "roads": roads,
        "stations": [{"place": "P0"}, {"place": "P2"}, *([{"place": "P1", "access_minutes": 3}] if seed % 2 else [])],
        "rail": [{"x": x, "y": y} for x, y in rail.tolist()],
        "forbidden": [{"from_km": tunnel, "to_km": tunnel + 8}],
    }
    usual = {"min_spacing_km": 10, "stop_minutes": 2, "junction_minutes": 1.5, "objective": GOALS[seed % 3]}
    return {"study": "stations", "crs": "plane", "tables": tables, "settings": usual | settings}
