"""Sorts, symbols, numbers, and the operators on formulas, numbers and arrays."""
from __future__ import annotations

from ctypes import c_uint32
from itertools import count

from . import _numerals
from ._native import ConiferError, encode, lib, local
from ._objects import Context, expect, spread
from ._terms import (BOOL, INT, REAL, ArithRef, ArithSortRef, ArrayRef, ArraySortRef, BitVecRef,
                     BoolRef, BoolSortRef, ExprRef, FuncDeclRef, SortRef, apply, array, build,
                     convert, number, power, sort_numbered, symbol, to_term, unify, wrap_function)
from ._values import IntNumRef, RatNumRef

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any, Iterable

__all__ = ["Abs", "And", "Array", "ArraySort", "AtLeast", "AtMost", "Bool", "BoolSort", "BoolVal",
           "BoolVector", "Bools", "Cbrt", "Const", "Consts", "DeclareSort", "Distinct", "EmptySet",
           "FreshBool", "FreshConst", "FreshFunction", "FreshInt", "FreshReal", "FullSet",
           "Function", "If", "Implies", "Int", "IntSort", "IntVal", "IntVector", "Ints", "IsInt",
           "IsMember", "K", "Not", "Or", "PbEq", "PbGe", "PbLe", "Product", "Q", "RatVal", "Real",
           "RealSort", "RealVal", "RealVector", "Reals", "RecAddDefinition", "RecFunction",
           "SetAdd", "SetDel", "SetSort", "Sqrt", "Store", "Sum", "ToInt", "ToReal",
           "Update", "Xor", "mk_not"]

_fresh_numbers = count()


def BoolSort(ctx: Context | None = None) -> BoolSortRef:
    return BOOL


def IntSort(ctx: Context | None = None) -> ArithSortRef:
    return INT


def RealSort(ctx: Context | None = None) -> ArithSortRef:
    return REAL


def DeclareSort(name: str, ctx: Context | None = None) -> SortRef:
    sort: SortRef = sort_numbered(local.builder.sort(lib.conifer_declared_sort, encode(name)))
    return sort


def _sort_numbers(sorts: Iterable[object]) -> list[int]:
    return [expect(sort, SortRef, "a sort")._number for sort in spread(sorts)]


def ArraySort(*sorts: SortRef) -> ArraySortRef:
    """The sort of the indices, and that of the elements."""
    numbers = _sort_numbers(sorts)
    if len(numbers) != 2:
        raise ConiferError("an array needs two sorts; for several indices, nest arrays")
    sort: ArraySortRef = sort_numbered(local.builder.sort(lib.conifer_array_sort, *numbers))
    return sort


def Const(name: str | int, sort: SortRef) -> Any:
    """The same name and sort give the same variable again."""
    return symbol(name, sort)


def Consts(names: str | Iterable[str], sort: SortRef) -> list[Any]:
    each = names.split() if isinstance(names, str) else spread([names])
    return [symbol(name, sort) for name in each]


def _vector(prefix: str, size: int, sort: SortRef) -> list[Any]:
    return [symbol(f"{prefix}__{i}", sort) for i in range(_numerals.natural(size, "the size"))]


def FreshConst(sort: SortRef, prefix: str = "c") -> Any:
    """It differs from every other symbol, even one that prints alike."""
    return _function(lib.conifer_fresh_symbol, f"{prefix}!{next(_fresh_numbers)}", [sort])()


def Bool(name: str | int, ctx: Context | None = None) -> BoolRef:
    return expect(symbol(name, BOOL), BoolRef, "a formula")


def Int(name: str | int, ctx: Context | None = None) -> ArithRef:
    return expect(symbol(name, INT), ArithRef, "a number")


def Real(name: str | int, ctx: Context | None = None) -> ArithRef:
    return expect(symbol(name, REAL), ArithRef, "a number")


def Bools(names: str | Iterable[str], ctx: Context | None = None) -> list[BoolRef]:
    return Consts(names, BOOL)


def Ints(names: str | Iterable[str], ctx: Context | None = None) -> list[ArithRef]:
    return Consts(names, INT)


def Reals(names: str | Iterable[str], ctx: Context | None = None) -> list[ArithRef]:
    return Consts(names, REAL)


def BoolVector(prefix: str, sz: int, ctx: Context | None = None) -> list[BoolRef]:
    return _vector(prefix, sz, BOOL)


def IntVector(prefix: str, sz: int, ctx: Context | None = None) -> list[ArithRef]:
    return _vector(prefix, sz, INT)


def RealVector(prefix: str, sz: int, ctx: Context | None = None) -> list[ArithRef]:
    return _vector(prefix, sz, REAL)


def FreshBool(prefix: str = "b", ctx: Context | None = None) -> BoolRef:
    return expect(FreshConst(BOOL, prefix), BoolRef, "a formula")


def FreshInt(prefix: str = "x", ctx: Context | None = None) -> ArithRef:
    return expect(FreshConst(INT, prefix), ArithRef, "a number")


def FreshReal(prefix: str = "b", ctx: Context | None = None) -> ArithRef:
    return expect(FreshConst(REAL, prefix), ArithRef, "a number")


def Array(name: str, *sorts: SortRef) -> ArrayRef:
    return expect(symbol(name, ArraySort(*sorts)), ArrayRef, "an array")


def _function(maker: object, name: str, sorts: Iterable[object]) -> FuncDeclRef:
    numbers = _sort_numbers(sorts)
    if not numbers:
        raise ConiferError("a function needs the sort of its result")
    result = numbers.pop()
    parameters = (c_uint32 * len(numbers))(*numbers)
    return wrap_function(local.builder.make(maker, encode(name), parameters, len(numbers), result))


def Function(name: str, *sig: SortRef | Iterable[SortRef]) -> FuncDeclRef:
    """The sorts are those of the parameters, and then that of the result."""
    return _function(lib.conifer_symbol, name, sig)


def FreshFunction(*sig: SortRef | Iterable[SortRef]) -> FuncDeclRef:
    return _function(lib.conifer_fresh_symbol, f"f!{next(_fresh_numbers)}", sig)


def RecFunction(name: str, *sig: SortRef | Iterable[SortRef]) -> FuncDeclRef:
    """It needs `RecAddDefinition` before a solver gets a call of it."""
    return _function(lib.conifer_recursive_function, name, sig)


def RecAddDefinition(f: FuncDeclRef, args: ExprRef | Iterable[ExprRef], body: object) -> None:
    value = convert(body, expect(f, FuncDeclRef, "a function").range())
    variables = [to_term(variable) for variable in spread([args])]
    local.builder.run(lib.conifer_define, f._handle, *array(variables), value._handle)


def BoolVal(val: object, ctx: Context | None = None) -> BoolRef:
    return formula(bool(val))


def IntVal(val: object, ctx: Context | None = None) -> IntNumRef:
    return expect(number(val, INT), IntNumRef, "an integer")


def RealVal(val: object, ctx: Context | None = None) -> RatNumRef:
    """Of an int, a Fraction, a Decimal, a text such as "1/3", or a float as Python prints it."""
    return expect(number(val._text if isinstance(val, (IntNumRef, RatNumRef)) else val, REAL),
                  RatNumRef, "a number")


def RatVal(a: object, b: object, ctx: Context | None = None) -> RatNumRef:
    if not _numerals.exactly(b):
        raise ConiferError("the denominator is 0")
    return RealVal(_numerals.exactly(a) / _numerals.exactly(b))


Q = RatVal


def formula(value: object) -> BoolRef:
    return expect(to_term(value), BoolRef, "a formula")


def formulas(values: Iterable[object]) -> list[BoolRef]:
    return [formula(value) for value in spread(values)]


def And(*args: object) -> BoolRef:
    return formula(apply("and", *formulas(args)))


def Or(*args: object) -> BoolRef:
    return formula(apply("or", *formulas(args)))


def Not(a: object, ctx: Context | None = None) -> BoolRef:
    return formula(apply("not", formula(a)))


def mk_not(a: object) -> BoolRef:
    """As `Not`, but it undoes a negation."""
    return formula(formula(a).arg(0)) if formula(a)._head() == "not" else Not(a)


def Implies(a: object, b: object, ctx: Context | None = None) -> BoolRef:
    return formula(apply("=>", formula(a), formula(b)))


def Xor(a: object, b: object, ctx: Context | None = None) -> BoolRef:
    return formula(apply("xor", formula(a), formula(b)))


def If(a: object, b: object, c: object, ctx: Context | None = None) -> Any:
    return apply("ite", formula(a), *unify((b, c)))


def Distinct(*args: object) -> BoolRef:
    terms = unify(spread(args))
    return formula(apply("distinct", *terms) if terms else True)


def _combine(on_numbers: str, on_words: str, args: Iterable[object], result: Any) -> Any:
    """Of Python's numbers alone, it is one of those."""
    values = spread(args)
    if all(map(_numerals.is_fraction, values)):
        for value in values:
            result = result + value if on_numbers == "+" else result * value
        return result
    terms = unify(values, INT)
    if len(terms) == 1:
        return terms[0]
    return apply(on_words if isinstance(terms[0], BitVecRef) else on_numbers, *terms)


def Sum(*args: object) -> Any:
    return _combine("+", "bvadd", args, 0)


def Product(*args: object) -> Any:
    return _combine("*", "bvmul", args, 1)


def Abs(arg: object) -> Any:
    term = to_term(arg)
    if not isinstance(term, BitVecRef):
        expect(term, ArithRef, "a number")
    return If(term > 0, term, -term)


def ToReal(a: object) -> Any:
    term = to_term(a)
    return apply("to_real", term) if term.sort() is INT else convert(term, REAL)


def ToInt(a: object) -> Any:
    """It rounds down."""
    return apply("to_int", convert(a, REAL))


def IsInt(a: object) -> BoolRef:
    return formula(apply("is_int", convert(a, REAL)))


def Sqrt(a: object, ctx: Context | None = None) -> Any:
    """Of a negative number, it is some value that nothing is known of."""
    return power(convert(a, REAL), Q(1, 2))


def Cbrt(a: object, ctx: Context | None = None) -> Any:
    return power(convert(a, REAL), Q(1, 3))


def _weighted(pairs: Iterable[object]) -> Any:
    terms = []
    for pair in spread([pairs]):
        if not isinstance(pair, (tuple, list)) or len(pair) != 2:
            raise ConiferError("expected pairs of a formula and a weight")
        terms.append(If(pair[0], IntVal(pair[1]), 0))
    return to_term(Sum(terms))


def PbLe(args: Iterable[tuple[object, int]], k: int) -> BoolRef:
    """The weights of the true formulas add up to at most k."""
    return formula(apply("<=", _weighted(args), IntVal(k)))


def PbGe(args: Iterable[tuple[object, int]], k: int) -> BoolRef:
    return formula(apply(">=", _weighted(args), IntVal(k)))


def PbEq(args: Iterable[tuple[object, int]], k: int, ctx: Context | None = None) -> BoolRef:
    return formula(apply("=", _weighted(args), IntVal(k)))


def _counted(args: Iterable[object]) -> tuple[list[tuple[object, int]], int]:
    *items, bound = spread(args) or [None]
    if not _numerals.is_integer(bound):
        raise ConiferError("expected formulas, and then an integer")
    return [(item, 1) for item in items], int(str(bound))


def AtMost(*args: object) -> BoolRef:
    """Formulas, and then how many of them may be true."""
    return PbLe(*_counted(args))


def AtLeast(*args: object) -> BoolRef:
    return PbGe(*_counted(args))


def Store(a: ArrayRef, i: object, v: object) -> ArrayRef:
    index = convert(i, expect(a, ArrayRef, "an array").domain())
    return expect(apply("store", a, index, convert(v, a.range())), ArrayRef, "an array")


Update = Store


def K(dom: SortRef, v: object) -> ArrayRef:
    """The array that has this value at each index."""
    indices, element = expect(dom, SortRef, "a sort"), to_term(v)
    made = build(lib.conifer_constant_array, indices._number, element._handle)
    return expect(made, ArrayRef, "an array")


def SetSort(s: SortRef) -> ArraySortRef:
    return ArraySort(s, BOOL)


def EmptySet(s: SortRef) -> ArrayRef:
    return K(s, False)


def FullSet(s: SortRef) -> ArrayRef:
    return K(s, True)


def SetAdd(s: ArrayRef, e: object) -> ArrayRef:
    return Store(s, e, BoolVal(True))


def SetDel(s: ArrayRef, e: object) -> ArrayRef:
    return Store(s, e, BoolVal(False))


def IsMember(e: object, s: ArrayRef) -> BoolRef:
    return formula(expect(s, ArrayRef, "a set")[e])
