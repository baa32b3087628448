"""Sorts, terms and functions as objects, and how Python's values become terms."""
from __future__ import annotations

from ctypes import byref
from fractions import Fraction

from . import _kinds, _native, _numerals
from ._native import OPERATORS, ConiferError, decode, handles, lib, local
from ._objects import AstRef, expect, spread

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any, Callable, Iterable, Sequence, TypeVar
    Value = TypeVar("Value")

__all__ = ["ArithRef", "ArithSortRef", "ArrayRef", "ArraySortRef", "BitVecRef", "BitVecSortRef",
           "BoolRef", "BoolSortRef", "DatatypeRef", "DatatypeSortRef", "ExprRef", "FuncDeclRef",
           "SortRef"]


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

    def is_bool(self) -> bool:
        return self is BOOL

    def is_int(self) -> bool:
        return self is INT

    def is_real(self) -> bool:
        return self is REAL

    def subsort(self, other: SortRef) -> bool:
        return self is INT and other is REAL

    def cast(self, value: object) -> Any:
        """The value as a term of this sort."""
        return convert(value, self)


class BoolSortRef(SortRef):
    pass


class ArithSortRef(SortRef):
    pass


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

    def _described(self) -> str:
        return f"a term of sort {self._sort}"

    def _ratio(self) -> Fraction | None:
        """Its value, if it is a rational number as it stands."""
        is_number = self._shape.kind == _native.NUMBER and isinstance(self._sort, ArithSortRef)
        return _numerals.read_fraction(self._text) if is_number else None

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
        if hasattr(type(other), "_equals"):  # a Lambda
            return NotImplemented
        return other is not None and apply("=", *unify((self, other)))

    def __ne__(self, other: object) -> Any:
        if hasattr(type(other), "_equals"):
            return NotImplemented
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
    ratio: Fraction | None = build(lib.conifer_simplify, exponent._handle, 0)._ratio()
    if ratio is None:
        return convert(apply("^", *(convert(term, INT) if _is_whole(term) else term
                                    for term in (base, exponent))), REAL)
    if ratio.denominator > 1:
        base = apply("root", number(ratio.denominator, INT), base)
        if ratio.numerator == 1:
            return base
    if ratio < 0 and base._sort is REAL:
        return apply("/", number(1, REAL), power(base, number(-ratio.numerator, INT)))
    return apply("^", base if ratio < 0 else convert(base, REAL), number(ratio.numerator, INT))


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
    def update_field(self, accessor: FuncDeclRef, value: object) -> Any:
        """With this value in the field, if it has that field."""
        sort = self.sort()
        for index in range(sort._size):
            constructor = DatatypeSortRef.constructor(sort, index)
            fields = [DatatypeSortRef.accessor(sort, index, i) for i in range(constructor.arity())]
            if accessor in fields:
                changed = constructor(value if each == accessor else each(self) for each in fields)
                return apply("ite", DatatypeSortRef.recognizer(sort, index)(self), changed, self)
        raise ConiferError(f"expected a selector of {sort}")


_CLASSES: dict[str, type[Node]] = {
    _kinds.Z3_BOOL_SORT: BoolRef, _kinds.Z3_INT_SORT: ArithRef, _kinds.Z3_REAL_SORT: ArithRef,
    _kinds.Z3_BV_SORT: BitVecRef, _kinds.Z3_ARRAY_SORT: ArrayRef,
    _kinds.Z3_DATATYPE_SORT: DatatypeRef, _kinds.Z3_UNINTERPRETED_SORT: ExprRef,
    "function": FuncDeclRef}
# For numbers by kind of sort, "algebraic", "quantifier" and "attribute". Their files add them.
SPECIAL_CLASSES: dict[str, type[Node]] = {}
_ALGEBRAIC = OPERATORS["root-obj"]


def _class_of(shape: _native.Shape, sort: SortRef) -> type[Node]:
    kind = shape.kind
    if kind == _native.NUMBER:
        return SPECIAL_CLASSES.get(sort._kind, ExprRef)
    if kind >= _native.EXISTENTIAL:
        return SPECIAL_CLASSES["attribute" if kind == _native.ATTRIBUTE else "quantifier"]
    return SPECIAL_CLASSES["algebraic"] if shape.op == _ALGEBRAIC else _CLASSES[sort._kind]


def wrap(handle: int, cls: type[Node] | None = None) -> Any:
    """The object that owns the handle from now on."""
    shape = _native.Shape()
    local.builder.run(lib.conifer_inspect, handle, byref(shape))
    text = decode(shape.text)
    sort = BOOL if shape.sort == _native.NO_SORT else sort_numbered(shape.sort)
    node = object.__new__(cls or _class_of(shape, sort))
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
        is_integer = term._ratio() is not None and "/" not in term._text
        if is_integer or term._sort is INT or term in seen:
            continue
        seen.add(term)
        if term._head() not in ("+", "-", "neg", "*", "^", "to_real"):
            return False
        pending += term.children()
        exponent = pending[-1]._ratio() if term._head() == "^" else Fraction()
        if exponent is None or exponent < 0:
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
    if has_numbers and value._ratio() is not None:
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
