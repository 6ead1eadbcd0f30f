"""The errors and warnings of one load, gathered so that the user sees them all at once."""

from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager

from attrs import evolve

from lrpdsl.io import limits
from lrpdsl.problem import Diagnostic, Location, SpecError

ANYTHING = "anything"
EXTENSION_HINT = "if an extension defines it, load that with --extension"


class Findings:
    """A `SpecError` without diagnostics abandons a step that depends on an error already noted."""

    def __init__(self) -> None:
        self.errors: list[Diagnostic] = []
        self.warnings: list[Diagnostic] = []
        # The kinds of statement that could not be read, and so may have said what seems missing.
        self.unread: set[str] = set()

    def error(self, message: str, location: Location | None, suggestion: str = "") -> None:
        self.add(Diagnostic(message, location, suggestion))

    def warn(self, message: str, location: Location | None, suggestion: str = "") -> None:
        self.warnings.append(Diagnostic(message, location, suggestion, "warning"))

    def add(self, *diagnostics: Diagnostic) -> None:
        for diagnostic in diagnostics:
            (self.errors if diagnostic.severity == "error" else self.warnings).append(diagnostic)
        if self._overflowing:
            self.raise_errors()

    @contextmanager
    def catching(self, unread: str | None = None) -> Iterator[None]:
        try:
            yield
        except SpecError as error:
            if self._overflowing:
                raise
            self.add(*error.diagnostics)
            if unread:
                self.unread.add(unread)

    def may_lack(self, kind: str) -> bool:
        return not self.unread.isdisjoint({kind, ANYTHING})

    @property
    def _overflowing(self) -> bool:
        """Whether it is pointless to look for more errors."""
        return len(self.errors) > 5 * limits.ERRORS_SHOWN

    def raise_errors(self) -> None:
        errors = _in_reading_order(dict.fromkeys(self.errors))
        if len(errors) > limits.ERRORS_SHOWN:
            more = "many" if self._overflowing else len(errors) - limits.ERRORS_SHOWN
            errors[limits.ERRORS_SHOWN :] = [Diagnostic(f"and {more} more errors, not shown")]
        if errors:
            raise SpecError(*errors)


def _in_reading_order(diagnostics: Iterable[Diagnostic]) -> list[Diagnostic]:
    files: dict[str, int] = {}

    def position(diagnostic: Diagnostic) -> tuple[int, int, int]:
        place = diagnostic.location or Location("")
        return files.setdefault(place.file, len(files)), place.line, place.column

    return sorted(diagnostics, key=position)


def first_few(errors: Sequence[Diagnostic], count: int) -> list[Diagnostic]:
    """The first of `count` errors of one kind. The last of them tells of the rest."""
    shown = list(errors[: limits.ERRORS_PER_COLUMN])
    if count > len(shown):
        message = f"{shown[-1].message} (and {count - len(shown):,} more like this)"
        shown[-1] = evolve(shown[-1], message=message)
    return shown


def listed(words: Iterable[str], conjunction: str = "or") -> str:
    *others, last = words
    return f"{', '.join(others)} {conjunction} {last}" if others else last
