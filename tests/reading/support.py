import json

import planner
from planner.reading import scenario_file
from planner.reading.files.folders import Upload

TOWNS = [
    ("01003", "Ávila", -4.7, 40.65, 57_000.0),
    ("3", "NA", -4.1, 40.95, 1234.5),
    ("B 2", "A Coruña; sur", -3.7, 40.4, 9.0),
]


def read(files, tables, study="expansion", **more):
    return scenario_file.read({"study": study, "tables": tables, **more}, Upload(files))


def cities_in(name, content, **options):
    rows = read({name: content}, {"cities": {"path": name, **options}}).checked().tables["cities"]
    return [(row["id"], row["name"], round(row["x"], 6), round(row["y"], 6), row["population"]) for row in rows]


def first_fault(name, content, **options):
    return read({name: content}, {"cities": {"path": name, **options}}).faults[0]


def layer(*geometries, **properties):
    features = [
        {"type": "Feature", "properties": properties, "geometry": shape.__geo_interface__} for shape in geometries
    ]
    return json.dumps({"type": "FeatureCollection", "features": features}).encode()


def solved(attempt):
    return planner.solve(attempt.checked())
