"""Scenarios cut from the bundled data of Spain."""

import pytest

import planner
from planner.atlas import spain
from planner.starting import spain_cuts


def test_a_corridor_cut_from_spain_finds_segovia():
    ends = ["Madrid-Chamartín-Clara Campoamor", "Valladolid Campo Grande"]
    line = spain_cuts.route(ends)
    assert "Segovia Guiomar" in spain_cuts.stops_along(line)
    cut = spain_cuts.corridor(line, ends)
    # A cut knows no tunnels, and without them the best site lies inside the Guadarrama's.
    cut["tables"]["forbidden"] = [{"from_km": 36.3, "to_km": 65}]
    [station] = planner.solve(cut | {"settings": {}}).tables["stations"]
    assert station["km"] == pytest.approx(67.7, abs=3)


def test_provinces_cut_from_spain_keep_their_people_and_lines():
    tables = planner.load(spain_cuts.provinces(planner.load("spain-today"), ["14", "41", "11"])).tables
    assert (len(tables["cities"]), len(tables["links"]), len(tables["regions"])) == (3, 1, 3)
    assert len({sum(row["population"] for row in tables[name]) for name in ("cities", "residents")}) == 1


@pytest.mark.parametrize("capital", ["Jaén", "Badajoz", "Pontevedra", "Santander", "Soria", "Teruel"])
def test_each_capital_can_be_picked(capital):
    station = spain.places("stations")[capital]
    assert tuple(spain_cuts.route([capital, "Madrid Atocha"])[0]) == (station.x, station.y)
