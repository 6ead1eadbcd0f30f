"""The ways in: a spec's file or its text."""

import os
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any, TypedDict, Unpack

from attrs import evolve

from lrpdsl.features import BUILT_IN
from lrpdsl.io import limits
from lrpdsl.io.files import noting_files, refusal
from lrpdsl.io.text import plain_lines
from lrpdsl.language.bind.assembly import assemble
from lrpdsl.language.bind.context import BindContext
from lrpdsl.language.bind.conversion import stand_in
from lrpdsl.language.bind.expressions.parameters import resolve_params
from lrpdsl.language.bind.used_files import UsedFiles, add_data
from lrpdsl.language.description import Description
from lrpdsl.language.extensions.loading import Extensions, extended
from lrpdsl.language.extensions.modules import ExtensionSource
from lrpdsl.language.findings import ANYTHING, Findings
from lrpdsl.language.syntax.layers import Layer, MergedSettings
from lrpdsl.language.syntax.snippets import SpecText
from lrpdsl.problem import Catalog, Field, Location, Problem, ScenarioName

TEXT_NAME = "<spec>"


class LoadOptions(TypedDict, total=False):
    params: Mapping[str, Any] | None  # text is read as `--set` would read it
    tables: Mapping[str, Any] | None  # data frames or lists of dicts, in place of the rows
    extensions: Iterable[ExtensionSource]
    uses: Iterable[str | os.PathLike[str]]  # models or files, as if named by `use`
    catalog: Catalog | None
    complete: bool  # whether the spec must have all that solving needs
    server: Any  # a routing engine, in place of what `travel` says


def load(path: str | os.PathLike[str], **options: Unpack[LoadOptions]) -> Problem:
    """The problem in a spec or a benchmark file. Bad input raises `SpecError`."""
    return _read(Path(path), options).problem


def loads(text: str, **options: Unpack[LoadOptions]) -> Problem:
    """The problem in a spec's text, whose paths are relative to the current folder."""
    if len(text) > limits.FILE_BYTES:
        raise refusal(f"the spec is larger than the limit of {limits.FILE_BYTES // 10**6} MB", None)
    return _read(SpecText(TEXT_NAME, plain_lines(text)), options).problem


def describe(path: str | os.PathLike[str], **options: Unpack[LoadOptions]) -> Description:
    """What a spec says, and where each setting came from. It may be a model without rows."""
    options.setdefault("complete", False)
    return _read(Path(path), options)


def _read(spec: Path | SpecText, options: LoadOptions) -> Description:
    with noting_files() as files:
        found = _described(spec, options)
    return evolve(found, problem=evolve(found.problem, files=frozenset(files)))


def _described(spec: Path | SpecText, options: LoadOptions) -> Description:
    if unknown := sorted(options.keys() - LoadOptions.__annotations__.keys()):
        raise TypeError(f"unexpected keyword argument '{unknown[0]}'")
    params, frames = options.get("params") or {}, options.get("tables") or {}
    catalog, findings = options.get("catalog"), Findings()
    extensions = extended(_several(options.get("extensions")))
    layers = UsedFiles(extensions, params, findings)
    root = layers.from_file(spec) if isinstance(spec, Path) else layers.from_text(spec)
    layers.follow(root, *(uses := _several(options.get("uses"))))
    context = _context(root, params, extensions, findings)
    context.scope.read |= layers.params_read
    context.read_by_uses = layers.params_read
    context.server = options.get("server")
    title = spec.stem if isinstance(spec, Path) else ""
    complete = options.get("complete", True)
    found = assemble(context, Location(root.name), title, frames, extensions, catalog, complete)
    scenario = ScenarioName(
        spec.name if isinstance(spec, Path) else "",
        {name: context.scope.texts[name] for name in params},
        tuple(Path(each).name for each in uses),
    )
    return evolve(found, problem=evolve(found.problem, scenario=scenario))


def _several(things: Any) -> list[Any]:
    """A lone name or class stands for a list of one."""
    lone = isinstance(things, str) or not isinstance(things, Iterable)
    return [] if things is None else [things] if lone else list(things)


def _context(
    root: Layer, params: Mapping[str, Any], extensions: Extensions, findings: Findings
) -> BindContext:
    # The path of `data` may be a parameter, so the settings are merged without it first.
    settings = MergedSettings(root, findings)
    declared = settings.entries("param")
    scope = resolve_params(declared, params, findings)
    if data := settings.get("data"):
        with findings.catching(unread=ANYTHING):
            add_data(data, scope)
            settings = MergedSettings(root, findings)
    context = BindContext(settings, scope, findings, _fields(settings, extensions))
    for name in [name for name in declared if name in scope.values]:
        origin = "--set" if name in params else declared[name].location
        context.note(f"param {name}", scope.values[name], origin)
    return context


def _fields(settings: MergedSettings, extensions: Extensions) -> list[Field]:
    """An extension whose statement is absent cannot require anything."""
    fields = [entry for variant in BUILT_IN for entry in variant.fields]
    for variant in extensions.variants:
        idle = variant.grammar and not settings.get(f"extension {variant.name}")
        fields += [evolve(e, default=stand_in(e)) if idle else e for e in variant.fields]
    return fields
