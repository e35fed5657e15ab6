import itertools

from hypothesis import strategies as st

import planner

TERMINAL = {"y": 0, "tracks": 2, "handling": 100, "storage": 100, "transfer_cost": 2, "lift_cost": 5, "storage_cost": 1}


def path(name, ends, depart, cost=100):
    return {"id": name, "from": ends[0], "to": ends[1], "depart": depart, "duration": 1, "mode": "m", "cost": cost}


def shuttle(terminal=None, **tables):
    """Ten containers go from a to c. Trains run A to B in period 1, B to C in 3, and C to A in 4."""
    usual = {
        "terminals": [TERMINAL | {"id": name, "x": 100 * rank} | (terminal or {}) for rank, name in enumerate("ABC")],
        "zones": [{"id": name, "x": 100 * rank, "y": 9} for rank, name in enumerate("abc")],
        "drayage": [{"zone": name, "terminal": name.upper(), "cost": 10, "hours": 1} for name in "abc"],
        "modes": [{"id": "m", "capacity": 20, "idle_cost": 7}],
        "paths": [path("P1", "AB", 1), path("P2", "BC", 3), path("P3", "CA", 4)],
        "demand": [{"from": "a", "to": "c", "period": 1, "containers": 10, "truck_cost": 500}],
    }
    settings = {"periods": 4, "period_hours": 10, "value_of_time": 1}
    return planner.load({"study": "freight", "crs": "plane", "tables": usual | tables, "settings": settings})


def design(arcs, commodities, **settings):
    """An arc is its ends, fixed cost, unit cost and capacity; a commodity its ends and amount."""
    columns = ("fixed_cost", "unit_cost", "capacity")
    tables = {
        "arcs": [
            {"id": ends, "from": ends[0], "to": ends[1]} | dict(zip(columns, rest, strict=True)) for ends, *rest in arcs
        ],
        "commodities": [
            {"id": rank, "from": ends[0], "to": ends[1], "amount": amount}
            for rank, (ends, amount) in enumerate(commodities, 1)
        ],
    }
    return planner.load({"study": "network_design", "tables": tables, "settings": settings})


@st.composite
def designs(draw):
    pairs = ["".join(ends) for ends in itertools.permutations("ABCD", 2)]
    arcs = [
        (ends, draw(st.integers(0, 30)), draw(st.integers(0, 5)), draw(st.integers(0, 12)))
        for ends in draw(st.permutations(pairs))[:9]
    ]
    loads = draw(st.lists(st.tuples(st.sampled_from(pairs), st.integers(0, 7)), min_size=1, max_size=4))
    return design(arcs, loads, balanced=draw(st.booleans()))


@st.composite
def weeks(draw):
    extra = draw(st.lists(st.tuples(st.permutations("ABC"), st.integers(1, 4), st.integers(10, 200)), max_size=6))
    paths = [
        path("P1", "AB", 1),
        path("P2", "BC", 3),
        path("P3", "CA", 4),
        *(path(f"Q{n}", *row) for n, row in enumerate(extra)),
    ]
    loads = draw(
        st.lists(st.tuples(st.permutations("abc"), st.integers(1, 4), st.integers(1, 25)), min_size=1, max_size=4)
    )
    demand = [
        {"from": ends[0], "to": ends[1], "period": period, "containers": size, "truck_cost": 200}
        for ends, period, size in loads
    ]
    return shuttle(
        {"tracks": draw(st.integers(1, 2)), "handling": draw(st.integers(15, 60)), "storage": draw(st.integers(0, 20))},
        paths=paths,
        demand=demand,
    )
