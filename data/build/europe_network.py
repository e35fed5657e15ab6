"""The example `europe`: the railways of 28 countries, as `planner new` would make them, with cities spread evenly."""

from dataclasses import replace
from pathlib import Path

import numpy as np
import pandas as pd
from planner.atlas import countries
from planner.starting.country import choosing, scenario
from planner.starting.country.cities import City
from planner.starting.country.land import land_of
from planner.starting.country.railway_graph import lines_in
from planner.starting.country.today import Today

from output import write_csv, write_json

_COUNTRIES = "AT BE BG CH CZ DE DK EE ES FI FR GB GR HR HU IT LT LU LV NL NO PL PT RO RS SE SI SK"
_CITIES, _APART_KM, _YEAR = 150, 65, 2026


def _spread(cities: list[City]) -> list[City]:
    """Each country's largest city first. A city that is near a larger one is left to it."""
    firsts = list({city.country: city for city in reversed(cities)}.values())
    points, kept = dict(zip(cities, countries.points_of([city.place for city in cities]), strict=True)), firsts
    for city in cities:
        if len(kept) < _CITIES and min(np.linalg.norm(points[city] - points[own]) for own in kept) >= _APART_KM:
            kept.append(city)
    return sorted(kept, key=lambda city: -city.size)


def build(examples: Path) -> None:
    codes = _COUNTRIES.split()
    land = land_of(tuple(map(countries.find, codes)))
    cities = choosing.cities_for(replace(land, cities=_spread(land.cities)), (), (), _CITIES, lines_in(codes, _YEAR))
    content = scenario.of_today(scenario.Request(codes), Today(land, cities, _YEAR))
    (examples / "europe").mkdir(exist_ok=True)
    for name, rows in content["tables"].items():
        write_csv(examples / (path := f"europe/{name.replace('_', '-')}.csv"), pd.DataFrame(rows).convert_dtypes())
        content["tables"][name] = path
    about, is_of_a_country = content["about"], ("The level of rail travel in", "We have no total of rail travel in")
    about["assumptions"] = [note for note in about["assumptions"] if not note.startswith(is_of_a_country)]
    about["assumptions"].append(
        "Each country's level of rail travel is set by its passenger-km, which are approximate for all but Britain. "
        "The effect of a border is assumed, and only national totals of trips across one have tested it."
    )
    about["description"] = (
        "The railways of 28 countries. Which lines should one budget build, and what does pooling gain?"
    )
    write_json(examples / "europe.json", {"format": 1} | content | {"name": "Europe"})
