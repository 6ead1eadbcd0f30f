"""Writes the files that follow from the grammar and the fields' declarations.

python editors/generate.py
"""

import json
from pathlib import Path

from lrpdsl.editor.declarations import block_fields, default_of, fields_of, unit_of
from lrpdsl.editor.highlighting import Colour, colours, row_colours
from lrpdsl.language.bind.tables.headers import OWN_FIELDS, SINGULAR
from lrpdsl.problem import Field

ROOT = Path(__file__).resolve().parents[1]
PREFACE = """\
# Fields

<!-- Written by editors/generate.py from the fields' declarations. -->

A table's field is a column or an assignment, and any other is an entry in its statement's braces.
[The language](language.md) says how they are written, and [Variants](variants/) how they act.

- Money, load and distance are plain numbers, each in one unit of your choice. With `lat, lon`,
  distance is in `distance_unit`.
- `size` and `candidates` set the fields of `depots`.
- A limit whose default is none does not apply until it is set.
- [`measure`](variants/operations.md#measures), [rules](rules.md) and [extensions](extensions.md)
  add fields of their own.
"""


def reference() -> str:
    def is_common(entry: Field) -> bool:
        return entry.table in SINGULAR and entry.name in OWN_FIELDS

    sections = {"Every place": list(filter(is_common, fields_of("depots")))}
    for word in dict.fromkeys([*SINGULAR, "vehicle", *sorted(block_fields())]):
        sections[f"`{word}`"] = [entry for entry in fields_of(word) if not is_common(entry)]
    lines = [PREFACE]
    for title, fields in sections.items():
        lines += [f"## {title}\n", "| field | takes | default | is |", "|---|---|---|---|"]
        lines += [f"| `{e.name}` | {unit_of(e)} | {default_of(e)} | {e.meaning} |" for e in fields]
        lines.append("")
    return "\n".join(lines)


def textmate() -> str:
    def patterns(table: list[Colour]) -> list[dict[str, str]]:
        return [{"match": colour.pattern, "name": f"{colour.scope}.lrp"} for colour in table]

    row = {"begin": r"(?=\|)", "end": "$", "patterns": patterns(row_colours())}
    grammar = {
        "comment": "Written by editors/generate.py from the grammar.",
        "scopeName": "source.lrp",
        "patterns": [row, *patterns(colours())],
    }
    return json.dumps(grammar, indent=2) + "\n"


FILES = {"docs/fields.md": reference, "editors/vscode/lrp.tmLanguage.json": textmate}

if __name__ == "__main__":
    for name, text in FILES.items():
        (ROOT / name).write_text(text(), encoding="utf-8", newline="\n")
