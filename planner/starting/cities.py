"""A country's cities as a resident would name them: each once, with its suburbs."""

import numpy as np
from scipy.spatial import KDTree

from planner.atlas import countries
from planner.atlas.countries import Country, Place
from planner.core.words import plain

_SUBURBS_KM, _NEAREST_KM, _FARTHEST_KM = 28, 16, 50  # The first is around a million people.
_RIVAL_SHARE, _RIVAL_KM = 0.4, 25  # A neighbour so large and so far is a city of its own.
_CAPITAL_SHARE, _BETTER_KNOWN = 0.2, 3


def _fame(place: Place) -> int:
    return place.also.count("|") + 1


def towns_of(country: Country) -> list[Place]:
    """Nobody is counted twice, as far as can be told, and never more people than the country has."""
    towns = countries.without_districts(countries.places(country.code))
    share = min(country.population / sum(town.population for town in towns), 1) or 1
    return [town._replace(population=max(round(town.population * share), 1)) for town in towns]


def cities_of(country: Country, towns: list[Place]) -> list[Place]:
    points, people = countries.points_of(towns), np.array([town.population for town in towns])
    tree, is_free, cities = KDTree(points), np.ones(len(towns), bool), []
    capitals = [town for town in countries.places(country.code) if plain(town.name) == plain(country.capital)][:1]
    for rank, town in enumerate(towns):
        if not is_free[rank]:
            continue
        near, total = np.array(tree.query_ball_point(points[rank], _FARTHEST_KM)), town.population
        km = np.linalg.norm(points[near] - points[rank], axis=1)
        may_join = is_free[near] & ((people[near] < _RIVAL_SHARE * town.population) | (km < _RIVAL_KM))
        for _ in range(2):
            own = near[may_join & (km <= (reach := max(_SUBURBS_KM * (total / 1e6) ** 0.25, _NEAREST_KM)))]
            total = int(people[own].sum())
        is_free[own] = False
        # The source may give a city's people to a small place in it. The city has far more names in other tongues.
        rivals = (towns[other] for other in own if people[other] >= _CAPITAL_SHARE * people[rank])
        best_known = max(rivals, key=_fame)
        town = best_known if _fame(best_known) > _BETTER_KNOWN * _fame(town) else town
        for capital in capitals:
            is_here = np.linalg.norm(countries.points_of([capital]) - points[rank]) <= min(reach, _RIVAL_KM)
            town = capital if is_here and capital.population >= _CAPITAL_SHARE * town.population else town
            capitals = [] if is_here else capitals
        cities.append(town._replace(population=total))
    return sorted(cities, key=lambda city: -city.population)
