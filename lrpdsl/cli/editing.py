"""`lrpc format`, `lrpc init` and `lrpc lsp`."""

import sys
from pathlib import Path

import click

from lrpdsl.cli.generating import write_new
from lrpdsl.cli.options import (
    BAD_INPUT,
    FAILURE,
    SUCCESS,
    Session,
    extension_option,
    json_option,
    warn,
    with_session,
)


@click.command("format")
@click.argument("paths", nargs=-1, required=True, type=Path, metavar="SPEC...")
@click.option("--check", "only_check", is_flag=True, help="Change nothing; fail if it would.")
@extension_option
@json_option
@with_session
def format_(
    session: Session,
    paths: tuple[Path, ...],
    only_check: bool,
    extensions: tuple[str, ...],
    as_json: bool,
) -> int:
    """Align the rows and space the statements of specs, in place.

    A folder stands for the .lrp files under it, and - for standard input and output.
    """
    from lrpdsl.editor.format_files import formatted_bytes, rewrite, specs_in
    from lrpdsl.io.files import read_bytes
    from lrpdsl.language.extensions.loading import extended
    from lrpdsl.problem import SpecError
    from lrpdsl.report.layout import printable
    from lrpdsl.report.result import FORMAT

    parser, specs, piped = extended(extensions).parser, specs_in(paths), Path("-")
    if piped in specs and (len(specs) > 1 or as_json):
        raise click.UsageError("- prints the spec, so it goes with no other SPEC, nor with --json")
    changed, failed = [], []
    for spec in specs:
        try:
            content = sys.stdin.buffer.read() if spec == piped else read_bytes(spec)
            tidy = formatted_bytes(content, str(spec), parser)
            if spec == piped and not only_check:
                click.echo(tidy, session.output, nl=False)
                return SUCCESS
            if tidy != content:
                if not only_check:
                    rewrite(spec, tidy)
                changed.append(str(spec))
        except SpecError as error:
            warn(map(printable, str(error).split("\n")))
            failed.append(str(spec))
    lines = [f"{'Would format' if only_check else 'Formatted'} {name}" for name in changed]
    if same := len(specs) - len(changed) - len(failed):
        lines.append(f"{same} {'file is' if same == 1 else 'files are'} in order.")
    if as_json:
        session.print({"format": FORMAT, "changed": changed, "failed": failed})
    elif lines or not specs:
        session.print("\n".join(lines) or "There are no .lrp files there.")
    return BAD_INPUT if failed else FAILURE if only_check and changed else SUCCESS


@click.command()
@click.argument("data", nargs=-1, required=True)
@click.option("--to", "target", type=Path, metavar="FILE", help="Default: the first DATA's name.")
@json_option
@with_session
def init(session: Session, data: tuple[str, ...], target: Path | None, as_json: bool) -> int:
    """Write a first spec for your workbook or CSV files. It overwrites nothing."""
    from lrpdsl.editor.first_spec.draft import first_spec
    from lrpdsl.io.files import split_sheet
    from lrpdsl.io.memory import FileMemory
    from lrpdsl.language import describe
    from lrpdsl.problem import SpecError
    from lrpdsl.report.layout import printable
    from lrpdsl.report.result import FORMAT

    target = target or Path(f"{Path(split_sheet(data[0])[0]).stem}.lrp")
    if target.suffix.lower() != ".lrp":
        raise click.UsageError(f"--to takes a name that ends in .lrp, not '{target}'")
    memory = FileMemory()
    draft = memory.run(first_spec, data, target)
    write_new(target, draft.text)
    try:
        findings = memory.run(describe, target).problem.warnings
    except SpecError as error:
        findings = error.diagnostics
    lines = [f"Wrote {target}.", *(f"  {name} {source}" for name, source in draft.tables.items())]
    lines += ["To do:"] * bool(draft.to_do) + [f"  - {task}" for task in draft.to_do]
    document = {"format": FORMAT, "file": str(target), "spec": draft.text, "to_do": draft.to_do}
    document["findings"] = told = list(map(str, findings))
    session.print(document if as_json else "\n".join(map(printable, lines)))
    warn(printable(line) for finding in told for line in finding.split("\n"))
    return SUCCESS


@click.command()
@extension_option
@click.option("--stdio", is_flag=True, hidden=True, expose_value=False)  # as some editors add
@with_session
def lsp(session: Session, extensions: tuple[str, ...]) -> int:
    """Serve an editor, by the Language Server Protocol on standard input and output."""
    from lrpdsl.editor.server.protocol import build, take_streams
    from lrpdsl.language import load_extensions

    streams = take_streams()
    variants, stages = load_extensions(extensions)
    build([*variants, *stages]).start_io(*streams)
    return SUCCESS
