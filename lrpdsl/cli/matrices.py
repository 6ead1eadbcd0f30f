"""`lrpc matrix`."""

from pathlib import Path

import click

from lrpdsl.cli.options import SUCCESS, Session, Spec, json_option, warn, with_session, with_spec

TIMEOUT = 30.0


@click.command()
@with_spec
@click.option("--to", "target", required=True, type=Path, metavar="FILE", help="A .csv file.")
@click.option("--vehicle", metavar="NAME", help="Whose pairs, where the types' differ.")
@click.option("--server", metavar="URL", help="Send the places to this OSRM server, and ask it.")
@click.option(
    "--timeout",
    type=click.FloatRange(0, 3600, min_open=True),
    metavar="SECONDS",
    help=f"For each answer of the server. Default: {TIMEOUT:g}.",
)
@click.option("--quiet", "-q", is_flag=True, help="Show no progress.")
@json_option
@with_session
def matrix(
    session: Session,
    spec: Spec,
    target: Path,
    vehicle: str | None,
    server: str | None,
    timeout: float | None,
    quiet: bool,
    as_json: bool,
) -> int:
    """Write the distance and time from each place to each other."""
    from lrpdsl.io.roads.server import ServerEngine
    from lrpdsl.language import load
    from lrpdsl.report.pairs import check_target, write_pairs
    from lrpdsl.report.result import FORMAT
    from lrpdsl.run.back_ends import catalog

    if timeout is not None and server is None:
        raise click.UsageError("--timeout goes only with --server")
    engine = None if server is None else ServerEngine(server, timeout or TIMEOUT)
    check_target(target)
    problem = load(spec.path, catalog=catalog(), server=engine, **spec.arguments)
    warn(problem.warnings)
    count = write_pairs(problem, vehicle, target)
    document = {"format": FORMAT, "file": str(target), "pairs": count}
    session.print(document if as_json else f"Wrote {count:,} pairs to {target}.")
    return SUCCESS
