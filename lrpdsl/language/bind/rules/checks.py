"""What a bound rule may say, and yet hardly mean."""

from collections.abc import Iterator

from lrpdsl.language.bind.expressions.texts import absent_text, compared_texts
from lrpdsl.language.bind.rules.cells import RuleCells
from lrpdsl.language.bind.rules.scopes import OWN_COLUMNS, PLACES, TABLES
from lrpdsl.language.bind.tables.library import in_library, lacking_column, model_needs
from lrpdsl.problem import Diagnostic
from lrpdsl.problem.expressions import COMPARISONS, Expression, Literal, operation_of
from lrpdsl.problem.rules import SUMMED, Column, Sum
from lrpdsl.problem.values import Cell, Operand, plain, quoted, text_of, truth_of


def check_meaning(cells: RuleCells, node: Expression, scope: str, is_condition: bool) -> None:
    context = cells.context
    if isinstance(node, Sum):
        check_meaning(cells, node.term, SUMMED[node.over], False)
    elif isinstance(node, Column) and in_library(context, node.location):
        among = _tables(node, scope)
        table = "customers" if "customers" in among else among[0]
        context.findings.add(*model_column(cells, node, table, is_condition))
    for column, text in compared_texts(node):
        if isinstance(column, Column) and column.subject != "state":
            values = cells.distinct(column.name, _tables(column, scope))
            context.findings.add(*absent_text(str(column), text, values, for_rules=True))
    context.findings.add(*_mixed_times(cells, node))
    operation = operation_of(node)
    for position, part in enumerate(node.parts):
        tests = operation in ("and", "or", "not") or (operation == "if" and position == 0)
        check_meaning(cells, part, scope, tests)


def model_column(
    cells: RuleCells, column: Column, table: str, is_flag: bool | None
) -> Iterator[Diagnostic]:
    """Whether the table gives what a model of the library reads. `is_flag` is None for a name."""
    context, name, place = cells.context, column.name, column.location
    if column.subject == "state" or context.findings.may_lack(table.replace("vehicles", "vehicle")):
        return
    if not cells.holders(name, [table]):
        rows = context.rows.get(table)
        yield lacking_column(context, place, table, name, rows.titles.values() if rows else ())
        return
    given = [] if is_flag is None else cells.keep(name, [table])
    where = f"in the {table}' '{name}'"
    for cell in [cell for cell in given if _misfits(cell, bool(is_flag))][:1]:
        need, remedy = f"amounts {where}", f"give each as a number: {name} = if(..., AMOUNT, 0)"
        if is_flag:
            need, remedy = f"yes or no {where}", f'assign a condition: {name} = ... == "..."'
        yield model_needs(context, place, f"{need}, but finds {quoted(text_of(cell))}", remedy)


def _misfits(cell: Operand, is_flag: bool) -> bool:
    value = plain(cell)
    if is_flag:
        return isinstance(value, str) and bool(value) and truth_of(value) is None
    return isinstance(value, bool | str) and value != ""


def _tables(column: Column, scope: str) -> tuple[str, ...]:
    return TABLES.get(column.subject) or OWN_COLUMNS.get(scope, PLACES)


def _mixed_times(cells: RuleCells, node: Expression) -> Iterator[Diagnostic]:
    """A time of day that is set against a length of time. Only a sum may join the two."""
    operation = operation_of(node)
    moments = [part for part in node.parts if _is_moment(cells, part)]
    lengths = [part for part in node.parts if part.type == "duration"]
    if operation == "-":
        lengths = [part for part in lengths if part is node.parts[0]]
    if operation not in (*COMPARISONS, "min", "max", "-") or not (moments and lengths):
        return
    moment, length = moments[0], lengths[0]
    message = f"'{moment}' is a time of day, but '{length}' is a length of time"
    if isinstance(length, Literal) and not isinstance(moment, Literal):
        place, remedy = length.location, "write a time of day like 10:00"
    else:
        place = moment.location
        remedy = "write a length like 90 min or 10 h; for a time of day, set a place's 'latest'"
    if isinstance(moment, Column) and not cells.is_declared(moment.name):
        # A spreadsheet writes a length of time as 1:30 too.
        remedy = f"its 1:30 counts as 90 min; if that is meant, write {moment} * 1"
        yield Diagnostic(message, moment.location, remedy, "warning")
    else:
        yield Diagnostic(message, place, remedy)


def _is_moment(cells: RuleCells, node: Expression) -> bool:
    """A field such as `latest` is on the clock only in a spec that has one."""
    if isinstance(node, Literal) and isinstance(node.value, Cell):  # 0930
        return True
    fields = [part for part in node.walk() if isinstance(part, Column) and part.type == "clock"]
    is_unsure = any(cells.is_declared(part.name) for part in fields)
    return node.type == "clock" and (cells.context.clock_times or not is_unsure)
