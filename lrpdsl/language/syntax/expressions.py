"""From the parser's tree to an `Expression`."""

import math
from typing import Any

from lark import Token

from lrpdsl.io import limits
from lrpdsl.io.cells import read_cell
from lrpdsl.io.files import refusal
from lrpdsl.language.syntax.snippets import ParseTree, Snippet
from lrpdsl.problem.expressions import Binary, Call, Expression, Literal, Name, Unary
from lrpdsl.problem.values import measure


def read_expression(tree: ParseTree | Token, snippet: Snippet) -> Expression:
    def read(node: Any, depth: int) -> Expression:
        place = snippet.locate(node)
        if isinstance(node, Token):
            return _leaf(node, snippet)
        if depth > limits.NESTING:
            message = f"the expression is nested more deeply than the limit of {limits.NESTING}"
            raise refusal(message, snippet.locate(tree), "split it up with parameters")
        match node.data, node.children:
            case "binary", [left, operator, right]:
                operands = read(left, depth + 1), read(right, depth + 1)
                return Binary(str(operator.children[0]), *operands, location=place)
            case "unary", [operator, operand]:
                return Unary(str(operator.children[0]), read(operand, depth + 1), location=place)
            case "call", [function, *arguments]:
                parts = tuple(read(argument, depth + 1) for argument in arguments)
                return Call(function.lower(), parts, location=place)
        return read(node.children[0], depth + 1)

    return read(tree, 0)


def _leaf(token: Token, snippet: Snippet) -> Expression:
    place, text = snippet.locate(token), str(token)
    if token.type == "STRING":
        return Literal(text[1:-1], text, location=place)
    if token.type == "MEMBER":
        owner, _, name = text.partition(".")
        return Name(name.strip("`"), name[0] == "`", owner, location=place)
    if token.type not in ("NUMBER", "QUANTITY"):
        return Name(text.strip("`"), token.type == "COLUMN", location=place)
    text = " ".join(text.split())
    value = read_cell(text, ".")
    if value is None:
        raise refusal(f"'{text}' is not a time of day", place, "write it like 08:30")
    if measure(value)[0] == math.inf:
        raise refusal("the number is too large", place)
    return Literal(value, text, location=place)
