"""Arithmetic written by users. It is parsed and walked here, and never reaches `eval`."""

import ast
import operator
import re
import warnings
from collections.abc import Callable, Collection, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, field
from typing import Any, TypeAlias

import numpy as np

from sim3d.errors import InputError, Sim3dError, Sim3dWarning, unknown
from sim3d.model.functions import FUNCTIONS, Function
from sim3d.model.notation import DECIMAL_POINT, Source, brief, has_decimal_comma, slip, source_of
from sim3d.model.quantities import Terms, in_radians, require, terms_of, with_fractions
from sim3d.model.units import Unit, Units

LONGEST, DEEPEST = 2000, 100
"""Characters in an expression, and operations inside one another."""

_OF_ANGLES = ("sin", "cos", "tan")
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


def evaluated(tree: Tree, value_of: Callable[[str], Any], functions: Mapping[str, Function]) -> Any:
    if not isinstance(tree, tuple):
        return value_of(tree) if isinstance(tree, str) else tree
    name, operands = tree
    values = [evaluated(operand, value_of, functions) for operand in operands]
    return (_OPERATORS.get(name) or functions[name].apply)(*values)


def names_in(tree: Tree) -> list[str]:
    if isinstance(tree, tuple):
        return [name for operand in tree[1] for name in names_in(operand)]
    return [tree] if isinstance(tree, str) else []


def weighted_sum(factors: Mapping[str, float], constant: float = 0.0) -> Tree:
    total: Tree = np.float64(constant)
    for name, factor in factors.items():
        total = "+", (total, ("*", (np.float64(factor), name)))
    return total


@dataclass(frozen=True)
class Expression:
    text: str
    names: frozenset[str]
    """The variables that it uses."""
    tree: Tree
    terms: Terms = ()

    def measuring(self, *quantities: str) -> "Expression":
        """Itself, unless its units make it something other than one of these."""
        if quantities:
            require(self.terms, quantities, self.text)
        return self

    def with_tree(self, tree: Tree) -> "Expression":
        """Other arithmetic, which errors still quote as this text."""
        return Expression(self.text, frozenset(names_in(tree)), tree)

    def substituted(self, tree_for: Callable[[str], Tree]) -> "Expression":
        """With other arithmetic in the place of each variable."""

        def rebuilt(tree: Tree) -> Tree:
            if isinstance(tree, tuple):
                return tree[0], tuple(map(rebuilt, tree[1]))
            return tree_for(tree) if isinstance(tree, str) else tree

        return self.with_tree(rebuilt(self.tree))

    def __call__(
        self, value_of: Callable[[str], Any], functions: Mapping[str, Function] = FUNCTIONS
    ) -> Any:
        """Its value: a number, or whatever the variables are, such as arrays."""
        try:
            with np.errstate(over="raise", divide="raise", invalid="raise"):
                return evaluated(self.tree, value_of, functions)
        except FloatingPointError as error:
            cause = "is too large" if "overflow" in str(error) else "has no value"
            raise InputError(
                f"'{brief(self.text)}' {cause}: it {_fault(str(error))}. Check its numbers."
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
        with self.placed():
            return self.expression(lambda n: np.float64(known[n]) if n in known else variable(n))

    @contextmanager
    def placed(self) -> Iterator[None]:
        """Errors raised within say where it is written."""
        try:
            yield
        except Sim3dError as error:
            raise type(error)(f"{self.place}: {error}") from None


def _fault(message: str) -> str:
    if "overflow" in message:
        return "exceeds 1e308"
    if "divide" in message and "log" not in message:
        return "divides by zero"
    return "takes a root, logarithm or arc of a number out of range"


@dataclass(frozen=True)
class _Reader:
    """Turns Python's syntax tree of one expression into a `Tree`."""

    text: str
    source: Source
    names: Collection[str]
    functions: Mapping[str, Function]
    kind: str
    units: Units | None
    used: set[str] = field(default_factory=set)

    def too_deep(self) -> InputError:
        return InputError(
            f"'{brief(self.text)}' nests more than {DEEPEST} deep. Split it into parameters."
        )

    def not_arithmetic(self) -> InputError:
        usual = f" Use numbers, {self.kind}s, + - * / ^ and the functions "
        advice = slip(self.text) or f"{usual}{', '.join(self.functions)}."
        return InputError(f"'{brief(self.text)}' is not arithmetic.{advice}")

    def read(self, node: ast.expr, depth: int = 0) -> Tree:
        if depth > DEEPEST:
            raise self.too_deep()
        match with_fractions(node, self.source, self.text) if self.source.units else node:
            case ast.Constant(value=int() | float() as number) if not isinstance(number, bool):
                if not abs(number) < 1e308:
                    raise InputError(f"'{brief(self.text)}' holds a number that is too large.")
                return np.float64(number)
            case ast.Name(id=word) if word not in self.source.units:
                return self._variable(self.source.names.get(word, word))
            case ast.Attribute(value=ast.Name()) if any("." in name for name in self.names):
                raise unknown(self.kind, ast.unparse(node), self.names)
            case ast.BinOp(left, ast.Pow(), ast.Name(id=word)) if word in self.source.units:
                return "*", (self.read(left, depth + 1), self._factor(self.source.units[word]))
            case ast.UnaryOp(op=op, operand=operand) if type(op) in _SIGNS:
                name, operands = _SIGNS[type(op)], [operand]
            case ast.BinOp(op=op, left=left, right=right) if type(op) in _SIGNS:
                name, operands = _SIGNS[type(op)], [left, right]
            case ast.Call(func=ast.Name(id=word), args=operands, keywords=[]):
                name = self._function(word, operands)
            case _:
                raise self.not_arithmetic()
        tree = name, tuple(self.read(operand, depth + 1) for operand in operands)
        if self.source.units and name in (*_OF_ANGLES, "^"):
            wanted = "plain number" if name == "^" else "angle"
            require(terms_of(operands[-1], self.source, self.text), [wanted], self.text)
        return tree

    def _variable(self, name: str) -> Tree:
        if name in self.names:
            self.used.add(name)
            return name
        if name.lower() == "pi" and (name == "pi" or "pi" not in self.names):
            return np.float64(np.pi)
        if name.lower() in ("nan", "inf"):
            raise InputError(f"{name} is not a finite number. Give a real value.")
        raise unknown(self.kind, name, self.names)

    def _factor(self, unit: Unit) -> np.float64:
        if not self.units and unit.quantity != "angle":
            raise InputError(f"'{brief(self.text)}' cannot have {unit.symbol} here. Leave it out.")
        return np.float64((self.units or Units()).factor(unit))

    def _function(self, word: str, operands: list[ast.expr]) -> str:
        if (name := word if word in self.functions else word.lower()) not in self.functions:
            raise unknown("function", word, self.functions)
        _, fewest, most = self.functions[name]
        if not fewest <= len(operands) <= most:
            count = f"{fewest}" if fewest == most else f"{fewest} to {most}"
            comma = DECIMAL_POINT if re.search(r"\d,\d", self.text) else ""
            raise InputError(f"{name} takes {count} argument(s), not {len(operands)}.{comma}")
        text = self.source.text.encode()
        ends = (operand.end_col_offset for operand in operands[:-1])
        if has_decimal_comma([(text[:end].decode(), text[end:].decode()) for end in ends]):
            raise InputError(
                f"'{brief(self.text)}' seems to have a decimal comma. Write decimals with a "
                "point, or put a space after every comma between arguments."
            )
        return name


def parse(
    text: str,
    names: Collection[str],
    functions: Mapping[str, Function] = FUNCTIONS,
    kind: str = "parameter",
    units: Units | None = None,
) -> Expression:
    """Read an expression over `names`. Angles are in degrees, and ^ is a power as ** is.

    A number that carries a unit is converted to `units`. Without them only an angle may.
    """
    if len(text) > LONGEST:
        raise InputError(f"An expression may have {LONGEST} characters; this has {len(text)}.")
    source = source_of(text, names)
    reader = _Reader(text, source, names, functions, kind, units)
    try:
        with warnings.catch_warnings(action="ignore"):
            tree = ast.parse(source.text, mode="eval")
    except (RecursionError, MemoryError):
        raise reader.too_deep() from None
    except (SyntaxError, ValueError) as error:
        is_deep = "too many nested" in str(error)
        raise (reader.too_deep() if is_deep else reader.not_arithmetic()) from None
    parsed = reader.read(tree.body)
    terms = terms_of(tree.body, source, text) if source.units else ()
    has_angles = any(unit.symbol.startswith("rad") for unit in source.units.values())
    if "pi" not in names and not has_angles and in_radians(tree):
        warnings.warn(
            f"'{brief(text)}' looks like radians, but angles are in degrees. Write 180 for pi.",
            Sim3dWarning,
            stacklevel=2,
        )
    return Expression(text, frozenset(reader.used), parsed, terms)
