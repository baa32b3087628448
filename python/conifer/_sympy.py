"""Terms as SymPy's expressions, and back. Only its two entries import this file, and so SymPy."""
from __future__ import annotations

from fractions import Fraction
from functools import reduce
from importlib import import_module
from typing import Any, Callable, Mapping

from . import _native
from ._build import (Abs, And, Bool, Function, If, Implies, IntVal, Not, Or, Product, RealVal, Sum,
                     ToInt, Xor)
from ._native import ConiferError
from ._printer import operands
from ._terms import (BOOL, INT, REAL, ExprRef, SortRef, apply, convert, fold, power, symbol,
                     to_term, unify)
from ._values import AlgebraicNumRef

try:
    sympy: Any = import_module("sympy")
except ImportError:
    raise ConiferError("this needs SymPy, which is not installed") from None


def _choice(condition: Any, then: Any, otherwise: Any) -> Any:
    return sympy.Piecewise((then, condition), (otherwise, True))


def _remainder(a: Any, b: Any) -> Any:
    return sympy.Mod(a, sympy.Abs(b))


_ON_NUMBERS: dict[str, Callable[..., Any]] = {
    "=": sympy.Eq, "distinct": lambda *terms: sympy.And(*(
        sympy.Ne(a, b) for i, a in enumerate(terms) for b in terms[i + 1:])),
    "<=": sympy.Le, "<": sympy.Lt, ">=": sympy.Ge, ">": sympy.Gt, "+": sympy.Add, "*": sympy.Mul,
    "-": lambda a, b: a - b, "neg": lambda a: -a, "/": lambda a, b: a / b, "^": sympy.Pow,
    "mod": _remainder, "div": lambda a, b: sympy.sign(b) * sympy.floor(a / sympy.Abs(b)),
    "abs": sympy.Abs, "to_real": lambda a: a, "to_int": sympy.floor, "ite": _choice,
    "is_int": lambda a: sympy.Eq(a, sympy.floor(a))}
_ON_FORMULAS: dict[str, Callable[..., Any]] = {
    "true": lambda: sympy.true, "false": lambda: sympy.false, "not": sympy.Not, "and": sympy.And,
    "or": sympy.Or, "=>": sympy.Implies, "xor": sympy.Xor, "=": sympy.Equivalent, "ite": sympy.ITE,
    "distinct": lambda *terms: sympy.Xor(*terms) if len(terms) == 2 else sympy.S(len(terms) < 2)}
_ASSUMPTIONS: dict[SortRef, dict[str, bool]] = {BOOL: {}, INT: {"integer": True},
                                                REAL: {"real": True}}


def _parts_of(term: ExprRef) -> list[Any]:
    if term._sort not in _ASSUMPTIONS or term._shape.has_quantifier:
        what = "quantifiers" if term._shape.has_quantifier else f"terms of sort {term._sort}"
        raise ConiferError(f"SymPy has no {what}")
    return list(operands(term))


def _expression(term: ExprRef, parts: list[Any]) -> Any:
    kind, head = term._shape.kind, term._head()
    if isinstance(term, AlgebraicNumRef):
        polynomial = sympy.Poly([int(each) for each in reversed(term.poly())], sympy.Symbol("x"))
        return sympy.rootof(polynomial, term.index() - 1, radicals=False) if (
            polynomial.degree() > 2) else polynomial.real_roots()[term.index() - 1]
    if kind == _native.NUMBER:
        return sympy.Rational(*RealVal(term).as_fraction().as_integer_ratio())
    if kind == _native.SYMBOL:
        return sympy.Symbol(term._text, **_ASSUMPTIONS[term._sort])
    if kind == _native.CALL and term._sort is not BOOL:
        return sympy.Function(term.decl().name(), **_ASSUMPTIONS[term._sort])(*parts)
    if head == "root":
        degree, = term.params()
        return (sympy.real_root if degree % 2 else sympy.root)(parts[0], degree)
    is_logical = not parts or term.arg(term.num_args() - 1).sort() is BOOL
    rule = (_ON_FORMULAS if is_logical else _ON_NUMBERS).get(head)
    if rule is None:
        raise ConiferError(f"SymPy has nothing for '{term.decl()}' here")
    return rule(*parts)


def convert_to_sympy(term: ExprRef) -> Any:
    return fold(term, _parts_of, _expression)


def _cases(*pairs: tuple[Any, Any]) -> Any:
    if pairs[-1][1]._head() != "true":
        raise ConiferError("a Piecewise needs True as its last condition")
    return reduce(lambda rest, pair: If(pair[1], pair[0], rest), pairs[-2::-1], pairs[-1][0])


def _modulo(a: Any, b: Any) -> Any:
    """It has the sign of the divisor."""
    a, b = unify((a, b))
    if a.sort() is REAL:
        return a - b * ToInt(a / b)
    is_positive = b._shape.kind == _native.NUMBER and b.as_long() > 0
    return a % b if is_positive else If(b > 0, a % b, -(-a % b))


_TERMS: dict[str, Callable[..., Any]] = {
    "Add": Sum, "Mul": Product, "Pow": power, "Abs": Abs, "Mod": _modulo, "floor": ToInt,
    "ceiling": lambda a: -ToInt(-a), "sign": lambda a: If(a > 0, 1, If(a < 0, -1, 0)),
    "Max": lambda *terms: reduce(lambda a, b: If(a >= b, a, b), terms),
    "Min": lambda *terms: reduce(lambda a, b: If(a <= b, a, b), terms),
    "Equality": lambda a, b: a == b, "Unequality": lambda a, b: a != b,
    "LessThan": lambda a, b: a <= b, "StrictLessThan": lambda a, b: a < b,
    "GreaterThan": lambda a, b: a >= b, "StrictGreaterThan": lambda a, b: a > b,
    "Piecewise": _cases, "ExprCondPair": lambda *pair: pair}
_FORMULAS: dict[str, Callable[..., Any]] = {
    "BooleanTrue": And, "BooleanFalse": Or, "And": And, "Or": Or, "Not": Not, "Implies": Implies,
    "Xor": lambda *terms: reduce(Xor, terms), "ITE": If,
    "Equivalent": lambda a, *rest: a == rest[0] if len(rest) == 1 else And(a == b for b in rest)}


def _real_root(root: Any) -> Any:
    """SymPy counts the real roots first, from the left."""
    if not root.is_real:
        raise ConiferError(f"{root} is not real")
    coefficients = root.poly.clear_denoms()[1].all_coeffs()[::-1]
    return apply("root-obj", *(IntVal(int(each)) for each in (root.index + 1, *coefficients)))


def _term(expression: Any, symbols: Mapping[Any, ExprRef], is_formula: bool = False) -> Any:
    name = type(expression).__name__
    if expression in symbols:
        return to_term(symbols[expression])
    if expression.is_Symbol:
        own = expression.name + (f"!{expression.dummy_index}" if expression.is_Dummy else "")
        return Bool(own) if is_formula else symbol(own, INT if expression.is_integer else REAL)
    if expression.is_Rational or expression.is_Float:
        exact = sympy.Rational(str(expression)) if expression.is_Float else expression
        return to_term(exact.p if expression.is_Integer else Fraction(exact.p, exact.q))
    if name == "ComplexRootOf":
        return _real_root(expression)
    is_call = isinstance(expression, sympy.core.function.AppliedUndef)
    if not is_call and name not in _TERMS and name not in _FORMULAS:
        raise ConiferError(f"Conifer has nothing for SymPy's {name}")
    is_logical = not is_call and name in _FORMULAS
    parts = [_term(part, symbols, is_logical or (name, i) == ("ExprCondPair", 1))
             for i, part in enumerate(expression.args)]
    if is_call:
        # One function serves f(1) and f(1/2) alike.
        parts = [part if part.sort() is BOOL else convert(part, REAL) for part in parts]
        result = INT if expression.is_integer else REAL
        return Function(name, [part.sort() for part in parts] + [result])(*parts)
    return {**_TERMS, **_FORMULAS}[name](*parts)


def convert_from_sympy(expression: Any, symbols: Mapping[Any, ExprRef]) -> Any:
    if isinstance(expression, sympy.Poly):
        expression = expression.as_expr()
    if not isinstance(expression, sympy.Basic):
        raise ConiferError(f"expected an expression of SymPy, not {type(expression).__name__}")
    return _term(expression, symbols)
