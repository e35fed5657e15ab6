"""Empty tables to fill in, each under the column names that we read."""

from planner.core.scenario.scenario import Schema
from planner.core.scenario.tables import Table
from planner.core.words import with_unit
from planner.exports.spreadsheets import Sheet, csv_file, workbook


def _sheet(table: Table) -> Sheet:
    return Sheet(table.name, [column.name for column in table.columns], [])


def as_csv(table: Table) -> bytes:
    return csv_file(_sheet(table))


def as_workbook(schema: Schema) -> bytes:
    """A sheet for each table, and one that explains them."""
    notes, tables = [], [table for table in schema.tables if not table.is_raster]
    for table in tables:
        notes.append([table.name, "", "Required" if table.least_rows else "Optional", f"{table.title}. {table.help}"])
        notes += (
            ["", c.name, "Required" * c.required, f"{with_unit(c.title, c.unit, 'money')}. {c.help}"]
            for c in table.columns
        )
    return workbook([*map(_sheet, tables), Sheet("help", ["Sheet", "Column", "Needed", "Holds"], notes)])
