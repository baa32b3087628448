"""Sorts, terms and functions as objects, and how Python's values become terms."""
from __future__ import annotations

from ctypes import byref
from fractions import Fraction

from . import _kinds, _native, _numerals
from ._native import OPERATORS, ConiferError, decode, handles, lib, local

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any, Callable, Iterable, Sequence, TypeVar
    Self = TypeVar("Self")
    Value = TypeVar("Value")

__all__ = ["AlgebraicNumRef", "ArithRef", "ArithSortRef", "ArrayRef", "ArraySortRef", "AstRef",
           "AstVector", "BitVecNumRef", "BitVecRef", "BitVecSortRef", "BoolRef", "BoolSortRef",
           "Context", "DatatypeRef", "DatatypeSortRef", "ExprRef", "FuncDeclRef", "IntNumRef",
           "PatternRef", "QuantifierRef", "RatNumRef", "SortRef", "Z3_get_ast_id", "main_ctx"]


class Context:
    """Only for programs that pass one around. Every term works everywhere, in any thread."""

    def __init__(self, *settings: object, **more: object) -> None:
        pass

    def ref(self) -> Context:
        return self

    def interrupt(self) -> None:
        raise ConiferError("Conifer's contexts hold no solvers; call the solver's interrupt()")


_MAIN_CONTEXT = Context()


def main_ctx() -> Context:
    return _MAIN_CONTEXT


class Shown:
    """What prints as Z3's module would print it."""

    def __repr__(self) -> str:
        from ._printer import show
        return show(self)


class AstRef(Shown):
    """A sort, a term or a function. None of them ever changes."""

    ctx = _MAIN_CONTEXT
    __reduce__ = _native.refuse_pickling

    def __init__(self, *arguments: object) -> None:
        raise ConiferError(f"a {type(self).__name__} is made by functions such as Int and IntSort")

    def get_id(self) -> int:
        """Among the objects that exist, it is the same exactly for those that are `eq`."""
        raise NotImplementedError

    def eq(self, other: AstRef) -> bool:
        """Whether the two are built alike."""
        return self.get_id() == expect(other, AstRef, "a term, a sort or a function").get_id()

    def as_ast(self: Self) -> Self:
        return self

    def hash(self) -> int:
        return self.get_id()

    def __hash__(self) -> int:
        # Far from the small integers, with which a dict would otherwise compare a term.
        return self.get_id() + (0x5bd1e995 << 28)

    def __eq__(self, other: object) -> Any:
        return isinstance(other, AstRef) and self.eq(other)

    def translate(self: Self, target: Context) -> Self:
        return self

    def __copy__(self: Self) -> Self:
        return self

    def __deepcopy__(self: Self, memo: object = None) -> Self:
        return self


def Z3_get_ast_id(ctx: Context, a: AstRef) -> int:
    """The one call of Z3's C interface that many programs make."""
    return expect(a, AstRef, "a term, a sort or a function").get_id()


def expect(value: object, wanted: type[Value], what: str) -> Value:
    if isinstance(value, wanted):
        return value
    found = f"a term of sort {value.sort()}" if isinstance(value, ExprRef) else type(value).__name__
    raise ConiferError(f"expected {what}, not {found}")


class SortRef(AstRef):
    _number: int
    _kind: str
    _name: str
    _text: str
    _size: int
    _parts: list[int]

    def get_id(self) -> int:
        return 4 * self._number + 1

    def kind(self) -> str:
        return self._kind

    def name(self) -> str:
        return self._name

    def sexpr(self) -> str:
        return self._text

    def subsort(self, other: SortRef) -> bool:
        return self is INT and other is REAL

    def cast(self, value: object) -> Any:
        """The value as a term of this sort."""
        return convert(value, self)


class BoolSortRef(SortRef):
    pass


class ArithSortRef(SortRef):
    def is_int(self) -> bool:
        return self is INT

    def is_real(self) -> bool:
        return self is REAL


class BitVecSortRef(SortRef):
    def size(self) -> int:
        return self._size


class ArraySortRef(SortRef):
    def domain(self) -> Any:
        return sort_numbered(self._parts[0])

    def range(self) -> Any:
        return sort_numbered(self._parts[1])


class DatatypeSortRef(SortRef):
    """Its constructors, its selectors and its testers `is_NAME` are attributes."""

    def num_constructors(self) -> int:
        return self._size

    def _symbol(self, function: object, *places: int) -> FuncDeclRef:
        places = tuple(_numerals.natural(place, "an index") for place in places)
        return wrap_function(local.builder.make(function, self._number, *places))

    def constructor(self, index: int) -> FuncDeclRef:
        return self._symbol(lib.conifer_constructor, index)

    def recognizer(self, index: int) -> FuncDeclRef:
        return self._symbol(lib.conifer_tester, index)

    def accessor(self, index: int, field: int) -> FuncDeclRef:
        return self._symbol(lib.conifer_selector, index, field)

    def _name_symbols(self) -> None:
        named: dict[str, object] = {}
        for index in range(self._size):
            constructor = self.constructor(index)
            named[constructor.name()] = constructor if constructor.arity() else constructor()
            named["is_" + constructor.name()] = self.recognizer(index)
            for field in range(constructor.arity()):
                named[self.accessor(index, field).name()] = self.accessor(index, field)
        vars(self).update({name: symbol for name, symbol in named.items()
                           if name not in vars(self) and name != "get_id"})

    def __getattr__(self, name: str) -> Any:
        raise AttributeError(f"the data type {self._name} has no attribute {name!r}")


_sorts: dict[int, SortRef] = {}
_BASIC_SORTS = {"Bool": (BoolSortRef, _kinds.Z3_BOOL_SORT),
                "Int": (ArithSortRef, _kinds.Z3_INT_SORT),
                "Real": (ArithSortRef, _kinds.Z3_REAL_SORT)}
_OTHER_SORTS = {_native.WORD_SORT: (BitVecSortRef, _kinds.Z3_BV_SORT),
                _native.ARRAY_SORT: (ArraySortRef, _kinds.Z3_ARRAY_SORT),
                _native.DATATYPE_SORT: (DatatypeSortRef, _kinds.Z3_DATATYPE_SORT),
                _native.DECLARED_SORT: (SortRef, _kinds.Z3_UNINTERPRETED_SORT),
                _native.FUNCTION_SORT: (SortRef, "function")}


def sort_numbered(number: int) -> Any:
    """There is one object for each sort."""
    if number not in _sorts:
        shape = _native.SortShape()
        local.builder.run(lib.conifer_inspect_sort, number, byref(shape))
        name, text, parts = decode(shape.name), decode(shape.text), shape.parts[:shape.count]
        cls, kind = _OTHER_SORTS.get(shape.kind) or _BASIC_SORTS[name]
        sort = object.__new__(cls)
        vars(sort).update(_number=number, _kind=kind, _name=name, _text=text, _size=shape.size,
                          _parts=parts)
        if _sorts.setdefault(number, sort) is sort and isinstance(sort, DatatypeSortRef):
            sort._name_symbols()
    return _sorts[number]


BOOL: BoolSortRef = sort_numbered(0)
INT: ArithSortRef = sort_numbered(1)
REAL: ArithSortRef = sort_numbered(2)


class Node(AstRef):
    """It owns a conifer_term."""

    _handle = 0
    _shape: _native.Shape
    _text: str
    _sort: SortRef

    def __del__(self, release: Any = lib.conifer_release, root: int = _native.ROOT) -> None:
        release(root, self._handle)

    def get_id(self) -> int:
        return 4 * int(self._shape.id)

    def _head(self) -> str:
        """The operator, or "" for what is no operation."""
        is_operation = self._shape.kind == _native.OPERATION
        return _native.OPERATOR_NAMES[int(self._shape.op)] if is_operation else ""

    def _part(self, index: int) -> Any:
        return build(lib.conifer_part, self._handle, index)

    def _parts(self) -> list[Any]:
        return [self._part(index) for index in range(self._shape.parts)]

    def sexpr(self) -> str:
        return local.builder.text(lib.conifer_term_smtlib, self._handle)


class PatternRef(Node):
    """Terms that have to be met together before a quantifier is instantiated."""

    def children(self) -> list[Any]:
        return self._parts()

    def num_args(self) -> int:
        return int(self._shape.parts)

    def arg(self, index: int) -> Any:
        return self._part(_numerals.natural(index, "an index"))


class FuncDeclRef(Node):
    """A function, or a variable taken as one without parameters."""

    def get_id(self) -> int:
        return super().get_id() + 2

    def name(self) -> str:
        return "is" if self._shape.kind == _native.TESTER else self._text

    def kind(self) -> str:
        return {_native.CONSTRUCTOR: _kinds.Z3_OP_DT_CONSTRUCTOR,
                _native.SELECTOR: _kinds.Z3_OP_DT_ACCESSOR, _native.TESTER: _kinds.Z3_OP_DT_IS
                }.get(self._shape.kind, _kinds.Z3_OP_UNINTERPRETED)

    def params(self) -> list[int]:
        return []

    def _signature(self) -> list[SortRef]:
        if self._sort._kind != "function":
            return [self._sort]
        return [sort_numbered(part) for part in self._sort._parts]

    def arity(self) -> int:
        return len(self._signature()) - 1

    def domain(self, index: int) -> Any:
        return self._signature()[_numerals.natural(index, "the index", self.arity() - 1)]

    def range(self) -> Any:
        return self._signature()[-1]

    def __call__(self, *arguments: object) -> Any:
        given, sorts = spread(arguments), self._signature()[:-1]
        if len(given) != len(sorts):
            raise ConiferError(f"'{self}' takes {len(sorts)} argument{'s' * (len(sorts) != 1)}, "
                               f"not {len(given)}")
        if not sorts:
            return build(lib.conifer_keep, self._handle)
        terms = [convert(value, sort) for value, sort in zip(given, sorts)]
        return build(lib.conifer_call, self._handle, *array(terms))

    def sexpr(self) -> str:
        if self.arity() or self._shape.kind != _native.SYMBOL:
            return super().sexpr()
        return f"(declare-fun {super().sexpr()} () {self._sort.sexpr()})"


class _Operator(FuncDeclRef):
    """The function at the top of an operation or a number, which it keeps as a sample."""

    _sample: ExprRef

    def get_id(self) -> int:
        key = (self.kind(), *self.params(), *self._signature(), self._sample._text)
        return 4 * (hash(key) % 2 ** 58) + 3

    def kind(self) -> str:
        if self._sample._shape.kind == _native.NUMBER:
            return _kinds.Z3_OP_BNUM if isinstance(self._sample, BitVecRef) else _kinds.Z3_OP_ANUM
        return self._sample._head()

    def name(self) -> str:
        return {"ite": "if", "neg": "-", _kinds.Z3_OP_ANUM: self._sample._sort._name
                }.get(self.kind(), self.kind())

    def params(self) -> list[int]:
        return [self._sample._part(index).as_long() for index in range(self._sample._shape.indices)]

    def _signature(self) -> list[SortRef]:
        return [term._sort for term in (*self._sample.children(), self._sample)]

    def __call__(self, *arguments: object) -> Any:
        given, sample = spread(arguments), self._sample
        if not given and not sample.num_args():
            return sample
        if self.kind() == "const" and len(given) == 1:
            element = to_term(given[0])
            return build(lib.conifer_constant_array, sample._sort._parts[0], element._handle)
        if self.kind() not in OPERATORS:
            raise ConiferError("a number takes no arguments")
        sorts = self._signature()[:-1] or [sample._sort]
        sorts += sorts[-1:] * len(given)
        terms = [value if isinstance(value, ExprRef) else convert(value, sort)
                 for value, sort in zip(given, sorts)]
        return apply(self.kind(), *map(to_term, self.params()), *terms)

    def sexpr(self) -> str:
        return self.name()


class ExprRef(Node):
    def sort(self) -> Any:
        return self._sort

    def sort_kind(self) -> str:
        return self._sort._kind

    def _first_argument(self) -> int:
        return 1 if self._shape.kind == _native.CALL else int(self._shape.indices)

    def num_args(self) -> int:
        return int(self._shape.parts) - self._first_argument()

    def arg(self, index: int) -> Any:
        if not self.num_args():
            raise ConiferError("the term has no arguments")
        index = _numerals.natural(index, "the index", self.num_args() - 1)
        return self._part(self._first_argument() + index)

    def children(self) -> list[Any]:
        return [self._part(self._first_argument() + index) for index in range(self.num_args())]

    def decl(self) -> FuncDeclRef:
        if self._shape.kind == _native.CALL:
            return expect(self._part(0), FuncDeclRef, "a function")
        if self._shape.kind in (_native.SYMBOL, _native.CONSTRUCTOR):
            return wrap_function(local.builder.make(lib.conifer_keep, self._handle))
        operator = object.__new__(_Operator)
        operator._sample = self
        return operator

    def kind(self) -> str:
        return self.decl().kind()

    def params(self) -> list[int]:
        return self.decl().params()

    def __eq__(self, other: object) -> Any:
        return other is not None and apply("=", *unify((self, other)))

    def __ne__(self, other: object) -> Any:
        return other is None or apply("distinct", *unify((self, other)))

    __hash__ = AstRef.__hash__

    def __bool__(self) -> bool:
        raise ConiferError(f"a term of sort {self._sort} has no truth value in Python")

    def _repr_latex_(self) -> str:
        from ._latex import latex
        return f"$\\displaystyle {latex(self)}$"

    def _sympy_(self) -> Any:
        from ._sympy import convert_to_sympy
        return convert_to_sympy(self)


def _binary(name: str, is_reflected: bool = False) -> Callable[[Any, object], Any]:
    def method(self: ExprRef, other: object) -> Any:
        return apply(name, *unify((other, self) if is_reflected else (self, other)))
    return method


def _arithmetic(function: str | Callable[[Any, Any], Any], is_reflected: bool = False
                ) -> Callable[[Any, object], Any]:
    def method(self: ExprRef, other: object) -> Any:
        terms = unify((other, self) if is_reflected else (self, other), INT)
        return apply(function, *terms) if isinstance(function, str) else function(*terms)
    return method


def _multiply(left: ExprRef, right: object, is_reflected: bool = False) -> Any:
    """A formula chooses between the other factor and 0."""
    if isinstance(right, BoolRef) and not isinstance(left, BoolRef):
        left, right = right, left
    if isinstance(left, BoolRef):
        return apply("ite", left, *unify((right, 0), INT))
    return apply("*", *unify((right, left) if is_reflected else (left, right), INT))


def _divide(dividend: ExprRef, divisor: ExprRef) -> Any:
    return apply("div" if dividend._sort is INT else "/", dividend, divisor)


def _modulo(dividend: ExprRef, divisor: ExprRef) -> Any:
    return apply("mod", convert(dividend, INT), convert(divisor, INT))


def _floor_divide(dividend: object, divisor: object) -> Any:
    raise ConiferError("terms have no //; on Int, / is the division of SMT-LIB")


def power(base: ExprRef, exponent: ExprRef) -> Any:
    """As in Z3, it is always a Real."""
    exponent = exponent if exponent.num_args() == 0 else _number_or_itself(exponent)
    if not isinstance(exponent, (IntNumRef, RatNumRef)):
        return convert(apply("^", *(convert(term, INT) if _is_whole(term) else term
                                    for term in (base, exponent))), REAL)
    ratio = exponent.as_fraction()
    if ratio.denominator > 1:
        base = apply("root", number(ratio.denominator, INT), base)
        if ratio.numerator == 1:
            return base
    if ratio < 0 and base._sort is REAL:
        return apply("/", number(1, REAL), power(base, number(-ratio.numerator, INT)))
    return apply("^", base if ratio < 0 else convert(base, REAL), number(ratio.numerator, INT))


def _number_or_itself(term: ExprRef) -> Any:
    simple = build(lib.conifer_simplify, term._handle, 0)
    return simple if isinstance(simple, (IntNumRef, RatNumRef)) else term


class _Summable(ExprRef):
    """Numbers, and formulas as 0 or 1."""

    __add__, __radd__ = _arithmetic("+"), _arithmetic("+", True)
    __sub__, __rsub__ = _arithmetic("-"), _arithmetic("-", True)

    def __mul__(self, other: object) -> Any:
        return _multiply(self, other)

    def __rmul__(self, other: object) -> Any:
        return _multiply(self, other, True)


class BoolRef(_Summable):
    __and__, __rand__ = _binary("and"), _binary("and", True)
    __or__, __ror__ = _binary("or"), _binary("or", True)
    __xor__, __rxor__ = _binary("xor"), _binary("xor", True)

    def __invert__(self) -> Any:
        return apply("not", self)

    def __bool__(self) -> bool:
        """Only where simplifying settles it."""
        head = self._head()
        if head not in ("true", "false"):
            head = build(lib.conifer_simplify, self._handle, 0)._head()
        if head not in ("true", "false"):
            raise ConiferError(f"the truth of {self!r:.60} is not plain, so Python cannot test it. "
                               "Build formulas with If, And, Or and Not. To see whether two terms "
                               "are the same, use eq, or a set in place of a list")
        return head == "true"

    def py_value(self) -> bool | None:
        return {"true": True, "false": False}.get(self._head())


class QuantifierRef(BoolRef):
    """Its body has Var(0) for the last variable, Var(1) for the one before, and so on."""

    def is_forall(self) -> bool:
        return bool(self._shape.kind == _native.UNIVERSAL)

    def is_exists(self) -> bool:
        return not self.is_forall()

    def is_lambda(self) -> bool:
        return False

    def num_vars(self) -> int:
        return int(self._shape.parts)

    def var_name(self, index: int) -> str:
        return str(self._part(_numerals.natural(index, "an index"))._text)

    def var_sort(self, index: int) -> Any:
        return self._part(_numerals.natural(index, "an index"))._sort

    def _open(self, values: Sequence[ExprRef]) -> list[Any]:
        """The body and then the attributes."""
        return build_all(lib.conifer_instantiate, self._handle, *array(values))

    def _open_with_indices(self) -> list[Any]:
        count = self.num_vars()
        outer = [term for term in symbols_in(self) if variable_index(term) is not None]
        moved: QuantifierRef = replace(self, outer, [
            bound_variable((variable_index(term) or 0) + count, term._sort) for term in outer])
        return moved._open([bound_variable(count - 1 - i, self.var_sort(i)) for i in range(count)])

    def _attributes(self, keyword: str) -> list[Any]:
        found = self._open_with_indices()[1:] if self._shape.attributes else []
        return [each for each in found if each._text == keyword]

    def body(self) -> Any:
        return self._open_with_indices()[0]

    def num_patterns(self) -> int:
        return len(self._attributes(":pattern"))

    def pattern(self, index: int) -> Any:
        return self._attributes(":pattern")[
            _numerals.natural(index, "the index", self.num_patterns() - 1)]

    def num_no_patterns(self) -> int:
        return len(self._attributes(":no-pattern"))

    def no_pattern(self, index: int) -> Any:
        return self._attributes(":no-pattern")[
            _numerals.natural(index, "the index", self.num_no_patterns() - 1)].arg(0)

    def weight(self) -> int:
        return next((int(each.arg(0)) for each in self._attributes(":weight")), 1)

    def qid(self) -> str:
        return next((str(each.arg(0)._text) for each in self._attributes(":qid")), "")

    def num_args(self) -> int:
        raise ConiferError("a quantifier has no arguments; see its body()")

    def decl(self) -> FuncDeclRef:
        raise ConiferError("a quantifier applies no function; see its body()")

    def children(self) -> list[Any]:
        return [self.body()]


class ArithRef(_Summable):
    __truediv__, __rtruediv__ = _arithmetic(_divide), _arithmetic(_divide, True)
    __mod__, __rmod__ = _arithmetic(_modulo), _arithmetic(_modulo, True)
    __floordiv__ = __rfloordiv__ = _floor_divide
    __le__, __lt__ = _arithmetic("<="), _arithmetic("<")
    __ge__, __gt__ = _arithmetic(">="), _arithmetic(">")

    def is_int(self) -> bool:
        return self._sort is INT

    def is_real(self) -> bool:
        return self._sort is REAL

    def __pow__(self, exponent: object) -> Any:
        return power(self, *unify((exponent,), INT))

    def __rpow__(self, base: object) -> Any:
        return power(unify((base,), INT)[0], self)

    def __neg__(self) -> Any:
        return apply("neg", self)

    def __pos__(self) -> ArithRef:
        return self

    def __abs__(self) -> Any:
        return apply("ite", self > 0, self, -self)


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


MOST_PLACES = 20000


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


class BitVecRef(ExprRef):
    """Comparisons, `/`, `%` and `>>` take it as signed."""

    __add__, __radd__ = _binary("bvadd"), _binary("bvadd", True)
    __sub__, __rsub__ = _binary("bvsub"), _binary("bvsub", True)
    __mul__, __rmul__ = _binary("bvmul"), _binary("bvmul", True)
    __truediv__, __rtruediv__ = _binary("bvsdiv"), _binary("bvsdiv", True)
    __mod__, __rmod__ = _binary("bvsmod"), _binary("bvsmod", True)
    __floordiv__ = __rfloordiv__ = _floor_divide
    __and__, __rand__ = _binary("bvand"), _binary("bvand", True)
    __or__, __ror__ = _binary("bvor"), _binary("bvor", True)
    __xor__, __rxor__ = _binary("bvxor"), _binary("bvxor", True)
    __lshift__, __rlshift__ = _binary("bvshl"), _binary("bvshl", True)
    __rshift__, __rrshift__ = _binary("bvashr"), _binary("bvashr", True)
    __le__, __lt__ = _binary("bvsle"), _binary("bvslt")
    __ge__, __gt__ = _binary("bvsge"), _binary("bvsgt")

    def size(self) -> int:
        return self._sort._size

    def __neg__(self) -> Any:
        return apply("bvneg", self)

    def __pos__(self) -> BitVecRef:
        return self

    def __invert__(self) -> Any:
        return apply("bvnot", self)


class BitVecNumRef(_Rational, BitVecRef):
    def as_signed_long(self) -> int:
        value = self.as_long()
        return value - (value >> (self.size() - 1) << self.size())

    def __index__(self) -> int:
        return self.as_long()

    def py_value(self) -> int:
        return self.as_long()


class ArrayRef(ExprRef):
    def domain(self) -> Any:
        return sort_numbered(self._sort._parts[0])

    def range(self) -> Any:
        return sort_numbered(self._sort._parts[1])

    def __getitem__(self, index: object) -> Any:
        return apply("select", self, convert(index, self.domain()))

    def __iter__(self) -> Any:
        raise ConiferError("an array has no end, so Python cannot run over it")


class DatatypeRef(ExprRef):
    pass


class AstVector(Shown, list):  # type: ignore[type-arg]
    """A list of terms."""

    def push(self, term: AstRef) -> None:
        self.append(term)

    def translate(self, target: Context) -> AstVector:
        return AstVector(self)

    def __contains__(self, item: object) -> bool:
        return isinstance(item, AstRef) and any(item.eq(own) for own in self)

    def sexpr(self) -> str:
        return "(ast-vector" + "".join("\n  " + term.sexpr() for term in self) + ")"


# By kind of sort: the class of its terms, and that of its numbers.
_CLASSES: dict[str, tuple[type[Node], type[Node]]] = {
    _kinds.Z3_BOOL_SORT: (BoolRef, BoolRef), _kinds.Z3_INT_SORT: (ArithRef, IntNumRef),
    _kinds.Z3_REAL_SORT: (ArithRef, RatNumRef), _kinds.Z3_BV_SORT: (BitVecRef, BitVecNumRef),
    _kinds.Z3_ARRAY_SORT: (ArrayRef, ArrayRef), _kinds.Z3_DATATYPE_SORT: (DatatypeRef, DatatypeRef),
    _kinds.Z3_UNINTERPRETED_SORT: (ExprRef, ExprRef), "function": (FuncDeclRef, FuncDeclRef)}
_ALGEBRAIC = OPERATORS["root-obj"]


def wrap(handle: int, cls: type[Node] | None = None) -> Any:
    """The object that owns the handle from now on."""
    shape = _native.Shape()
    local.builder.run(lib.conifer_inspect, handle, byref(shape))
    kind = shape.kind
    text = "" if kind == _native.OPERATION else decode(shape.text)
    sort: SortRef
    if kind == _native.ATTRIBUTE:
        cls, sort = PatternRef, BOOL
    else:
        sort = _sorts.get(shape.sort) or sort_numbered(shape.sort)
    if cls is None and kind >= _native.EXISTENTIAL:
        cls = QuantifierRef
    elif cls is None:
        is_algebraic = shape.op == _ALGEBRAIC
        cls = AlgebraicNumRef if is_algebraic else _CLASSES[sort._kind][kind == _native.NUMBER]
    node = object.__new__(cls)
    node._handle, node._shape, node._text, node._sort = handle, shape, text, sort
    return node


def wrap_function(handle: int) -> FuncDeclRef:
    function: FuncDeclRef = wrap(handle, FuncDeclRef)
    return function


def build(function: object, *arguments: object) -> Any:
    return wrap(local.builder.make(function, *arguments))


def build_all(function: object, *arguments: object) -> list[Any]:
    return [wrap(handle) for handle in local.builder.terms(function, *arguments)]


def array(nodes: Sequence[Node]) -> tuple[Any, int]:
    """The caller keeps the nodes for as long as it needs the array."""
    return handles([node._handle for node in nodes])


def apply(name: str, *terms: ExprRef) -> Any:
    if len(terms) == 2:
        return build(lib.conifer_apply2, OPERATORS[name], terms[0]._handle, terms[1]._handle)
    return build(lib.conifer_apply, OPERATORS[name], *array(terms))


def number(value: object, sort: SortRef) -> Any:
    return build(lib.conifer_number_of, _numerals.write(value).encode(), sort._number)


def symbol(name: object, sort: object) -> Any:
    """An integer as a name is `k!N`, as in Z3."""
    return build(lib.conifer_symbol, _native.encode(f"k!{name}" if type(name) is int else name),
                 None, 0, expect(sort, SortRef, "a sort")._number)


def symbols_in(term: Node) -> list[Any]:
    return build_all(lib.conifer_symbols, term._handle)


def replace(term: Node, old: Sequence[Node], new: Sequence[Node]) -> Any:
    return build(lib.conifer_substitute, term._handle, array(old)[0], *array(new))


def bound_variable(index: int, sort: SortRef) -> Any:
    return symbol(f"Var({index})", sort)


def variable_index(term: object) -> int | None:
    """The N of Var(N), and for anything else None."""
    if not isinstance(term, ExprRef) or term._shape.kind != _native.SYMBOL:
        return None
    name = term._text
    return int(name[4:-1]) if name[:4] + name[-1:] == "Var()" and name[4:-1].isdecimal() else None


def spread(arguments: Iterable[Any]) -> list[Any]:
    """The arguments, with the items of each list, set or generator in its place."""
    items: list[object] = []
    for argument in arguments:
        if isinstance(argument, (AstRef, str, bytes)) or not getattr(argument, "__iter__", None):
            items += [] if isinstance(argument, Context) else [argument]
        else:
            items += argument
    return items


def _is_sympy(value: object) -> bool:
    return hasattr(value, "is_Symbol") and hasattr(value, "free_symbols")


def to_term(value: object) -> Any:
    """A Python value gets the sort that its type suggests."""
    if isinstance(value, ExprRef):
        return value
    if isinstance(value, bool):
        return apply("true" if value else "false")
    if _is_sympy(value):
        from ._sympy import convert_from_sympy
        return convert_from_sympy(value, {})
    if _numerals.is_integer(value) or _numerals.is_fraction(value):
        return number(value, INT if _numerals.is_integer(value) else REAL)
    raise ConiferError(f"expected a term or a number, not {type(value).__name__}")


def _is_whole(term: ExprRef) -> bool:
    """Whether it is a polynomial in integers, as `n ** 2 + 1` is although its sort is Real."""
    pending, seen = [term], set()
    while pending:
        term = pending.pop()
        is_integer = isinstance(term, RatNumRef) and term.is_int_value()
        if is_integer or term._sort is INT or term in seen:
            continue
        seen.add(term)
        if term._head() not in ("+", "-", "neg", "*", "^", "to_real"):
            return False
        pending += term.children()
        if term._head() == "^" and not (isinstance(pending[-1], IntNumRef) and pending[-1] >= 0):
            return False
    return True


def convert(value: object, sort: SortRef) -> Any:
    has_numbers = isinstance(sort, (ArithSortRef, BitVecSortRef))
    if not isinstance(value, ExprRef):
        if has_numbers and not _is_sympy(value):
            return number(value, sort)
        value = to_term(value)
        assert isinstance(value, ExprRef)
    own = value._sort
    if own is sort:
        return value
    if own is BOOL and isinstance(sort, ArithSortRef):
        return apply("ite", value, number(1, sort), number(0, sort))
    if isinstance(value, (IntNumRef, RatNumRef)) and has_numbers:
        return number(value._text, sort)
    if own is INT and sort is REAL:
        return apply("to_real", value)
    if own is REAL and sort is INT and _is_whole(value):
        return apply("to_int", value)
    raise ConiferError(f"expected a term of sort {sort}, not {own}")


def _rank(sort: SortRef | None) -> int:
    return 0 if sort is None else min(sort._number, REAL._number + 1) + 1


def unify(values: Iterable[object], least: SortRef | None = None) -> list[Any]:
    """Terms of one sort. Bool gives way to Int, Int to Real, and Python's numbers to any sort."""
    items = []
    for value in values:
        sort: SortRef | None = None
        if isinstance(value, ExprRef):
            sort = value._sort
        elif isinstance(value, int):
            sort = BOOL if isinstance(value, bool) else INT
        elif not isinstance(value, str):
            term = to_term(value)
            sort = term._sort
            value = term if _is_sympy(value) else value
        items.append(value)
        if sort is not least and _rank(sort) > _rank(least):
            least = sort
    return [convert(value, least or REAL) for value in items]


def fold(root: ExprRef, parts_of: Callable[[Any], Sequence[Any]],
         combine: Callable[[Any, list[Value]], Value]) -> Value:
    """Combines the results for the parts of each term, once and without recursion."""
    results: dict[ExprRef, Value] = {}
    pending: list[tuple[ExprRef, Sequence[ExprRef] | None]] = [(root, None)]
    while pending:
        term, parts = pending.pop()
        if parts is not None:
            results[term] = combine(term, [results[part] for part in parts])
        elif term not in results:
            parts = parts_of(term)
            pending += [(term, parts), *((part, None) for part in parts)]
    return results[root]
