"""Arithmetic on variables, as in `[metrics]` and `[equations]`. It is parsed, never run as code."""

from __future__ import annotations

import math
import re
import unicodedata
from collections.abc import Callable, Iterator
from functools import lru_cache
from typing import NamedTuple

from thermoloop.errors import InputError, shorten, unknown

MAX_NESTING = 50
MAX_LENGTH = 2_000_000
Formula = Callable[[], float]
# Name, then the function and its least and greatest number of arguments.
FUNCTIONS: dict[str, tuple[Callable[..., float], int, float]] = {
    "abs": (abs, 1, 1),
    "sqrt": (math.sqrt, 1, 1),
    "exp": (math.exp, 1, 1),
    "log": (math.log, 1, 1),
    "log10": (math.log10, 1, 1),
    "min": (min, 2, math.inf),
    "max": (max, 2, math.inf),
}
_SYMBOLS = str.maketrans({"−": "-", "–": "-", "×": "*", "÷": "/"})
_NAME = r"[^\s\x00-\x2d/:-@\[-^`{-\x7f]"
_TOKEN = re.compile(
    rf"\s*(?:(?P<number>(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][+-]?[0-9]+)?(?!{_NAME}))"
    rf"|`(?P<quoted>[^`]+)`|(?P<name>{_NAME}+)|(?P<symbol>\*\*|\S))"
)


class Node(NamedTuple):
    """`kind` is "number", "name", "sum", "product", "power" or a function. `inverse` marks - and /."""

    kind: str
    value: float | str = 0.0
    parts: tuple[Node, ...] = ()
    inverse: tuple[bool, ...] = ()

    def names(self) -> Iterator[str]:
        if self.kind == "name":
            yield str(self.value)
        for part in self.parts:
            yield from part.names()

    def depth(self) -> int:
        return 1 + max((part.depth() for part in self.parts), default=0)

    def formula(self, reader: Callable[[str], Formula]) -> Formula:
        """A function that evaluates the expression. `reader` gives the function that reads a variable."""
        if self.kind == "number":
            number = float(self.value)
            return lambda: number
        if self.kind == "name":
            return reader(str(self.value))
        parts = [part.formula(reader) for part in self.parts]
        if self.kind in ("sum", "product"):
            plain = [part for part, inverse in zip(parts, self.inverse, strict=True) if not inverse]
            inverted = [part for part, inverse in zip(parts, self.inverse, strict=True) if inverse]
            if self.kind == "sum":
                return lambda: sum([part() for part in plain]) - sum([part() for part in inverted])
            return lambda: math.prod([part() for part in plain]) / math.prod([part() for part in inverted])
        function = math.pow if self.kind == "power" else FUNCTIONS[self.kind][0]
        return lambda: function(*[part() for part in parts])


@lru_cache(maxsize=256)
def parse_expression(text: str) -> Node:
    parser = _Parser(text)
    node = parser.sum(0)
    parser.expect("")
    return node


def parse_equation(text: str) -> tuple[Node, Node]:
    parser = _Parser(text)
    left = parser.sum(0)
    parser.expect("=")
    right = parser.sum(0)
    parser.expect("")
    return left, right


class _Parser:
    def __init__(self, text: str) -> None:
        if len(text) > MAX_LENGTH:
            raise InputError(f"an expression may have at most {MAX_LENGTH:,} characters")
        self.text = text
        cleaned = unicodedata.normalize("NFC", text).strip()
        self.tokens = (
            (match.lastgroup or "", match[match.lastgroup or 0])
            for piece in re.split(r"(`[^`]*`)", cleaned)
            for match in _TOKEN.finditer(piece if piece.startswith("`") else piece.translate(_SYMBOLS).rstrip())
        )
        self.advance()

    def advance(self) -> None:
        self.kind, self.token = next(self.tokens, ("symbol", ""))

    def accept(self, *symbols: str) -> str | None:
        token = self.token
        if self.kind != "symbol" or token not in symbols:
            return None
        self.advance()
        return token

    def expect(self, symbol: str) -> None:
        if self.accept(symbol) is None:
            raise self.error(f"'{symbol}'" if symbol else "an operator (numbers are SI, with no unit)")

    def error(self, expected: str) -> InputError:
        found = f"'{shorten(self.token, 30)}'" if self.token else "the end"
        return InputError(f"expected {expected} but found {found} in '{shorten(self.text)}'")

    def chain(self, kind: str, symbols: str, operand: Callable[[int], Node], depth: int) -> Node:
        parts, inverse = [operand(depth)], [False]
        while symbol := self.accept(*symbols):
            parts.append(operand(depth))
            inverse.append(symbol == symbols[1])
        return parts[0] if len(parts) == 1 else Node(kind, parts=tuple(parts), inverse=tuple(inverse))

    def sum(self, depth: int) -> Node:
        return self.chain("sum", "+-", self.product, depth)

    def product(self, depth: int) -> Node:
        return self.chain("product", "*/", self.signed, depth)

    def signed(self, depth: int) -> Node:
        if depth > MAX_NESTING:
            raise InputError(f"an expression may be nested at most {MAX_NESTING} deep")
        if sign := self.accept("+", "-"):
            return Node("sum", parts=(self.signed(depth + 1),), inverse=(sign == "-",))
        base = self.atom(depth)
        return Node("power", parts=(base, self.signed(depth + 1))) if self.accept("**", "^") else base

    def atom(self, depth: int) -> Node:
        if self.accept("("):
            inner = self.sum(depth + 1)
            self.expect(")")
            return inner
        kind, token = self.kind, self.token
        if kind == "symbol" or (kind == "number" and not math.isfinite(float(token))):
            raise self.error("a finite number or a variable")
        self.advance()
        if kind == "number":
            return Node("number", float(token))
        if self.accept("("):
            return self.call(token, depth + 1)
        return Node("number", math.pi) if token == "pi" else Node("name", token)

    def call(self, function: str, depth: int) -> Node:
        if function not in FUNCTIONS:
            raise unknown("function", function, FUNCTIONS)
        arguments = [self.sum(depth)]
        while self.accept(","):
            arguments.append(self.sum(depth))
        self.expect(")")
        _, least, most = FUNCTIONS[function]
        if not least <= len(arguments) <= most:
            raise InputError(f"{function} takes {'one argument' if most == 1 else 'two or more arguments'}")
        return Node(function, parts=tuple(arguments))
