"""`candidates at customers`: depots that follow those of the table, each at a customer's place."""

from collections.abc import Iterator, Mapping, Sequence

import numpy as np
from attrs import evolve

from lrpdsl.io import SourceRows
from lrpdsl.io.column_titles import stem
from lrpdsl.io.files import refusal
from lrpdsl.io.grid import heading
from lrpdsl.language.bind.context import BindContext, Candidates
from lrpdsl.language.bind.expressions.groups import GroupedRows
from lrpdsl.language.bind.tables.field_values import read_fields
from lrpdsl.language.bind.tables.headers import OWN_FIELDS
from lrpdsl.language.bind.tables.rows import kept_by
from lrpdsl.language.syntax.layers import WHERE, Setting
from lrpdsl.problem import Diagnostic, Floats, Integers, Problem, SpecError, Table
from lrpdsl.problem.eligibility import Allowed
from lrpdsl.problem.expressions import Expression, Name, with_parts

PREFIX = "at "


def with_candidates(
    context: BindContext, depots: Table, customers: Table, axes: Sequence[str], by_matrix: bool
) -> Table:
    """Under a matrix, each customer is a place of its own."""
    place = context.origins["candidates"]
    entries = _entries(context)
    if not len(customers):
        return depots
    if context.candidates is None:  # it is settled once, for all periods
        context.candidates = _hosts(context, customers, () if by_matrix else axes)
    hosts, fields = context.candidates.hosts, context.fields_of("depots")
    ids = tuple(PREFIX + name for name in hosts.ids)
    context.note("candidates", f"{len(ids)} at customers", place)
    for name in [name for name in ids if name in depots.row_of][:1]:
        related = ((place, "and this adds the other"),)
        own = depots.row_locations[depots.row_of[name]]
        raise SpecError(Diagnostic(f"two depots have the id '{name}'", own, related=related))
    values, given = read_fields(context, "candidates", context.candidates.rows, fields, entries)
    added = {**values, **{axis: hosts.columns[axis] for axis in axes}}
    columns = {
        name: np.concatenate([column, np.array(added[name], column.dtype)])
        for name, column in depots.columns.items()
    }
    given |= {axis: hosts.given[axis] for axis in axes if axis in hosts.given}
    places = (*depots.row_locations, *hosts.row_locations)
    described = {title: dict(cells) for title, cells in depots.own_columns.items()}
    for title, cells in hosts.own_columns.items():
        described.setdefault(title, {}).update({PREFIX + name: cells[name] for name in hosts.ids})
    given |= depots.given
    return Table("depots", depots.ids + ids, columns, given, places, own_columns=described)


def depot_rows(
    context: BindContext, among: Allowed, entries: Mapping[str, Setting]
) -> Iterator[tuple[SourceRows, Integers, Mapping[str, Setting]]]:
    """The rows from which `entries` are worked out for some depots, each with whose they are.

    A candidate's columns are what its braces assign, and else those of its customer.
    """
    listed = len(context.rows.get("depots", ()))
    if among[:listed].any():
        rows = context.rows["depots"].only(among[:listed].tolist())
        yield rows, np.flatnonzero(among[:listed]), entries
    if context.candidates and among[listed:].any():
        own = {stem(heading(k)): s.value for k, s in context.settings.entries("candidates").items()}
        read = {key: evolve(s, value=_inlined(context, s.value, own)) for key, s in entries.items()}
        rows = context.candidates.rows.only(among[listed:].tolist())
        yield rows, listed + np.flatnonzero(among[listed:]), read


def copy_from_hosts(context: BindContext, problem: Problem, amounts: Floats) -> None:
    """Where a matrix says nothing of a candidate, what it says of the customer holds."""
    if context.candidates:
        rows = [problem.customers.row_of[name] for name in context.candidates.hosts.ids]
        hosts = problem.customer_nodes.start + np.array(rows)
        own = slice(len(problem.depots) - len(rows), len(problem.depots))
        for side in (amounts, amounts.T):
            np.copyto(side[own], side[hosts], where=np.isnan(side[own]))


def _entries(context: BindContext) -> dict[str, Setting]:
    entries, fields = context.settings.entries("candidates"), context.fields_of("depots")
    sized = (s.value.names() for block in context.sizes.values() for s in block.values())
    read = context.read_by_rules("depots") | {stem(heading(n.name)) for ns in sized for n in ns}
    known = [entry.name for entry in fields]
    for key, setting in entries.items():
        if key in OWN_FIELDS:
            message = f"a candidate's '{key}' is its customer's, and cannot be set"
            context.findings.error(message, setting.location, "list other sites in 'depots'")
        elif key in known or stem(heading(key)) in read:
            context.note(f"candidates.{key}", str(setting.value), setting.location)
        else:
            context.unknown_field("a candidate", key, setting.location, known)
    return entries


def _hosts(context: BindContext, customers: Table, axes: Sequence[str]) -> Candidates:
    rows, kept = GroupedRows.singly(context.rows["customers"]), np.arange(len(customers))
    if where := context.settings.get("candidates", WHERE):
        kept = kept[kept_by(context, "candidates", rows, where.value)]
        if not len(kept):
            message = f"'where' keeps none of the {len(customers)} rows of customers"
            if "depots" not in context.rows:
                raise refusal(message, where.location)
            context.findings.warn(message, where.location)
        context.note("candidates where", str(where.value), where.location)
    ids, places = set[str](), dict[object, int]()
    points = list(zip(*(customers.columns[axis].tolist() for axis in axes), strict=True))
    for row in kept.tolist():
        if customers.ids[row] not in ids:
            ids.add(customers.ids[row])
            places.setdefault(points[row] if axes else row, row)
    firsts = list(places.values())
    return Candidates(rows.take(firsts), customers.take(firsts))


def _inlined(context: BindContext, node: Expression, own: Mapping[str, Expression]) -> Expression:
    if isinstance(node, Name) and node.word not in context.scope.values:
        return own.get(stem(heading(node.name)), node)
    return with_parts(node, [_inlined(context, part, own) for part in node.parts])
