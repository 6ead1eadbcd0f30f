"""What the commands share: the options that shape a spec, and the way they print."""

from __future__ import annotations

import sys
from collections.abc import Callable, Iterable
from contextlib import redirect_stdout
from functools import wraps
from pathlib import Path
from typing import TYPE_CHECKING, Any, NamedTuple, TextIO

import click

if TYPE_CHECKING:
    from lrpdsl.problem import Diagnostic, Problem

SUCCESS, FAILURE, BAD_INPUT = 0, 1, 2

Command = Callable[..., int]

json_option = click.option("--json", "as_json", is_flag=True, help="Print one JSON document.")
extension_option = click.option(
    "--extension",
    "extensions",
    multiple=True,
    metavar="FILE",
    help="Run a Python file or module that defines variants or stages.",
)

RUN_OPTIONS = {
    "method": click.option(
        "--method", metavar="NAME", help="all (default), heuristic, milp or bound."
    ),
    "time_limit": click.option(
        "--time-limit", type=float, metavar="SECONDS", help="Wall time of a run. Default: 60."
    ),
    "gap": click.option(
        "--gap", type=float, metavar="FRACTION", help="Stop once this gap is proved."
    ),
    "threads": click.option(
        "--threads", type=int, metavar="N", help="Cores for a run. Default: all, or 1 in a batch."
    ),
    "seed": click.option("--seed", type=int, metavar="N", help="For random choices. Default: 0."),
    "iterations": click.option(
        "--iterations", type=int, metavar="N", help="End the heuristic after this many."
    ),
    "pipeline": click.option("--pipeline", metavar="NAME", help="The heuristic; see 'lrpc list'."),
    "formulation": click.option("--formulation", metavar="NAME", help="The MILP; see 'lrpc list'."),
    "bound": click.option("--bound", metavar="NAME", help="The lower bound; see 'lrpc list'."),
    "solver": click.option(
        "--solver", metavar="NAME", help="A MILP solver that Pyomo finds. Default: highs."
    ),
    "scheduler": click.option(
        "--scheduler", metavar="ADDRESS", help="Use the workers of a Dask cluster."
    ),
    "out": click.option(
        "--out",
        type=Path,
        metavar="DIR",
        help="Write the results here. One run's may be just a .xlsx.",
    ),
    "quiet": click.option("--quiet", "-q", is_flag=True, help="Show no progress."),
}


class Session(NamedTuple):
    started: float  # by `time.monotonic`
    output: TextIO

    def print(self, answer: str | dict[str, Any]) -> None:
        """Write the command's answer, as JSON if it is a dict."""
        from lrpdsl.report.layout import json_text

        click.echo(answer if isinstance(answer, str) else json_text(answer), self.output)


class Spec(NamedTuple):
    """A spec's path, and the arguments to load it with."""

    path: str
    arguments: dict[str, Any]

    def load(self) -> Problem:
        from lrpdsl.api import load

        problem = load(self.path, **self.arguments)
        warn(problem.warnings)
        return problem


def some_run_options(*names: str) -> Callable[[Command], Command]:
    def add(command: Command) -> Command:
        for name in reversed(names):
            command = RUN_OPTIONS[name](command)
        return command

    return add


run_options = some_run_options(*RUN_OPTIONS)


def with_session(command: Command) -> Command:
    """Pass the session first. Whatever else is printed, as by an extension, goes to stderr."""

    @click.pass_obj
    @wraps(command)
    def wrapper(session: Session, /, **options: Any) -> int:
        with redirect_stdout(sys.stderr):
            return command(session, **options)

    return wrapper


def with_loading(command: Command) -> Command:
    """Add `--set`, `--use` and `--extension`, and pass them on as one dict, `loading`."""

    @click.option(
        "--set",
        "params",
        multiple=True,
        metavar="NAME=VALUE",
        callback=_assignments,
        help="Replace the value of a param.",
    )
    @click.option(
        "--use", "uses", multiple=True, metavar="MODEL", help="Take in a model or another spec."
    )
    @extension_option
    @wraps(command)
    def wrapper(**options: Any) -> int:
        loading = {name: options.pop(name) for name in ("params", "uses", "extensions")}
        return command(loading=loading, **options)

    return wrapper


def with_spec(command: Command) -> Command:
    """Add SPEC and the options of `with_loading`, and pass them on as one `spec`."""

    @click.argument("spec")
    @with_loading
    @wraps(command)
    def wrapper(spec: str, loading: dict[str, Any], **options: Any) -> int:
        return command(spec=Spec(spec, loading), **options)

    return wrapper


def warn(lines: Iterable[Diagnostic | str]) -> None:
    for line in lines:
        click.echo(str(line), err=True)


def _assignments(_: click.Context, __: click.Parameter, texts: Iterable[str]) -> dict[str, str]:
    params: dict[str, str] = {}
    for text in texts:
        name, equals, value = (part.strip() for part in text.partition("="))
        if not (name and equals):
            raise click.BadParameter(f"'{text}' is not NAME=VALUE, as in growth=1.3")
        if name in params:
            raise click.BadParameter(f"'{name}' is set twice")
        params[name] = value
    return params
