"""Finding an extension's classes. This is the only place that runs a user's code."""

import importlib
import os
import sys
import traceback
from pathlib import Path
from types import ModuleType
from typing import Any

from lrpdsl.io.files import read_bytes, refusal
from lrpdsl.problem import Location, SpecError, Stage, Variant

ExtensionSource = type[Variant] | type[Stage] | ModuleType | str | os.PathLike[str]


def extension_error(
    name: str, cause: str, suggestion: str = "", location: Location | None = None
) -> SpecError:
    return refusal(f"the extension '{name}' cannot be used: {cause}", location, suggestion)


def identity(source: ExtensionSource) -> str | int:
    """Equal for two ways to name one file."""
    is_path = isinstance(source, str | os.PathLike)
    return os.path.abspath(str(source)) if is_path else id(source)


def classes_of(source: ExtensionSource) -> list[Any]:
    if _is_extension(source):
        return [source]
    if isinstance(source, ModuleType):
        name, module = source.__name__, source
    elif isinstance(source, str | os.PathLike):
        name = os.fspath(source)
        module = _module(name)
    else:
        name = getattr(source, "__name__", type(source).__name__)
        raise extension_error(
            name, "expected a subclass of Variant or Stage, a file or a module's name"
        )
    found = [
        thing
        for key, thing in vars(module).items()
        if _is_extension(thing) and key[0] != "_" and not thing.__module__.startswith("lrpdsl.")
    ]
    # Imported classes are bases or helpers, unless the module does nothing but gather them.
    if classes := [kind for kind in found if kind.__module__ == module.__name__] or found:
        return classes
    raise extension_error(name, "it holds no subclass of Variant or Stage")


def _is_extension(thing: Any) -> bool:
    return (
        isinstance(thing, type)
        and issubclass(thing, Variant | Stage)
        and thing not in (Variant, Stage)
    )


def _module(name: str) -> ModuleType:
    dotted = all(part.isidentifier() for part in name.split("."))
    is_file = name.endswith(".py") or not dotted or os.path.isfile(name)
    try:
        content = read_bytes(name) if is_file else None
    except SpecError as error:
        raise extension_error(
            name, error.diagnostics[0].message, error.diagnostics[0].suggestion
        ) from None
    try:
        return importlib.import_module(name) if content is None else _run(content, Path(name))
    except (Exception, SystemExit) as error:
        if (
            isinstance(error, ModuleNotFoundError)
            and not is_file
            and f"{name}.".startswith(f"{error.name}.")
        ):
            raise extension_error(name, "there is no such file or installed module") from None
        cause = f"{type(error).__name__}: {error.msg if isinstance(error, SyntaxError) else error}"
        raise extension_error(
            name, f"importing it raised {cause}", "", _place(error, name)
        ) from error


def _run(content: bytes, path: Path) -> ModuleType:
    """The module is importable only while it runs, so that its classes are pickled by value."""
    module = ModuleType(f"lrpdsl_extension_{path.stem.replace('.', '_')}")
    module.__file__ = str(path.absolute())
    sys.modules[module.__name__] = module
    try:
        exec(compile(content, module.__file__, "exec", dont_inherit=True), vars(module))
    finally:
        sys.modules.pop(module.__name__, None)
    return module


def _place(error: BaseException, file: str) -> Location | None:
    if isinstance(error, SyntaxError):
        text = (error.text or "").rstrip("\n")
        return Location(error.filename or file, error.lineno or 0, error.offset or 0, 1, text)
    frames = traceback.extract_tb(error.__traceback__)
    own = [frame for frame in frames if frame.filename == str(Path(file).absolute())]
    return (
        Location(file, own[-1].lineno or 0, 1, len(own[-1].line or ""), own[-1].line or "")
        if own
        else None
    )
