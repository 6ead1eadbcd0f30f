"""`lrpc check`, `lrpc compile` and `lrpc list`."""

import inspect
from typing import Any

import click

from lrpdsl.cli.options import (
    SUCCESS,
    Session,
    Spec,
    extension_option,
    json_option,
    warn,
    with_session,
    with_spec,
)


@click.command()
@with_spec
@json_option
@with_session
def check(session: Session, spec: Spec, as_json: bool) -> int:
    """Show a spec's errors, and what it was understood to say."""
    from lrpdsl.features import obstacles
    from lrpdsl.language import describe
    from lrpdsl.report.description import Understanding
    from lrpdsl.run.back_ends import catalog, support_table

    description = describe(spec.path, catalog=catalog(), **spec.arguments)
    problem, missing = description.problem, description.missing
    settings = [(entry.name, entry.value, entry.origin) for entry in description.settings]
    found = ((), {}) if missing else (obstacles(problem), support_table(problem))
    understood = Understanding(problem, settings, missing, *found)
    warn(problem.warnings)
    session.print(understood.as_dict() if as_json else understood.as_text())
    return SUCCESS


@click.command("compile")
@with_spec
@click.option("--to", "target", required=True, metavar="FILE", help="A .lp, .mps or .txt file.")
@click.option("--formulation", metavar="NAME", help="The MILP; see 'lrpc list'.")
@json_option
@with_session
def compile_(
    session: Session, spec: Spec, target: str, formulation: str | None, as_json: bool
) -> int:
    """Write the MILP for another solver, or as .txt the lowered model for a person."""
    from lrpdsl.report.result import FORMAT
    from lrpdsl.run.back_ends import catalog
    from lrpdsl.run.pyomo_model import write
    from lrpdsl.run.settings import settle

    written = "lowered model" if target.lower().endswith(".txt") else "MILP"
    if formulation and written != "MILP":
        raise click.UsageError("--formulation chooses a MILP, so it needs a .lp or .mps file")
    problem = spec.load()
    formulation = settle(problem, catalog(), formulation=formulation).formulation
    write(problem, target, formulation)
    document = {"format": FORMAT, "file": target, "formulation": formulation}
    session.print(document if as_json else f"Wrote the {written} to {target}.")
    return SUCCESS


@click.command("list")
@extension_option
@json_option
@with_session
def list_(session: Session, extensions: tuple[str, ...], as_json: bool) -> int:
    """List the models, pipelines, stages, formulations and bounds."""
    from lrpdsl.language import load_extensions, models
    from lrpdsl.report.description import offer_as_text
    from lrpdsl.report.result import FORMAT
    from lrpdsl.run.back_ends import catalog

    known = catalog()
    variants, stages = load_extensions(extensions)
    stages = [*known.stages, *stages]
    offer = {
        "models": dict(models()),
        "pipelines": dict(known.pipelines),
        "stages": {stage.name: _first_line(stage) for stage in stages},
        "formulations": dict(known.formulations),
        "bounds": dict(known.bounds),
        "extensions": {variant.name: _first_line(variant) for variant in variants},
    }
    arguments = {stage.name: [entry.name for entry in stage.fields] for stage in stages}
    document = {"format": FORMAT, **offer, "stage_arguments": arguments}
    session.print(document if as_json else offer_as_text(offer, arguments))
    return SUCCESS


def _first_line(declared: type[Any]) -> str:
    return inspect.cleandoc(declared.__doc__ or "").partition("\n")[0]
