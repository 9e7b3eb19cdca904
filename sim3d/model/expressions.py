"""Arithmetic written by users. It is parsed and walked here, and never reaches `eval`."""

import ast
import keyword
import operator
import re
import warnings
from collections.abc import Callable, Collection, Mapping
from dataclasses import dataclass, field
from typing import Any, TypeAlias

import numpy as np

from sim3d.errors import InputError, Sim3dError, Sim3dWarning, unknown
from sim3d.model.functions import FUNCTIONS, Function

LONGEST, DEEPEST = 2000, 100
"""Characters in an expression, and operations inside one another."""

_CONSTANTS = {"pi": np.float64(np.pi)}
_SIGNS: dict[type, str] = {
    **{ast.Add: "+", ast.Sub: "-", ast.Mult: "*", ast.Div: "/", ast.Mod: "%", ast.Pow: "^"},
    **{ast.USub: "-x", ast.UAdd: "+x"},
}
_OPERATORS: dict[str, Callable[..., Any]] = {
    "+": operator.add,
    "-": operator.sub,
    "*": operator.mul,
    "/": operator.truediv,
    "%": operator.mod,
    "^": operator.pow,
    "-x": operator.neg,
    "+x": lambda value: value,
}

Tree: TypeAlias = "np.float64 | str | tuple[str, tuple[Tree, ...]]"
"""A number, a variable's name, or an operator or a function with its operands."""


@dataclass(frozen=True)
class Expression:
    text: str
    names: frozenset[str]
    """The variables that it uses."""
    tree: Tree

    def __call__(
        self, value_of: Callable[[str], Any], functions: Mapping[str, Function] = FUNCTIONS
    ) -> Any:
        """Its value: a number, or whatever the variables are, such as arrays."""

        def value(tree: Tree) -> Any:
            if not isinstance(tree, tuple):
                return value_of(tree) if isinstance(tree, str) else tree
            name, operands = tree
            return (_OPERATORS.get(name) or functions[name].apply)(*map(value, operands))

        try:
            with np.errstate(over="raise", divide="raise", invalid="raise"):
                return value(self.tree)
        except FloatingPointError as error:
            cause = "is too large" if "overflow" in str(error) else "has no value"
            raise InputError(
                f"'{_brief(self.text)}' {cause}: it {_fault(str(error))}. Check its numbers."
            ) from None


@dataclass(frozen=True)
class Formula:
    """An expression of a model that is worked out later, as its other variables change."""

    expression: Expression
    parameters: Mapping[str, float]
    place: str = field(default="", compare=False)
    """Where it is written, for errors that show only then."""

    def __call__(self, variable: Callable[[str], Any]) -> Any:
        known = self.parameters
        try:
            return self.expression(lambda n: np.float64(known[n]) if n in known else variable(n))
        except Sim3dError as error:
            raise type(error)(f"{self.place}: {error}") from None


def _fault(message: str) -> str:
    if "overflow" in message:
        return "exceeds 1e308"
    if "divide" in message and "log" not in message:
        return "divides by zero"
    return "takes a root, logarithm or arc of a number out of range"


def _brief(text: str) -> str:
    return text if len(text) <= 60 else f"{text[:57]}..."


def _with_aliases(text: str, names: Collection[str]) -> tuple[str, dict[str, str]]:
    """Stand-ins for names that Python would not read as they are: `C.x`, `rod length`, `lambda`."""
    odd = [
        n
        for n in names
        if n in text and (keyword.iskeyword(n) or not (n.isascii() and n.isidentifier()))
    ]
    aliases = {f"_name{number}_": name for number, name in enumerate(sorted(odd, key=len)[::-1])}
    for alias, name in aliases.items():
        text = re.sub(rf"(?<![\w.]){re.escape(name)}(?![\w.])", alias, text)
    return text, aliases


def _grows_with_pi(node: ast.expr) -> bool:
    """Whether pi is a factor of some term, as it is in an angle written in radians."""
    match node:
        case ast.Name(id="pi"):
            return True
        case ast.UnaryOp(operand=inner) | ast.BinOp(op=ast.Div(), left=inner):
            return _grows_with_pi(inner)
        case ast.BinOp(op=ast.Add() | ast.Sub() | ast.Mult(), left=left, right=right):
            return _grows_with_pi(left) or _grows_with_pi(right)
    return False


def _in_radians(tree: ast.AST) -> bool:
    """Whether a sine, cosine or tangent is taken of a multiple of pi, never turned to degrees."""
    for node in ast.walk(tree):
        match node:
            case ast.Call(func=ast.Name(id="sin" | "cos" | "tan"), args=[angle]):
                if _grows_with_pi(angle) and not re.search(r"/ pi\b", ast.unparse(angle)):
                    return True
    return False


def _slip(text: str) -> str:
    """The way out of a common slip that makes an expression unreadable."""
    if re.search(r"\d,\d", text):
        return " Write decimals with a point, as in 2.5."
    if re.search(r"\u00b0|\d\s*(mm|cm|m|in|deg|rpm)\s*($|[-+*/)])", text):
        return " Leave out units: lengths are in the model's unit, and angles in degrees."
    if re.search(r"(?<![\w.])[\d.]+(?![eE][-+]?\d)\s*[A-Za-z(]|\)\s*[\w(]", text):
        return " Write every product with *, as in 2 * r."
    return ""


def parse(
    text: str,
    names: Collection[str],
    functions: Mapping[str, Function] = FUNCTIONS,
    kind: str = "parameter",
) -> Expression:
    """Read an expression over `names`. Angles are in degrees, and ^ is a power as ** is."""
    if len(text) > LONGEST:
        raise InputError(f"An expression may have {LONGEST} characters; this has {len(text)}.")
    source, aliases = _with_aliases(text, names)
    source = " ".join(source.replace("^", "**").replace("\u2212", "-").split())
    too_deep = InputError(
        f"'{_brief(text)}' nests more than {DEEPEST} deep. Split it into parameters."
    )
    comma = " Write decimals with a point, as in 2.5." if re.search(r"\d,\d", text) else ""
    not_arithmetic = InputError(
        f"'{_brief(text)}' is not arithmetic."
        + (
            _slip(text)
            or f" Use numbers, {kind}s, + - * / ^ and the functions {', '.join(functions)}."
        )
    )
    used: set[str] = set()

    def compiled(node: ast.expr, depth: int) -> Tree:
        if depth > DEEPEST:
            raise too_deep
        match node:
            case ast.Constant(value=int() | float() as number) if not isinstance(number, bool):
                if not abs(number) < 1e308:
                    raise InputError(f"'{_brief(text)}' holds a number that is too large.")
                return np.float64(number)
            case ast.Name(id=word):
                name = aliases.get(word, word)
                if name in names:
                    used.add(name)
                    return name
                if name in _CONSTANTS:
                    return _CONSTANTS[name]
                if name.lower() in ("nan", "inf"):
                    raise InputError(f"{name} is not a finite number. Give a real value.")
                raise unknown(kind, name, names)
            case ast.Attribute(value=ast.Name()) if any("." in name for name in names):
                raise unknown(kind, ast.unparse(node), names)
            case ast.UnaryOp(op=op, operand=operand) if type(op) in _SIGNS:
                name, operands = _SIGNS[type(op)], [operand]
            case ast.BinOp(op=op, left=left, right=right) if type(op) in _SIGNS:
                name, operands = _SIGNS[type(op)], [left, right]
            case ast.Call(func=ast.Name(id=name), args=operands, keywords=[]):
                if name not in functions:
                    raise unknown("function", name, functions)
                _, fewest, most = functions[name]
                if not fewest <= len(operands) <= most:
                    count = f"{fewest}" if fewest == most else f"{fewest} to {most}"
                    raise InputError(
                        f"{name} takes {count} argument(s), not {len(operands)}.{comma}"
                    )
            case _:
                raise not_arithmetic
        return name, tuple(compiled(operand, depth + 1) for operand in operands)

    try:
        with warnings.catch_warnings(action="ignore"):
            tree = ast.parse(source, mode="eval")
    except (RecursionError, MemoryError):
        raise too_deep from None
    except (SyntaxError, ValueError) as error:
        raise (too_deep if "too many nested" in str(error) else not_arithmetic) from None
    parsed = compiled(tree.body, 0)
    if functions is FUNCTIONS and "pi" not in names and _in_radians(tree):
        warnings.warn(
            f"'{_brief(text)}' looks like radians, but angles are in degrees. Write 180 for pi.",
            Sim3dWarning,
            stacklevel=2,
        )
    return Expression(text, frozenset(used), parsed)
