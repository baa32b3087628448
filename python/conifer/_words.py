"""Bit-vectors, and those of their operators that Python has no sign for."""
from __future__ import annotations

from . import _numerals
from ._build import Consts, Implies, Not, formula
from ._native import ConiferError, lib, local
from ._objects import Context, expect, spread
from ._terms import (INT, BitVecRef, BitVecSortRef, BoolRef, apply, convert, number, sort_numbered,
                     symbol, unify)
from ._values import BitVecNumRef

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any, Callable, Iterable

__all__ = ["BV2Int", "BVAddNoOverflow", "BVAddNoUnderflow", "BVMulNoOverflow", "BVMulNoUnderflow",
           "BVRedAnd", "BVRedOr", "BVSDivNoOverflow", "BVSNegNoOverflow", "BVSubNoOverflow",
           "BVSubNoUnderflow", "BitVec", "BitVecSort", "BitVecVal", "BitVecs", "BvNand", "BvNor",
           "BvXnor", "Concat", "Extract", "Int2BV", "LShR", "RepeatBitVec", "RotateLeft",
           "RotateRight", "SRem", "SignExt", "UDiv", "UGE", "UGT", "ULE", "ULT", "URem", "ZeroExt"]


def BitVecSort(sz: int | BitVecSortRef, ctx: Context | None = None) -> BitVecSortRef:
    if isinstance(sz, BitVecSortRef):
        return sz
    width = _numerals.natural(sz, "a width")
    sort: BitVecSortRef = sort_numbered(local.builder.sort(lib.conifer_bit_vector_sort, width))
    return sort


def _word(value: object) -> BitVecRef:
    return expect(value, BitVecRef, "a bit-vector")


def BitVec(name: str | int, bv: int | BitVecSortRef, ctx: Context | None = None) -> BitVecRef:
    return _word(symbol(name, BitVecSort(bv)))


def BitVecs(names: str | Iterable[str], bv: int | BitVecSortRef, ctx: Context | None = None
            ) -> list[BitVecRef]:
    return Consts(names, BitVecSort(bv))


def BitVecVal(val: object, bv: int | BitVecSortRef, ctx: Context | None = None) -> BitVecNumRef:
    """The integer, modulo 2 ** width."""
    return expect(convert(val, BitVecSort(bv)), BitVecNumRef, "a number")


def _test(name: str) -> Callable[[object, object], BoolRef]:
    return lambda a, b: formula(apply(name, *unify((a, b))))


def _operation(name: str) -> Callable[[object, object], BitVecRef]:
    return lambda a, b: _word(apply(name, *unify((a, b))))


ULE, ULT, UGE, UGT = _test("bvule"), _test("bvult"), _test("bvuge"), _test("bvugt")
UDiv, URem, SRem = _operation("bvudiv"), _operation("bvurem"), _operation("bvsrem")
LShR = _operation("bvlshr")
BvNand, BvNor, BvXnor = _operation("bvnand"), _operation("bvnor"), _operation("bvxnor")


def _indexed(name: str, term: Any, *indices: object) -> BitVecRef:
    numbers = [number(_numerals.natural(index, "an index"), INT) for index in indices]
    return _word(apply(name, *numbers, term))


def Extract(high: int, low: int, a: BitVecRef) -> BitVecRef:
    return _indexed("extract", _word(a), high, low)


def ZeroExt(n: int, a: BitVecRef) -> BitVecRef:
    return _indexed("zero_extend", _word(a), n)


def SignExt(n: int, a: BitVecRef) -> BitVecRef:
    return _indexed("sign_extend", _word(a), n)


def RepeatBitVec(n: int, a: BitVecRef) -> BitVecRef:
    return _indexed("repeat", _word(a), n)


def Concat(*args: BitVecRef | Iterable[BitVecRef]) -> BitVecRef:
    words = [_word(argument) for argument in spread(args)]
    if not words:
        raise ConiferError("Concat needs a bit-vector")
    whole = words[0]
    for word in words[1:]:
        whole = apply("concat", whole, word)
    return whole


def _rotate(a: object, b: object, goes_left: bool) -> BitVecRef:
    word, amount = map(_word, unify((a, b)))
    if isinstance(amount, BitVecNumRef):
        return _indexed("rotate_left" if goes_left else "rotate_right", word,
                        amount.as_long() % word.size())
    near = URem(amount, word.size())
    left, right = (near, word.size() - near) if goes_left else (word.size() - near, near)
    return _word(word << left | LShR(word, right))


def RotateLeft(a: object, b: object) -> BitVecRef:
    return _rotate(a, b, True)


def RotateRight(a: object, b: object) -> BitVecRef:
    return _rotate(a, b, False)


def BVRedAnd(a: BitVecRef) -> BitVecRef:
    return _indexed("bvredand", _word(a))


def BVRedOr(a: BitVecRef) -> BitVecRef:
    return _indexed("bvredor", _word(a))


def BV2Int(a: BitVecRef, is_signed: bool = False) -> Any:
    return apply("sbv_to_int" if is_signed else "ubv_to_int", _word(a))


def Int2BV(a: object, num_bits: int) -> BitVecRef:
    return _indexed("int_to_bv", convert(a, INT), num_bits)


def _fits(overflow: str, a: object, b: object) -> BoolRef:
    return Not(_test(overflow)(a, b))


def _is_negative(a: object, b: object) -> BoolRef:
    """Of the second, which may be a plain number."""
    return formula(_word(unify((a, b))[1]) < 0)


# As in Z3, a signed overflow is a result that is too large, and an underflow one that is too small.

def BVAddNoOverflow(a: object, b: object, signed: bool) -> BoolRef:
    if not signed:
        return _fits("bvuaddo", a, b)
    return Implies(Not(_is_negative(a, b)), _fits("bvsaddo", a, b))


def BVAddNoUnderflow(a: object, b: object) -> BoolRef:
    return Implies(_is_negative(a, b), _fits("bvsaddo", a, b))


def BVSubNoOverflow(a: object, b: object) -> BoolRef:
    return Implies(_is_negative(a, b), _fits("bvssubo", a, b))


def BVSubNoUnderflow(a: object, b: object, signed: bool) -> BoolRef:
    if not signed:
        return _fits("bvusubo", a, b)
    return Implies(Not(_is_negative(a, b)), _fits("bvssubo", a, b))


def BVMulNoOverflow(a: object, b: object, signed: bool) -> BoolRef:
    if not signed:
        return _fits("bvumulo", a, b)
    return Implies(_is_negative(a, b) == _is_negative(b, a), _fits("bvsmulo", a, b))


def BVMulNoUnderflow(a: object, b: object) -> BoolRef:
    return Implies(_is_negative(a, b) != _is_negative(b, a), _fits("bvsmulo", a, b))


def BVSDivNoOverflow(a: object, b: object) -> BoolRef:
    return _fits("bvsdivo", a, b)


def BVSNegNoOverflow(a: BitVecRef) -> BoolRef:
    return Not(apply("bvnego", _word(a)))
