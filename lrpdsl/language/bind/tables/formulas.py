"""Binding an assignment or a `where` to a table's rows."""

from lrpdsl.io import SourceRows
from lrpdsl.language.bind.context import BindContext
from lrpdsl.language.bind.expressions.texts import absent_text, compared_texts
from lrpdsl.language.bind.tables.library import in_library, lacking_column
from lrpdsl.problem import SpecError
from lrpdsl.problem.expressions import Expression, Name, with_parts
from lrpdsl.problem.values import CONSTANTS


def bind_formula(
    context: BindContext, table: str, rows: SourceRows, formula: Expression, for_rules: bool = False
) -> Expression:
    """`for_rules` says that it makes a column which only rules read."""
    if in_library(context, formula.location):
        formula = _as_assigned(context, table, rows, formula)
    bound = context.scope.bind(formula, rows)
    for column, text in (pair for node in bound.walk() for pair in compared_texts(node)):
        if isinstance(column, Name):
            cells = rows.distinct(column.name)
            context.findings.add(*absent_text(rows.titles[column.name], text, cells, for_rules))
    return bound


def _as_assigned(
    context: BindContext, table: str, rows: SourceRows, node: Expression
) -> Expression:
    """A model's assignment reads a column as its rules do, so the user may assign that too."""
    if isinstance(node, Name) and node.name not in (*context.scope.values, *CONSTANTS):
        if setting := context.settings.entries(table).get(node.name):
            assigned: Expression = setting.value
            return assigned
        if not rows.find(node.name):
            titles = rows.titles.values()
            raise SpecError(lacking_column(context, node.location, table, node.name, titles))
    return with_parts(node, [_as_assigned(context, table, rows, part) for part in node.parts])
