"""The size of one sheet."""

from dataclasses import dataclass


@dataclass(slots=True)
class Extent:
    rows: int = 0  # up to the last that is filled
    columns: int = 0
    filled: int = 0  # cells that the file spells out
    letters: int = 0  # of text, counting a shared or repeated one each time that it is used

    def add(self, row: int, column: int, letters: int = 0) -> None:
        """A filled cell. Rows and columns count from 1."""
        self.filled += 1
        self.letters += letters
        if row > self.rows:
            self.rows = row
        if column > self.columns:
            self.columns = column
