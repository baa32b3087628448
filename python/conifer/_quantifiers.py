"""What binds variables: quantifiers with their patterns, and lambdas."""
from __future__ import annotations

from . import _numerals
from ._build import Bool, IntVal, formula
from ._native import EXISTS, FORALL, ConiferError, lib
from ._rewriting import substitute
from ._terms import (REAL, ArrayRef, Context, ExprRef, PatternRef, QuantifierRef, SortRef, array,
                     bound_variable, build, expect, spread, to_term, variable_index)

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any, Iterable

__all__ = ["Exists", "ForAll", "Lambda", "MultiPattern", "RealVar", "RealVarVector", "Select",
           "Var", "get_var_index"]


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
    """A body that can be indexed like an array. Unlike Z3's, it is no term by itself."""

    def __init__(self, vs: ExprRef | Iterable[ExprRef], body: object) -> None:
        self._variables = [expect(variable, ExprRef, "a variable") for variable in spread([vs])]
        self._body = to_term(body)
        ForAll(self._variables, True)  # only to check them

    def __getitem__(self, index: object) -> Any:
        values = index if isinstance(index, tuple) else (index,)
        if len(values) != len(self._variables):
            raise ConiferError(f"expected {len(self._variables)} indices, not {len(values)}")
        return substitute(self._body, list(zip(self._variables, values)))

    __iter__ = None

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
