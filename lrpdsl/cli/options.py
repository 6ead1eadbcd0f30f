"""What the commands share: the options that shape a spec, and the way they print."""

from __future__ import annotations

import json
import sys
from collections.abc import Callable, Iterable
from contextlib import redirect_stdout
from functools import wraps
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


class Session(NamedTuple):
    started: float  # by `time.monotonic`
    output: TextIO

    def print(self, answer: str | dict[str, Any]) -> None:
        """Write the command's answer, as JSON if it is a dict."""
        text = answer if isinstance(answer, str) else json.dumps(answer, indent=2, allow_nan=False)
        click.echo(text, self.output)


class Spec(NamedTuple):
    """A spec's path, and the arguments to load it with."""

    path: str
    arguments: dict[str, Any]

    def load(self) -> Problem:
        from lrpdsl.run import load

        problem = load(self.path, **self.arguments)
        warn(problem.warnings)
        return problem


def with_session(command: Command) -> Command:
    """Pass the session first. Whatever else is printed, as by an extension, goes to stderr."""

    @click.pass_obj
    @wraps(command)
    def wrapper(session: Session, /, **options: Any) -> int:
        with redirect_stdout(sys.stderr):
            return command(session, **options)

    return wrapper


def with_spec(command: Command) -> Command:
    """Add SPEC, `--set`, `--use` and `--extension`, and pass them on as one `spec`."""

    @click.argument("spec")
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
    def wrapper(spec: str, **options: Any) -> int:
        arguments = {name: options.pop(name) for name in ("params", "uses", "extensions")}
        return command(spec=Spec(spec, arguments), **options)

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
