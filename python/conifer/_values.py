"""The terms that are numbers, and their values in Python."""
from __future__ import annotations

from fractions import Fraction

from . import _kinds, _numerals
from ._native import ConiferError, lib, local
from ._objects import AstVector
from ._terms import INT, REAL, SPECIAL_CLASSES, ArithRef, BitVecRef, ExprRef, number

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any, Callable, TypeVar
    Value = TypeVar("Value")

__all__ = ["AlgebraicNumRef", "BitVecNumRef", "IntNumRef", "RatNumRef"]

MOST_PLACES = 20000


class _Rational(ExprRef):
    def as_fraction(self) -> Fraction:
        return _numerals.read_fraction(self._text)

    def as_long(self) -> int:
        if "/" in self._text:
            raise ConiferError(f"{self._text:.60} is not an integer")
        return _numerals.read_integer(self._text)

    def as_string(self) -> str:
        return self._text

    def as_decimal(self, prec: int) -> str:
        """With at most so many places, and then `?` if there are more."""
        places = _numerals.natural(prec, "the precision", _numerals.MOST_DIGITS)
        return _numerals.write_decimal(self.as_fraction(), places)

    def as_binary_string(self) -> str:
        return format(self.as_long(), "b")

    def __int__(self) -> int:
        return int(self.as_fraction())

    def __float__(self) -> float:
        return float(self.as_fraction())

    def __bool__(self) -> bool:
        return self._text != "0"


class IntNumRef(_Rational, ArithRef):
    def __index__(self) -> int:
        return self.as_long()

    def py_value(self) -> int:
        return self.as_long()


class RatNumRef(_Rational, ArithRef):
    def numerator_as_long(self) -> int:
        return self.as_fraction().numerator

    def denominator_as_long(self) -> int:
        return self.as_fraction().denominator

    def numerator(self) -> Any:
        return number(self.numerator_as_long(), INT)

    def denominator(self) -> Any:
        return number(self.denominator_as_long(), INT)

    def is_int_value(self) -> bool:
        return "/" not in self._text

    def py_value(self) -> Fraction:
        return self.as_fraction()


class AlgebraicNumRef(ArithRef):
    """An irrational root of a polynomial. It is exact, in formulas too."""

    def poly(self) -> AstVector:
        """The coefficients of its minimal polynomial, from the constant one up."""
        return AstVector(self._parts()[1:])

    def index(self) -> int:
        """Its place among the real roots of that, from 1."""
        return int(self._part(0))

    def num_args(self) -> int:
        return 0

    def _bounds(self, bits: int) -> list[Fraction]:
        ends = local.builder.two_texts(lib.conifer_number_bounds, self._handle, bits)
        return [_numerals.read_fraction(end) for end in ends]

    def _settled(self, rounded: Callable[[Fraction], Value], bits: int) -> Value:
        while True:
            low, high = map(rounded, self._bounds(bits))
            if low == high:
                return low
            bits += 16 + bits // 8

    def approx(self, precision: int = 10) -> Any:
        """A rational number that is off by less than 10 ** -precision."""
        places = _numerals.natural(precision, "the precision", MOST_PLACES)
        return number(self._bounds(4 * places)[1], REAL)

    def as_decimal(self, prec: int) -> str:
        places = _numerals.natural(prec, "the precision", MOST_PLACES)
        return self._settled(lambda end: _numerals.write_decimal(end, places), 4 * places + 8)

    def as_fraction(self) -> Fraction:
        raise ConiferError(f"{self} is irrational; approx() gives a rational number near it")

    def as_long(self) -> int:
        return self.as_fraction().numerator

    def __float__(self) -> float:
        return self._settled(float, 64)


class BitVecNumRef(_Rational, BitVecRef):
    def as_signed_long(self) -> int:
        value = self.as_long()
        return value - (value >> (self.size() - 1) << self.size())

    def __index__(self) -> int:
        return self.as_long()

    def py_value(self) -> int:
        return self.as_long()


SPECIAL_CLASSES.update({_kinds.Z3_INT_SORT: IntNumRef, _kinds.Z3_REAL_SORT: RatNumRef,
                        _kinds.Z3_BV_SORT: BitVecNumRef, "algebraic": AlgebraicNumRef})
