"""The model as an .lp or .mps file, whose names say what they stand for."""

import os
import re
import unicodedata
from collections import Counter
from collections.abc import Callable, Iterable
from pathlib import Path
from typing import Any

from lrpdsl.backends.milp.moves.listing import NOWHERE
from lrpdsl.backends.milp.parts import days
from lrpdsl.ir import Model
from lrpdsl.problem import Diagnostic, LeftOutError, SpecError
from lrpdsl.runtime.files import replacing

FORMATS = {".lp": "lp", ".mps": "mps"}
LONGEST_ID = 16
# Some readers take no more than 100 characters, and Pyomo adds 5 to a row's name.
LONGEST_NAME = 85


def write_model(build: Callable[[], Any], path: str | os.PathLike[str]) -> None:
    target = Path(path)
    if (file_format := FORMATS.get(target.suffix.lower())) is None:
        message = f"cannot tell a model's format from the name '{target.name}'"
        raise SpecError(Diagnostic(message, suggestion="end it with .lp, .mps or .txt"))
    with replacing(target) as draft:
        _write(build(), draft, file_format)


def _write(model: Any, path: Path, file_format: str) -> None:
    import pyomo.environ  # noqa: F401  (registers the writers)
    from pyomo.common.log import LoggingIntercept

    from lrpdsl.backends.milp.solving.arrays import Arrays

    try:
        Arrays(model)  # only for its checks, which name the cause better than a writer's
    except LeftOutError as error:
        raise SpecError(f"there is no MILP for this spec: {error}") from None
    options: dict[str, Any] = {"labeler": _Namer(model)}
    if file_format == "mps":
        # Minimising is the default, and not every reader knows the section.
        options["skip_objective_sense"] = True
    with LoggingIntercept(module="pyomo"):  # its remarks, as on a constant cost, are not for users
        model.write(str(path), io_options=options)


class _Namer:
    """Names such as `takes(van,North,c7)`: unique, and of characters that every reader takes."""

    def __init__(self, milp: Any) -> None:
        self.words = {day: _words(day.graph.model) for day in days(milp)}
        self.taken: set[str] = set()

    def __call__(self, data: Any) -> str:
        component, prefix = data.parent_component(), ""
        block, words = data.parent_block(), next(iter(self.words.values()))
        while block is not None and block.parent_block() is not None:
            prefix = f"{block.index() or block.local_name}_{prefix}"
            block, words = block.parent_block(), self.words.get(block, words)
        name = _safe(prefix + component.local_name)
        name = name if name[0].isalpha() else f"x{name}"
        if component.is_indexed():
            name += f"({self._index(component, data.index(), words)})"
        if len(name) > LONGEST_NAME or name in self.taken:
            name = f"{name[:LONGEST_NAME]}#{len(self.taken)}"
        self.taken.add(name)
        return name

    def _index(self, component: Any, index: Any, known: dict[str, list[str]]) -> str:
        parts = index if isinstance(index, tuple) else (index,)
        kinds = [
            kind
            for subset in component.index_set().subsets()
            for kind in getattr(
                subset, "kinds", [""] * (subset.dimen if type(subset.dimen) is int else len(parts))
            )
        ]
        words = [
            _safe(str(part)) if not kind else "." if part == NOWHERE else known[kind][part]
            for part, kind in zip(parts, kinds, strict=False)
        ]
        return re.sub(r"(,\.)+$", "", ",".join(words))


def _words(model: Model) -> dict[str, list[str]]:
    problem, nodes = model.source, model.copied_from
    ids = problem.node_ids if nodes is None else [problem.node_ids[node] for node in nodes]
    return {"node": _distinct(ids), "vehicle": _distinct(problem.vehicles.ids)}


def _safe(text: str) -> str:
    unaccented = "".join(
        char for char in unicodedata.normalize("NFKD", text) if not unicodedata.combining(char)
    )
    return re.sub(r"[^A-Za-z0-9_]+", "_", unaccented)


def _distinct(ids: Iterable[str]) -> list[str]:
    """Safe words for ids. Those that would be alike get their number."""
    words = [_safe(name)[:LONGEST_ID] for name in ids]
    uses = Counter(words)
    return [word if uses[word] == 1 else f"{word}.{number}" for number, word in enumerate(words)]
