"""The page's tables as data. One template draws them all, so each can be filtered and can stack."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import NamedTuple
from urllib.parse import quote_plus

from lrpdsl.report.html.ledger import Figure, Ledger
from lrpdsl.report.html.study import Keys
from lrpdsl.report.layout import TextTable, money, quantity

MOST_ROWS = 30  # until the reader asks for the rest


class Cell(NamedTuple):
    text: str
    link: str = ""
    colour: str = ""  # of a key before the text, or of a meter
    tone: str = ""
    share: float | None = None  # drawn as a meter


class Column(NamedTuple):
    heading: str
    cells: Sequence[Cell]
    style: str = ""  # "r" for numbers; "overall" goes with any selection, "peak" with a period
    figure: Figure | None = None  # by which its cells follow the selection


class Grid(NamedTuple):
    id: str
    title: str
    columns: Sequence[Column]
    keys: Sequence[Keys] = ()  # by row, what it is filtered by
    tones: Sequence[str] = ()  # by row: "faint", or "kept" if it is never folded away
    by: str = ""  # the key by which its figures are summed
    note: str = ""
    most: int = MOST_ROWS

    @property
    def filled(self) -> list[Column]:
        """Without the columns that say nothing."""
        return [each for each in self.columns if any(cell.text for cell in each.cells)]


def choice(facet: str, name: object, colour: str = "") -> Cell:
    """A name that selects what it names."""
    return Cell(str(name), f"#{facet}={quote_plus(str(name), errors='replace')}", colour)


def words(heading: str, cells: Iterable[str | Cell], style: str = "") -> Column:
    return Column(heading, [Cell(each) if isinstance(each, str) else each for each in cells], style)


def numbers(
    heading: str,
    values: Iterable[float | None],
    form: Callable[[float], str] = quantity,
    style: str = "r",
) -> Column:
    return words(heading, ("" if value is None else form(value) for value in values), style)


def from_table(name: str, title: str, table: TextTable) -> Grid:
    parts = zip(table.header, zip(*table.rows, strict=True), table.align, strict=True)
    return Grid(name, title, [words(*part) for part in parts])


class Sums(NamedTuple):
    """Makes the columns that sum the ledger by one key, with a row for each of `values`."""

    ledger: Ledger
    key: str
    values: Sequence[int]
    duration: Callable[[float], str]

    def __call__(self, heading: str, figure: Figure | str, style: str = "") -> Column:
        figure = Figure(figure) if isinstance(figure, str) else figure
        totals = self.ledger.totals(figure, self.key)
        cells = [self._cell(figure.form, totals.get(value)) for value in self.values]
        return Column(
            heading, cells, style if figure.form == "share" else f"r {style}".strip(), figure
        )

    def _cell(self, form: str, total: float | None) -> Cell:
        if total is None:
            return Cell("")
        if form == "share":
            return Cell(f"{total:.0%}", share=total)
        forms: Mapping[str, Callable[[float], str]]
        forms = {"quantity": quantity, "money": money, "duration": self.duration}
        return Cell(forms[form](total))
