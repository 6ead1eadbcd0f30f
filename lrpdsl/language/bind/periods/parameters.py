"""The parameters that periods replace."""

from collections.abc import Iterable, Mapping

from attrs import evolve

from lrpdsl.io import SourceRows
from lrpdsl.language.bind.context import BindContext
from lrpdsl.language.bind.expressions.aggregates import columns_of
from lrpdsl.language.bind.expressions.columns import COLONLESS_TIME, Columns, Outcome, row_error
from lrpdsl.language.bind.expressions.names import Parameters
from lrpdsl.language.bind.expressions.parameters import resolve_params
from lrpdsl.language.bind.tables.formulas import bind_formula
from lrpdsl.language.findings import Findings
from lrpdsl.problem import Diagnostic, Location, SpecError
from lrpdsl.problem.values import Ambiguous, BadValueError, as_text, measure, plain, text_of


def scopes_of(context: BindContext, rows: SourceRows, by_name: bool) -> list[Parameters]:
    """Each row's parameters. Only if it is `by_name` does a column count without an assignment."""
    columns, given = columns_of(rows), dict[str, list[str]]()
    for name in [name for name in context.scope.values if name not in ("id", "weight")]:
        if setting := context.settings.get("periods", name):
            formula = bind_formula(context, "periods", rows, setting.value)
            outcomes = columns.evaluate(context.reader([], columns).read(formula, None))
            context.varying[name], title = setting.location, None
        elif by_name and (title := rows.find(name)):
            outcomes = columns.read(title, columns.unit_type(title) or "cell")
            context.varying[name] = rows.locate_header(title)
        else:
            continue
        is_text = isinstance(context.scope.values[name], str)
        given[name] = _texts(columns, outcomes, title, is_text)
    _add_dependents(context)
    scopes = {_values(context.scope): context.scope}
    known: dict[tuple[str, ...], Parameters] = {}
    keys = [tuple(texts[row] for texts in given.values()) for row in range(len(rows))]
    for row, key in enumerate(keys):
        if key not in known:
            own = {name: text for name, text in zip(given, key, strict=True) if text}
            places = {name: rows.locate(row, rows.find(name) if by_name else None) for name in own}
            scope = _scope(context, own, places)
            known[key] = scopes.setdefault(_values(scope), scope)
    _check_replaced(context, [name for name, texts in given.items() if all(texts)])
    return [known[key] for key in keys]


def _values(scope: Parameters) -> tuple[object, ...]:
    return tuple(sorted(scope.values.items()))


def _texts(
    columns: Columns, outcomes: list[Outcome], title: str | None, is_text: bool
) -> list[str]:
    """Each as `--set` would take it. A blank keeps the spec's own value."""
    texts = []
    for row, outcome in enumerate(outcomes):
        try:
            if isinstance(outcome, BadValueError):
                raise outcome
            value, text = plain(outcome), text_of(outcome)
            if isinstance(value, Ambiguous) and not is_text:
                measure(outcome)
        except BadValueError as error:
            raise SpecError(row_error(columns.rows, row, error, None, title)) from None
        is_kept = is_text or value is None or COLONLESS_TIME.fullmatch(text)
        texts.append(text if is_kept else as_text(value))
    return texts


def _scope(
    context: BindContext, own: Mapping[str, str], places: Mapping[str, Location]
) -> Parameters:
    findings, usual = Findings(), context.scope
    if not own:
        return usual
    declared = context.settings.entries("param")
    scope = resolve_params(declared, {**usual.given, **own}, findings)
    if scope.failed - usual.failed:
        errors = [error for error in findings.errors if error.location]
        name = next((name for name in own if name in scope.failed), next(iter(own)))
        wrong = [error for error in errors if error.location == declared[name].location] or errors
        raise SpecError(*(evolve(error, location=places[name]) for error in wrong[:1]))
    return evolve(scope, read=usual.read)


def _add_dependents(context: BindContext) -> None:
    """The scope has the parameters in an order in which each follows those that it reads."""
    declared = context.settings.entries("param")
    for name in context.scope.values:
        if name not in context.scope.replaced and (
            read := context.varying_in(declared[name].value)
        ):
            context.varying.setdefault(name, context.varying[read[0].name])


def _check_replaced(context: BindContext, names: Iterable[str]) -> None:
    """`names` are those that every period replaces."""
    settings, own = context.settings, context.settings.entries("periods")
    for name in names:
        if name in own and any(read.word == name for read in own[name].value.names()):
            continue
        message = f"setting '{name}' has no effect: every period has its own"
        remedy = "change it in the periods, or leave a period's cell blank to take this value"
        declared, stated = settings.entries("param")[name], settings.get("periods")
        if name in context.scope.replaced:
            context.findings.error(message, context.varying[name], remedy)
        elif stated and settings.overrides(declared, stated):
            related = ((context.varying[name], "the periods set it here"),)
            context.findings.add(Diagnostic(message, declared.location, remedy, "warning", related))
