"""The first spec's text."""

import shlex
import textwrap
from collections.abc import Sequence
from pathlib import Path

from attrs import define, field

from lrpdsl.editor.first_spec.assignments import Assignments
from lrpdsl.editor.first_spec.fleet import vehicles
from lrpdsl.editor.first_spec.orders import Source, customers_source, plain_source
from lrpdsl.editor.first_spec.roles import Part, loads_in, parts_of
from lrpdsl.editor.first_spec.sheets import Sheet, read_sheets
from lrpdsl.editor.formatting import formatted
from lrpdsl.io.files import refusal
from lrpdsl.language.bind.tables.headers import SINGULAR
from lrpdsl.language.findings import listed
from lrpdsl.language.syntax.parser import parser_for
from lrpdsl.language.syntax.snippets import SpecText

WIDTH = 100
# What a table needs to have any effect.
USES = {
    "facilities": "reload at facilities",
    "stations": "use electric",
    "plants": "supply direct { rate = ... }",
}


@define
class Draft:
    lines: list[str] = field(factory=list)
    tables: dict[str, str] = field(factory=dict)  # where each was found
    to_do: list[str] = field(factory=list)
    text: str = ""

    def ask(self, task: str, *example: str) -> None:
        self.to_do.append(task)
        self.lines += [*_comment(f"TO DO: {task}"), *(f"# {line}" for line in example)]


def first_spec(paths: Sequence[str], target: Path) -> Draft:
    """For the file `target`, to which its paths are relative."""
    sheets = list(read_sheets(paths, target.parent))
    parts = parts_of(sheets)
    sources = _sources(parts)
    if not sources:
        remedy = "head the columns with names such as id, lat, lon and demand"
        raise refusal("none of these tables looks like customers or depots", None, remedy)
    draft, assignments = Draft(), Assignments()
    entries = {table: assignments.of(table, source) for table, source in sources.items()}
    title = target.stem.replace("_", " ").replace('"', "")
    draft.lines += [f'problem "{title}"', ""]
    fleets = ((p.sheet, vehicles(p, assignments)) for p in parts if p.role == "vehicle")
    fleet = next((pair for pair in fleets if pair[1]), None)  # it may need parameters too
    if assignments.spans:
        draft.ask("check these numbers of working days, which turn amounts into those of a day.")
        draft.lines += [*(f"param {n} = {days}" for n, days in assignments.spans.items()), ""]
    if assignments.has_costs:
        draft.ask("check that the sites' costs are for one day, as the routes' are.")
    matrices = {p.role: p.sheet for p in reversed(parts) if p.role in ("distance", "time")}
    for table in SINGULAR:
        _table(draft, table, sources.get(table), entries.get(table, []), "distance" in matrices)
    used = [sheet for source in sources.values() for sheet in (source.sheet, source.partner)]
    used += _fleet(draft, fleet, assignments)
    used += _travel(draft, sources, matrices, assignments)
    for part in [part for part in parts if part.sheet not in used]:
        if part.role == "plan":
            draft.lines += _comment(f"To improve on today, try --start {part.sheet.as_path}")
        elif part.role:
            draft.ask(f"see whether {part.sheet} is needed; it is not used.")
        else:
            draft.lines += _comment(f"{part.sheet} is not used.")
    name = shlex.quote(target.name)
    top = ["# A first spec. Its assignments are guesses from the headings, so check them.", "#"]
    top += [f"#   lrpc check {name}", f"#   lrpc solve {name} --out report", ""]
    draft.text = formatted(SpecText(str(target), "\n".join(top + draft.lines)), parser_for(""))
    return draft


def _sources(parts: Sequence[Part]) -> dict[str, Source]:
    """The customers come first, since their demand sets the unit of all loads."""
    customers = customers_source(parts)
    sources = {"customers": customers} if customers else {}
    spare = [part for part in parts if not (customers and part.sheet is customers.partner)]
    for part in sorted(spare, key=lambda part: not part.sheet.axes):
        if part.role in SINGULAR and part.role not in sources:
            sources[part.role] = plain_source(part)
    return sources


def _table(
    draft: Draft, table: str, source: Source | None, entries: Sequence[str], has_matrix: bool
) -> None:
    if source is None:
        if table in ("depots", "customers"):
            ways = [f'{table} from "{table}.csv"']
            ways += ["candidates at customers { opening_cost = ... }"] * (table == "depots")
            draft.ask(f"add the {table}; no table looks like them.", *ways)
            draft.lines.append("")
        return
    draft.tables[table] = " ".join(source.clauses())
    if source.key is None:
        draft.ask(f"assign the id of the {table}; no column names each.")
    if not source.axes and not has_matrix:
        draft.ask(f"give the {table} lat and lon, or x and y; or use travel matrix.")
    if table == "customers" and not loads_in(source.columns):
        draft.ask("assign the customers' demand; no column looks like it.")
    if doubts := [entry.partition(" ")[0] for entry in entries if "  # " in entry]:
        draft.ask(f"see whether a column gives the {table}' {listed(doubts, 'and')}.")
    head = f"{table} {draft.tables[table]}"
    head = head if len(head) < WIDTH else f"{table} " + "\n".join(source.clauses())
    draft.lines += [head + " {", *entries, "}"] if entries else [head]
    if table in USES:
        draft.ask(f"say how the {table} are used, or remove them.", USES[table])
    if source.day:
        draft.lines += _comment(
            f"The {source.days} days share one network, and the cost is that of an average day."
        )
        draft.lines.append(f"periods by {source.day} {{ weight = 1 / {source.days} }}")
    draft.lines.append("")


def _fleet(
    draft: Draft, fleet: tuple[Sheet, list[str]] | None, assignments: Assignments
) -> list[Sheet]:
    if fleet:
        sheet, lines = fleet
        draft.tables["vehicles"] = f"from {sheet}"
        draft.ask(f"check the vehicles, which are copied from {sheet}.")
        draft.lines += [*lines, ""]
        types = "".join(line for line in lines if line.startswith("vehicle"))
        assignments.has_times |= any(unit in types for unit in ("/h", " h", " min"))
        return [sheet]
    unit = assignments.load_unit or "the unit of demand"
    draft.ask(
        f"fill in a vehicle: its capacity in {unit}, and its costs.",
        "vehicle van { capacity = ..., fixed_cost = ..., distance_cost = ... }",
    )
    draft.lines.append("")
    return []


def _travel(
    draft: Draft, sources: dict[str, Source], matrices: dict[str, Sheet], assignments: Assignments
) -> list[Sheet]:
    speed = ["speed = 50 km/h"] * assignments.has_times
    if "distance" in matrices:
        kind, entries = "matrix", [f"{n} = {s.as_path}" for n, s in sorted(matrices.items())]
        entries += speed * ("time" not in matrices)
        draft.ask("check the matrix's units; scale and time_unit convert them.")
    elif any("lat" in source.axes for source in sources.values()):
        kind, entries = "haversine", ["scale = 1.3", "speed = 50 km/h"]
        draft.ask("check the speed, and the scale by which roads are longer than straight lines.")
    else:
        kind, entries = "euclidean", speed
        if speed:
            draft.ask("check the speed, and that x and y are in kilometres; else set a scale.")
    draft.lines += [f"travel {kind}" + f" {{ {', '.join(entries)} }}" * bool(entries), ""]
    return list(matrices.values()) * (kind == "matrix")


def _comment(text: str) -> list[str]:
    return textwrap.wrap(text, WIDTH, initial_indent="# ", subsequent_indent="# ")
