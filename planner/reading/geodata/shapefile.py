"""Shapefiles. GDAL sees only a checked one, so that no upload can name another file."""

import tempfile
from pathlib import Path

import shapely

from planner.core.scenario.faults import Fault, InputError
from planner.reading.files import limits
from planner.reading.files.contents import Features
from planner.reading.files.folders import Folder, base_name
from planner.reading.files.text import decoded
from planner.reading.geodata.features import features_of, reading_as


def read_shapefile(folder: Folder, path: str, encoding: str | None) -> Features:
    import pyogrio.raw

    name, parts = base_name(path), {".shp": folder.read(path)}
    parts |= {end: part for end in (".shx", ".dbf", ".prj", ".cpg") if (part := folder.beside(path, end)) is not None}
    if missing := [end for end in (".shx", ".dbf") if end not in parts]:
        raise InputError(Fault(f"{name} lacks its {' and '.join(missing)}", "Zip all the shapefile's files together"))
    limits.check_shape(name, (len(parts[".shx"]) - 100) // 8)
    with reading_as(name, "a shapefile"), tempfile.TemporaryDirectory() as scratch:
        if parts[".shp"][:4] != b"\0\0\x27\x0a":
            raise ValueError
        for end, part in parts.items():
            Path(scratch, f"layer{end}").write_bytes(part)
        # With no .cpg, and no code page in its header, GDAL would garble UTF-8. So we take its bytes and decide.
        is_unsaid = bool(encoding) or (".cpg" not in parts and parts[".dbf"][29] in (0, 0x57))
        meta, _, shapes, columns = pyogrio.raw.read(
            Path(scratch, "layer.shp"), encoding="ISO-8859-1" if is_unsaid else None
        )
        names, records = list(meta["fields"]), [list(record) for record in zip(*columns, strict=True)]
        if is_unsaid:
            texts = sorted({cell for record in (names, *records) for cell in record if isinstance(cell, str)})
            spelt = dict(
                zip(
                    texts,
                    decoded("\x1f".join(["", *texts]).encode("latin-1"), name, encoding).split("\x1f")[1:],
                    strict=True,
                )
            )
            names, *records = ([spelt.get(cell, cell) for cell in record] for record in (names, *records))
        return features_of(names, records, shapely.from_wkb(shapes, on_invalid="ignore"), meta["crs"])
