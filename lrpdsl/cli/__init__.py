"""The `lrpc` command. Each command imports what it needs, so that `--help` starts at once."""

import atexit
import gc
import io
import logging
import os
import sys
import threading
import time
from collections.abc import Sequence
from contextlib import suppress
from typing import Any, NoReturn, TextIO

import click

from lrpdsl import __version__
from lrpdsl.cli.batches import bench, sweep
from lrpdsl.cli.editing import format_, init, lsp
from lrpdsl.cli.generating import generate
from lrpdsl.cli.inspecting import check, compile_, list_
from lrpdsl.cli.matrices import matrix
from lrpdsl.cli.options import BAD_INPUT, FAILURE, Session
from lrpdsl.cli.solving import compare, explain, solve, verify


class _Progress(logging.Handler):
    def emit(self, record: logging.LogRecord) -> None:
        context = click.get_current_context(silent=True)
        if not (context and context.params.get("quiet")):
            click.echo(record.getMessage(), err=True)


ROADS, PROGRESS = logging.getLogger("lrpdsl.roads"), _Progress()


@click.group(
    commands=[
        solve,
        explain,
        sweep,
        bench,
        verify,
        compare,
        check,
        compile_,
        matrix,
        generate,
        list_,
        format_,
        init,
        lsp,
    ],
    context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 100},
)
@click.version_option(__version__, message="lrpc %(version)s")
def lrpc() -> None:
    """Solve location-routing problems that are written in the .lrp language.

    SPEC is a .lrp file or a benchmark file. The exit status is 0 for success, 1 for no plan or
    an invalid one, and 2 for bad input.
    """


def execute(arguments: Sequence[str]) -> int:
    """Run a command line, and return its exit status."""
    session = Session(time.monotonic(), sys.stdout)
    ROADS.setLevel(logging.INFO)
    ROADS.addHandler(PROGRESS)
    try:
        status = lrpc.main(arguments, "lrpc", standalone_mode=False, obj=session)
    except click.ClickException as error:
        error.show()
        return error.exit_code
    except (click.Abort, KeyboardInterrupt):
        click.echo("interrupted", err=True)
        return FAILURE
    except Exception as error:
        return _explain(error)
    return int(status or 0)


def main() -> NoReturn:
    # NumPy's own pool of threads would spin on cores that `--threads` did not give.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")  # an id may be in any script
    sys.stderr = _Dispensable(sys.stderr)
    status = execute(sys.argv[1:])
    if threading.active_count() == 1:
        gc.freeze()  # collecting all of Numba's and Pyomo's objects would delay the exit
        sys.exit(status)
    # A back end is stuck in a step that cannot be interrupted, and Python would wait for it.
    atexit._run_exitfuncs()
    for stream in (sys.stdout, sys.stderr):
        with suppress(OSError):
            stream.flush()
    os._exit(status)


class _Dispensable:
    """A stream whose loss, as when the terminal is closed, must not cost the result."""

    def __init__(self, stream: TextIO) -> None:
        self._stream = stream

    def __getattr__(self, name: str) -> Any:
        return getattr(self._stream, name)

    def write(self, text: str) -> int:
        with suppress(OSError):
            self._stream.write(text)
        return len(text)

    def flush(self) -> None:
        with suppress(OSError):
            self._stream.flush()


def _explain(error: Exception) -> int:
    from lrpdsl.problem import SpecError
    from lrpdsl.report.layout import printable
    from lrpdsl.run.call import show_traceback, summarise

    show_traceback(error)
    if isinstance(error, SpecError):
        click.echo("\n".join(map(printable, str(error).split("\n"))), err=True)
        return BAD_INPUT
    advice = "set LRPDSL_TRACEBACK=1 to see where it came from"
    click.echo(f"lrpc failed: {summarise(error)}; {advice}", err=True)
    return FAILURE
