import csv
import io
import sqlite3
import zipfile
from contextlib import suppress

import geopandas
import pandas as pd
import pytest
import xlsxwriter
import xlwt
from hypothesis import given
from hypothesis import strategies as st
from shapely import Point

import planner
from planner.exports import templates
from planner.reading import scenario_file
from planner.reading.files import limits
from planner.reading.files.folders import Upload
from planner.reading.tables.delimited import read_delimited
from tests.reading.support import TOWNS, cities_in, first_fault, layer, read

HEADER = ["id", "name", "x", "y", "population"]


def zipped(files):
    with zipfile.ZipFile(content := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as archive:
        for name, data in files.items():
            archive.writestr(name, data)
    return content.getvalue()


@pytest.fixture(scope="module")
def samples(tmp_path_factory):
    folder, table = tmp_path_factory.mktemp("formats"), pd.DataFrame(TOWNS, columns=HEADER)
    points = geopandas.GeoDataFrame(
        table.drop(columns=["x", "y"]), geometry=geopandas.points_from_xy(table.x, table.y), crs=4326
    )
    table.to_csv(folder / "t.csv", index=False)
    for name in ("t.xlsx", "t.ods"):
        table.to_excel(folder / name, index=False, startrow=2, startcol=1)
    sheet = (book := xlwt.Workbook()).add_sheet("Hoja1")
    for row, cells in enumerate([HEADER, *TOWNS]):
        for column, cell in enumerate(cells):
            sheet.write(row, column, 3.0 if cell == "3" else cell)
    book.save(folder / "t.xls")
    points.to_file(folder / "t.geojson")
    points.to_crs(25830).to_file(folder / "t.gpkg")
    points.to_crs(3857).to_parquet(folder / "t.parquet")
    points.rename(columns={"id": "code"}).to_file(folder / "t.kml", driver="KML")
    files = {path.name: path.read_bytes() for path in folder.iterdir()}
    for encoding in ("utf-8", "cp1252"):
        points.to_crs(25830).to_file(folder / "s.shp", encoding=encoding)
        parts = {f"data/s{end}": (folder / f"s{end}").read_bytes() for end in (".shp", ".shx", ".dbf", ".prj")}
        files[f"{encoding}.zip"] = zipped(parts | {"__MACOSX/data/._s.shp": b"\0"})
    return files | {"t.kmz": zipped({"doc.kml": files["t.kml"]})}


def test_every_format_gives_the_same_table(samples):
    assert {name: cities_in(name, content) for name, content in samples.items()} == dict.fromkeys(samples, TOWNS)


@given(st.data())
def test_a_damaged_file_gets_a_message(samples, data):
    for name, content in samples.items():
        at, junk = data.draw(st.integers(0, len(content))), data.draw(st.binary(max_size=6))
        for damaged in (content[:at] + junk, content[:at] + junk + content[at + len(junk) :]):
            with suppress(planner.InputError):
                assert len(cities_in(name, damaged)) >= 2


@given(
    st.sampled_from(["utf-8", "utf-8-sig", "utf-16", "cp1252"]),
    st.sampled_from(",;\t"),
    st.sampled_from([(".", ""), (",", ""), (",", "."), (".", ","), (",", " ")]),
    st.sampled_from(
        [HEADER, [" CÓDIGO", "Nombre ", "LONGITUD", "latitud", "Población"], ["Code", "Town", "lon", "Lat", "POP"]]
    ),
    st.permutations(range(5)),
    st.sampled_from([[], [["Towns, 2025"], []]]),
    st.sampled_from([[], [[], ["Source: INE"]], [["", "Total", "", "", 58_243.5]]]),
)
def test_a_table_reads_back_from_any_dialect(encoding, delimiter, marks, header, order, titles, footer):
    def spelt(cell):
        return cell if isinstance(cell, str) else f"{cell:,.2f}".translate({ord("."): marks[0], ord(","): marks[1]})

    rows = [
        [spelt(row[index]) for index in order] if len(row) == 5 else row for row in [*titles, header, *TOWNS, *footer]
    ]
    csv.writer(text := io.StringIO(), delimiter=delimiter).writerows(rows)
    assert cities_in("t.csv", text.getvalue().encode(encoding)) == TOWNS


@pytest.mark.parametrize(
    ("content", "words", "answer"),
    [
        ("id;x;y;population\nA;0;0;1.234\nB;1;1;9", "1.234", {"decimal": ","}),
        ("id,x,y,population\nA,0.5,0,1.234\nB,1,1,9", "may be in thousands", {"decimal": "coordinates"}),
        ("id,x,y,pop,habitantes\nA,0,0,1234,1\nB,1,1,9,2", '"pop" or "habitantes"', {"columns": {"population": "pop"}}),
        ("id,x,y,population\nMadrid,40.4,-3.7,1234\nSevilla,37.4,-6,9", "swapped", {"swap": True}),
        (
            "id,x,y,population\nMadrid,440000,4474000,1234\nSevilla,235000,4142000,9",
            "may be metres",
            {"crs": "EPSG:25830"},
        ),
        ("id,population\n28079,1234\n1059,9", "no coordinates", {"locate": "spain"}),
        ("id,x,y,population\nWrocław,17,51,1234\nKraków,20,50,9", "encoding", {"encoding": "cp1250"}),
    ],
)
def test_what_is_unclear_is_asked_and_an_answer_settles_it(content, words, answer):
    data = content.encode("cp1250")
    fault = first_fault("t.csv", data)
    assert words in str(fault) and answer in [offer.options for offer in fault.offers]
    assert [city[4] for city in cities_in("t.csv", data, **answer)] == [1234, 9]


def test_demand_as_a_matrix_equals_demand_as_rows():
    cities = [{"id": name, "x": rank, "y": 0, "population": 1} for rank, name in enumerate("ABC")]
    files = {
        "m.csv": b"Trips;;;;\n;A;B;C;Total\nA;-;5;7,5;12,5\nB;2;0;;2\nC;;;;0",
        "r.csv": b"origen,destino,viajes\nA,B,5\nA,C,7.5\nB,A,2",
    }
    matrix, rows = (read(files, {"cities": cities, "demand": name}).checked() for name in files)
    assert matrix == rows


def test_the_filled_template_is_a_whole_scenario():
    book = pd.read_excel(
        io.BytesIO(templates.as_workbook(planner.load("spain-2005-paper")._schema)), None, engine="openpyxl"
    )
    book["Cities"] = pd.concat(
        [book["Cities"], pd.DataFrame(TOWNS, columns=HEADER).assign(existing=["sí", "NO", True])]
    )
    with pd.ExcelWriter(content := io.BytesIO()) as writer:
        for name, sheet in book.items():
            sheet.to_excel(writer, sheet_name=name, index=False)
    cities = read({"b.xlsx": content.getvalue()}, "b.xlsx").checked().tables["cities"]
    assert [(row["id"], row["existing"]) for row in cities] == [("01003", True), ("3", False), ("B 2", True)]


def far_cell():
    with xlsxwriter.Workbook(content := io.BytesIO()) as book:
        sheet = book.add_worksheet()
        sheet.write(0, 0, 1)
        sheet.write(900_000, 16_000, 1)
    return content.getvalue()


@pytest.mark.parametrize(
    ("name", "content", "words"),
    [
        ("t.xlsx", far_cell(), "the limit is"),
        ("t.csv", b"a\n" * (limits.MOST_ROWS + 1), "the limit is"),
        ("t.kml", b"<a>" * 99, "levels deep"),
        ("t.kml", b'<!DOCTYPE a [<!ENTITY b "c">]><kml>&b;</kml>', "XML entities"),
        ("t.vrt", b"<OGRVRTDataSource/>", "not a kind of file"),
        ("t.gpkg", b"<OGRVRTDataSource/>", "not a GeoPackage"),
        ("t.zip", zipped({"t.shp": b"<OGRVRTDataSource/>", "t.shx": b"", "t.dbf": b""}), "not a shapefile"),
        ("t.zip", zipped({"t.zip": b"PK"}), "not another zip"),
        ("t.csv", "id,x,y\nÁvila,0,0\n".encode() + b"Le\xf3n,1,1", "line 3 is not"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_file_past_a_limit_is_refused(name, content, words):
    assert words in str(first_fault(name, content))


def test_a_zip_is_refused_by_its_stated_size(monkeypatch):
    monkeypatch.setattr(limits, "MOST_BYTES", 5000)
    assert "when unpacked" in str(first_fault("t.zip", zipped({"t.csv": b"0" * 5001})))


def test_a_geopackages_view_is_never_run(samples):
    database = sqlite3.connect(":memory:")
    database.deserialize(samples["t.gpkg"])
    database.executescript("DROP TABLE t; CREATE VIEW t AS SELECT 1 AS id, NULL AS geom")
    assert "is damaged" in str(first_fault("t.gpkg", database.serialize()))


def test_an_upload_reaches_its_own_files_alone(samples, tmp_path):
    (tmp_path / "t2.csv").write_bytes(samples["t.csv"])
    for path in (str(tmp_path / "t2.csv"), f"../../../..{tmp_path}/t2.csv"):
        assert "not uploaded" in str(
            scenario_file.read({"study": "expansion", "tables": {"cities": path}}, Upload({})).faults[0]
        )
    inside = {
        "a/scenario.json": b'{"study": "expansion", "tables": {"cities": "d/t.csv"}}',
        "a/d/t.csv": samples["t.csv"],
    }
    assert len(scenario_file.uploaded({"s.zip": zipped(inside)}).checked().tables["cities"]) == 3


def test_a_point_that_is_not_a_number_is_not_put_at_zero():
    points = layer(Point(float("nan"), 40), Point(-3, 41), Point(-4, 41), population=5)
    attempt = read({"towns.geojson": points}, {"cities": "towns.geojson"})
    assert [row["x"] for row in attempt.checked().tables["cities"]] == [-3, -4]
    assert "left out" in attempt.imported.notes[0] and "number 1" in attempt.imported.notes[0]


def test_a_sheet_of_notes_is_passed_over():
    with pd.ExcelWriter(book := io.BytesIO(), engine="openpyxl") as writer:
        pd.DataFrame({"Source": ["Census"]}).to_excel(writer, sheet_name="Read me", index=False)
        table = pd.DataFrame(TOWNS, columns=["id", "name", "x", "y", "population"])
        table.to_excel(writer, sheet_name="2025", index=False)
    assert cities_in("book.xlsx", book.getvalue()) == TOWNS


@pytest.mark.parametrize(("swapped", "words"), [(range(5), "it lies in the sea"), ([2], '"2" lies far from the rest')])
def test_swapped_coordinates_are_noticed_with_nothing_else_to_go_by(swapped, words):
    spots = [(-71.2 - 0.1 * rank, -34.2 - 0.3 * rank) for rank in range(5)]
    rows = [f"{rank},{y},{x},9" if rank in swapped else f"{rank},{x},{y},9" for rank, (x, y) in enumerate(spots)]
    assert words in str(first_fault("towns.csv", "\n".join(["id,x,y,population", *rows]).encode()))


def test_trips_that_could_be_in_thousands_are_asked_about():
    cities = [{"id": name, "x": x, "y": 40, "population": 9} for name, x in (("A", -4), ("B", -3))]
    [fault] = read({"od.csv": b"from,to,trips\nA,B,1.111\nB,A,12.500"}, {"cities": cities, "demand": "od.csv"}).faults[
        :1
    ]
    assert "could be in thousands" in str(fault)


def test_semicolons_between_the_stops_of_a_route_do_not_part_its_columns():
    cells = read_delimited("stations,trains_per_day\nA;B;C,32\nA;C,16\n", "routes.csv")
    assert cells.rows[1] == ["A;B;C", "32"]
