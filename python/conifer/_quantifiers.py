"""What binds variables: quantifiers with their patterns, and lambdas."""
from __future__ import annotations

from . import _native, _numerals
from ._build import Bool, FreshConst, IntVal, formula
from ._native import EXISTS, FORALL, ConiferError, lib
from ._objects import Context, expect, spread
from ._terms import (REAL, SPECIAL_CLASSES, ArrayRef, BoolRef, ExprRef, FuncDeclRef, Node, SortRef,
                     array, build, build_all, convert, replace, symbol, symbols_in, to_term)

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any, Iterable, Sequence

__all__ = ["Exists", "ForAll", "Lambda", "MultiPattern", "PatternRef", "QuantifierRef", "RealVar",
           "RealVarVector", "Select", "Var", "get_var_index"]


def bound_variable(index: int, sort: SortRef) -> Any:
    return symbol(f"Var({index})", sort)


def variable_index(term: object) -> int | None:
    """The N of Var(N), and for anything else None."""
    if not isinstance(term, ExprRef) or term._shape.kind != _native.SYMBOL:
        return None
    name = term._text
    return int(name[4:-1]) if name[:4] + name[-1:] == "Var()" and name[4:-1].isdecimal() else None


class PatternRef(Node):
    """Terms that have to be met together before a quantifier is instantiated."""

    def children(self) -> list[Any]:
        return self._parts()

    def num_args(self) -> int:
        return int(self._shape.parts)

    def arg(self, index: int) -> Any:
        return self._part(_numerals.natural(index, "an index"))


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


SPECIAL_CLASSES.update(attribute=PatternRef, quantifier=QuantifierRef)


def _attribute(keyword: bytes, *values: object) -> PatternRef:
    terms = [to_term(value) for value in spread(values)]
    attribute: PatternRef = build(lib.conifer_attribute, keyword, *array(terms))
    return attribute


def MultiPattern(*args: ExprRef | Iterable[ExprRef]) -> PatternRef:
    return _attribute(b":pattern", *args)


def _quantify(quantifier: int, vs: object, body: object, weight: int, qid: str, patterns: object,
              no_patterns: object) -> QuantifierRef:
    variables = [expect(variable, ExprRef, "a variable") for variable in spread([vs])]
    if not variables:
        raise ConiferError("a quantifier needs a variable")
    attributes = [each if isinstance(each, PatternRef) else MultiPattern(each)
                  for each in spread([patterns])]
    attributes += [_attribute(b":no-pattern", each) for each in spread([no_patterns])]
    attributes += [_attribute(b":weight", IntVal(weight))] if weight != 1 else []
    attributes += [_attribute(b":qid", Bool(qid))] if qid else []
    inside = formula(body)
    made: QuantifierRef = build(lib.conifer_quantify, quantifier, *array(variables), inside._handle,
                                *array(attributes))
    return made


def ForAll(vs: ExprRef | Iterable[ExprRef], body: object, weight: int = 1, qid: str = "",
           skid: str = "", patterns: Iterable[ExprRef | PatternRef] = (),
           no_patterns: Iterable[ExprRef] = ()) -> QuantifierRef:
    return _quantify(FORALL, vs, body, weight, qid, patterns, no_patterns)


def Exists(vs: ExprRef | Iterable[ExprRef], body: object, weight: int = 1, qid: str = "",
           skid: str = "", patterns: Iterable[ExprRef | PatternRef] = (),
           no_patterns: Iterable[ExprRef] = ()) -> QuantifierRef:
    return _quantify(EXISTS, vs, body, weight, qid, patterns, no_patterns)


class Lambda:
    """It can be indexed and compared like an array. Unlike Z3's, it is no term by itself."""

    def __init__(self, vs: ExprRef | Iterable[ExprRef], body: object) -> None:
        self._variables = [expect(variable, ExprRef, "a variable") for variable in spread([vs])]
        self._body = to_term(body)
        ForAll(self._variables, True)  # only to check them

    def __getitem__(self, index: object) -> Any:
        values = index if isinstance(index, tuple) else (index,)
        if len(values) != len(self._variables):
            raise ConiferError(f"expected {len(self._variables)} indices, not {len(values)}")
        return replace(self._body, self._variables, [
            convert(value, variable._sort) for value, variable in zip(values, self._variables)])

    __iter__ = None

    def _equals(self, other: Any) -> QuantifierRef:
        indices = [FreshConst(variable._sort, "i") for variable in self._variables]
        return ForAll(indices, Select(other, *indices) == Select(self, *indices))

    def __eq__(self, other: object) -> Any:
        return self._equals(other)

    def __ne__(self, other: object) -> Any:
        return ~self._equals(other)

    def __repr__(self) -> str:
        variables = self._variables if self._variables[1:] else self._variables[0]
        return f"Lambda({variables}, {self._body})"


def Select(a: ArrayRef | Lambda, *indices: object) -> Any:
    if isinstance(a, Lambda):
        return a[indices]
    return expect(a, ArrayRef, "an array")[indices[0] if len(indices) == 1 else indices]


def Var(idx: int, s: SortRef) -> Any:
    """What stands for a bound variable in the `body()` of a quantifier."""
    return bound_variable(_numerals.natural(idx, "an index"), s)


def RealVar(idx: int, ctx: Context | None = None) -> Any:
    return Var(idx, REAL)


def RealVarVector(n: int, ctx: Context | None = None) -> list[Any]:
    return [RealVar(index) for index in range(_numerals.natural(n, "the size"))]


def get_var_index(a: ExprRef) -> int:
    index = variable_index(a)
    if index is None:
        raise ConiferError("expected a bound variable")
    return index
