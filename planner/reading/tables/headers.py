"""Matches a file's column names with a table's."""

import re
import unicodedata
from collections.abc import Mapping, Sequence
from functools import lru_cache

from planner.core.scenario.faults import Fault, InputError, Offer
from planner.core.scenario.tables import Table
from planner.core.words import listing, quoted, suggestion

# Our name to the file's, or to several that are joined. None leaves ours absent.
ColumnMap = Mapping[str, str | list[str] | None]

# Usual names in English and Spanish, in ranks parted by commas. Two of one rank are a question, never a guess.
_USUAL = {
    "id": "code codigo cod identifier identificador, cod_ine codigo_ine ine_code ine, feature_id",
    "name": "nombre, town city municipio ciudad localidad station estacion, descripcion label title",
    "x": "lon long lng longitude longitud, easting este coord_x x_coord coordenada_x position_x pos_x utm_x x_utm",
    "y": "lat latitude latitud, northing norte coord_y y_coord coordenada_y position_y pos_y utm_y y_utm",
    "population": "poblacion pop pob habitantes inhabitants people residents, poblacion_total total_population",
    "from": "origin origen desde source from_id, start inicio",
    "to": "destination destino hasta target to_id, end fin",
    "trips": "viajes viajeros pasajeros passengers demand demanda flow flujo",
    "minutes": "minutos min mins, time_min tiempo_min drive",
    "km": "length_km distance_km distancia_km longitud_km kilometros pk",
    "existing": "exists existe existente",
    "place": "town lugar localidad municipio, place_id station estacion",
    "period": "periodo",
    "growth": "crecimiento",
    "choice": "eleccion decision",
    "geometry": "wkt geom geometria the_geom",
    "from_km": "desde_km km_desde km_inicio start_km",
    "to_km": "hasta_km km_hasta km_fin end_km",
}
_RANKS = {ours: [rank.split() for rank in ranks.split(",")] for ours, ranks in _USUAL.items()}
_EVERY = {name for ours, ranks in _RANKS.items() for name in (ours, *(name for rank in ranks for name in rank))}


@lru_cache(maxsize=8192)
def plain(header: object) -> str:
    """Without case, accents or punctuation."""
    letters = (
        letter for letter in unicodedata.normalize("NFKD", str(header)[:200]) if not unicodedata.combining(letter)
    )
    return re.sub(r"[\W_]+", "_", "".join(letters).casefold()).strip("_")


def is_usual(header: object) -> bool:
    return plain(header) in _EVERY


def usual_for(header: object, ours: str) -> bool:
    return plain(header) == ours or any(plain(header) in rank for rank in _RANKS.get(ours, []))


def could_be_for(table: Table, columns: ColumnMap, header: object) -> bool:
    given = (
        name for theirs in columns.values() if theirs for name in ([theirs] if isinstance(theirs, str) else theirs)
    )
    return plain(header) in map(plain, given) or any(usual_for(header, column.name) for column in table.columns)


def match(table: Table, headers: Sequence[str], columns: ColumnMap) -> dict[str, list[int]]:
    """For each of our columns that the file has, its place among the headers."""
    plains, faults, found = [plain(header) for header in headers], list[Fault](), dict[str, list[int]]()

    def places(names: Sequence[str]) -> list[int]:
        return [index for index, header in enumerate(plains) if header in names]

    for ours, theirs in columns.items():
        if not table.column(ours):
            mend = suggestion(ours, [column.name for column in table.columns])
            faults.append(Fault(f"columns names {quoted(ours)}, which this table does not have", mend))
        for header in [theirs] if isinstance(theirs, str) else theirs or []:
            exact = [index for index, other in enumerate(headers) if other == header]
            if len(at := exact or places([plain(header)])) == 1:
                found.setdefault(ours, []).extend(at)
            elif at:
                faults.append(Fault(f"the file has two columns named {quoted(header)}", "Rename or remove one"))
            else:
                faults.append(
                    Fault(f"the file has no column {quoted(header)}", suggestion(header, filter(None, headers)))
                )
    for rank in range(4):
        for column in (column for column in table.columns if column.name not in {*columns, *found}):
            ranks = [[column.name], *_RANKS.get(column.name, [])]
            taken = {index for indices in found.values() for index in indices} if rank else set()
            at = [index for index in places(ranks[rank] if rank < len(ranks) else []) if index not in taken]
            if at:
                found[column.name] = at[:1]
            if len(at) > 1:
                faults.append(_which(column.name, [headers[index] for index in at]))
    if faults:
        raise InputError(faults)
    return found


def _which(ours: str, headers: list[str]) -> Fault:
    if len(set(headers)) == 1:
        return Fault(f"the file has two columns named {quoted(headers[0])}", "Rename or remove one")
    offers = tuple(Offer(f"Use {header}", {"columns": {ours: header}}) for header in headers)
    mend = f'Say which, as in {{"path": ..., "columns": {{"{ours}": {quoted(headers[0])}}}}}'
    return Fault(f"{ours} could be in {listing(map(quoted, headers), 'or')}", mend, offers=offers)
