"""The Pygments lexer, which Pygments finds by its entry point."""

from typing import Any

from pygments.lexer import RegexLexer
from pygments.token import Whitespace, string_to_tokentype


class LrpLexer(RegexLexer):
    name = "LRP"
    aliases = ["lrp"]
    filenames = ["*.lrp"]

    @classmethod
    def get_tokendefs(cls) -> dict[str, list[Any]]:
        # Pygments imports every plug-in to look up any lexer, and the grammar is slow to load.
        from lrpdsl.editor.highlighting import colours, row_colours

        root, row = (
            [(colour.pattern, string_to_tokentype(colour.token)) for colour in each]
            for each in (colours(), row_colours())
        )
        return {
            "root": [(r"\s+", Whitespace), (*row[0], "row"), *root],
            "row": [(r"\n", Whitespace, "#pop"), (r"[^\S\n]+", Whitespace), *row],
        }
