"""Python's numbers as digits and back, exactly, and past the limit that `int` has on digits."""
from __future__ import annotations

from decimal import Decimal
from fractions import Fraction
from numbers import Integral, Rational, Real

from ._native import ConiferError

MOST_DIGITS = 100000


def is_integer(value: object) -> bool:
    return isinstance(value, (int, Integral))


def is_fraction(value: object) -> bool:
    return isinstance(value, (Real, Decimal))


def write_integer(value: int) -> str:
    if value.bit_length() > 4 * MOST_DIGITS:
        raise ConiferError(f"the number has more than {MOST_DIGITS} digits")
    return str(value) if value.bit_length() < 2000 else str(Decimal(value))


def read_integer(digits: str) -> int:
    return int(digits) if len(digits) < 600 else int(Decimal(digits))


def read_fraction(digits: str) -> Fraction:
    """As the library writes it."""
    return Fraction(*map(read_integer, digits.split("/")))


def _read_decimal(text: str) -> Fraction:
    number = Decimal(text)
    if abs(number.adjusted()) > MOST_DIGITS:
        raise ConiferError(f"the number has more than {MOST_DIGITS} digits")
    return Fraction(number)


def exactly(value: object) -> Fraction:
    """A float counts as the decimal that Python prints for it."""
    if isinstance(value, Rational):
        return Fraction(int(value.numerator), int(value.denominator))
    if not isinstance(value, str) and not is_fraction(value):
        raise ConiferError(f"expected a number, not {type(value).__name__}")
    numerator, slash, denominator = str(value).partition("/")
    try:
        return _read_decimal(numerator) / _read_decimal(denominator if slash else "1")
    except (ArithmeticError, ValueError):
        raise ConiferError(f"expected a finite number, not {value!r:.60}") from None


def write(value: object) -> str:
    if isinstance(value, int):
        return write_integer(int(value))
    number = exactly(value)
    return f"{write_integer(number.numerator)}/{write_integer(number.denominator)}"


def write_decimal(value: Fraction, places: int) -> str:
    """It ends with `?` if it is cut short."""
    scaled, rest = divmod(abs(value) * 10 ** places, 1)
    digits = str(Decimal(scaled)).rjust(places + 1, "0")
    whole, part = digits[:len(digits) - places], digits[len(digits) - places:]
    part = part if rest else part.rstrip("0")
    return "-" * (value < 0) + whole + "." * bool(part) + part + "?" * bool(rest)


def natural(value: object, what: str, most: int = 2 ** 31) -> int:
    if isinstance(value, (int, Integral)) and 0 <= int(value) <= most:
        return int(value)
    raise ConiferError(f"{what} has to be an integer from 0 to {most}")
