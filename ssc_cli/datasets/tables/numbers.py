"""A row's features as numbers, or a message that says what is wrong with which cell."""

import math
from dataclasses import dataclass

from ssc_cli.datasets.files import Source
from ssc_cli.datasets.missing import ADVICE
from ssc_cli.datasets.tables.cells import Row, is_accountants_negative, is_missing, parse_number
from ssc_cli.datasets.tables.layout import Layout
from ssc_cli.datasets.tables.roles import Roles
from ssc_cli.datasets.tables.vectors import vector_numbers
from ssc_cli.errors import InputError


@dataclass(frozen=True)
class RowParser:
    source: Source
    layout: Layout
    roles: Roles
    decimal: str
    allow_missing: bool

    def numbers(self, row: Row) -> list[float]:
        for column in self.roles.blank:
            if row.cells[column]:
                raise InputError(
                    f"{self.source}, row {row.line}, column {column + 1} has a value, but is empty in the rows above."
                )
        if self.roles.vector_lengths:
            return [number for column in self.roles.features for number in self._cell_numbers(row, column)]
        plain = self._plain_numbers([row.cells[column] for column in self.roles.features])
        if plain is not None:
            return plain
        return [self._number(row, column) for column in self.roles.features]

    def _plain_numbers(self, cells: list[str]) -> list[float] | None:
        """Nearly every row is plain, and float() is ten times faster than the full grammar."""
        joined = "".join(cells)
        if "_" in joined:  # Python would read 1_000.
            return None
        if self.decimal == ",":
            if "." in joined:
                return None
            cells = [cell.replace(",", ".") for cell in cells]
        try:
            numbers = list(map(float, cells))
        except ValueError:
            return None
        return numbers if math.isfinite(sum(numbers)) else None

    def _cell_numbers(self, row: Row, column: int) -> list[float]:
        length = self.roles.vector_lengths.get(column, 1)
        if length == 1 or is_missing(row.cells[column]):
            return length * [self._number(row, column)]
        try:
            return vector_numbers(row.cells[column], length)
        except ValueError as error:
            raise self._error(
                row, column, f"{error} To leave the column out, give --ignore-column {column + 1}."
            ) from None

    def _error(self, row: Row, column: int, message: str) -> InputError:
        return InputError(f"{self.source}, row {row.line}, {self.layout.describe(column)}: {message}")

    def _number(self, row: Row, column: int) -> float:
        cell = row.cells[column]
        if self.allow_missing and is_missing(cell):
            return math.nan
        number = parse_number(cell, self.decimal)
        if number is not None and math.isfinite(number):
            return number
        problem = f"{cell[:40]!r} is not a finite number." if cell else "the cell is empty."
        raise self._error(row, column, " ".join([problem, *self._advice(row, column)]))

    def _advice(self, row: Row, column: int) -> list[str]:
        cell = row.cells[column]
        may_be_no_point = row.line == self.layout.first_line and not self.layout.header
        if is_missing(cell):
            return [ADVICE, "If this row is a title, give --skip-rows."] if may_be_no_point else [ADVICE]
        if is_accountants_negative(cell):
            return ["Write a negative number with a minus sign in front."]
        if column in self.layout.text:
            return [f"Give --labels {column + 1}, --id-column {column + 1} or --ignore-column {column + 1}."]
        other_mark = "," if self.decimal == "." else "."
        if parse_number(cell, self.decimal) is None and parse_number(cell, other_mark) is not None:
            return [f"Other cells use '{self.decimal}' as the decimal mark; --decimal sets it."]
        if may_be_no_point:
            return ["If this row holds column names, give --header; if it is a title, --skip-rows."]
        return []
