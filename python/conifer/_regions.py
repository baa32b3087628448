"""Formulas without quantifiers, consequences, and their pictures."""
from __future__ import annotations

from ctypes import byref, c_uint64

from . import _native
from ._build import And, Sum, formula, formulas
from ._native import ConiferError, Native, lib, local, queries
from ._objects import AstVector, expect, spread
from ._options import new_native
from ._rewriting import get_vars, simplify
from ._terms import ArithRef, BoolRef, ExprRef, array, fold, wrap
from ._values import IntNumRef, RatNumRef

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any, Iterable

__all__ = ["Consequences", "Region", "consequences", "eliminate", "region"]

PICTURE_SECONDS = 10  # for one that a notebook asks for by itself


class Region(BoolRef):
    """A formula. A notebook shows it with a picture, if it is over one or two numbers."""

    def svg(self, **options: object) -> str:
        native = new_native(options)
        picture: str = native.query(native.text, queries.conifer_plot, self._handle)
        return picture

    def _repr_svg_(self) -> str | None:
        try:
            return self.svg(time_limit=PICTURE_SECONDS)
        except ConiferError:
            return None

    def _repr_html_(self) -> str | None:
        """Notebooks put LaTeX before SVG, and HTML before both."""
        from html import escape
        picture = self._repr_svg_()
        return picture and f"<div>{picture}<pre>{escape(repr(self))}</pre></div>"


class Consequences(Region):
    """A conjunction of polynomial equations and inequalities."""

    is_complete: bool  # if not, a limit cut the search short, and it may be weaker

    def facts(self) -> AstVector:
        return AstVector(conjuncts(self))


def conjuncts(whole: BoolRef) -> list[Any]:
    return whole.children() if whole._head() in ("and", "true") else [whole]


def _recast(whole: BoolRef, cls: type[Region]) -> Any:
    is_quantifier = whole._shape.kind in (_native.EXISTENTIAL, _native.UNIVERSAL)
    whole = And(whole) if is_quantifier else whole
    return wrap(local.builder.make(lib.conifer_keep, whole._handle), cls)


def _conjunction(parts: list[BoolRef]) -> BoolRef:
    return parts[0] if len(parts) == 1 else And(parts)


def region(*args: object) -> Region:
    """Where all the formulas hold."""
    return expect(_recast(_conjunction(formulas(args)), Region), Region, "a formula")


def eliminate(*args: object, **options: object) -> Region:
    """An equivalent of the formulas that has no quantifiers. The options are those of a solver."""
    whole, native, result = _conjunction(formulas(args)), new_native(options), c_uint64()
    status = native.query(native.run, queries.conifer_eliminate, _native.EXISTS, None, 0,
                          whole._handle, byref(result))
    if status != _native.OK:
        reason = native.text(lib.conifer_reason_unknown)
        raise ConiferError(f"the quantifiers could not be removed ({reason})")
    return region(_with_powers(wrap(result.value)))


def _with_powers(whole: BoolRef) -> Any:
    def rebuild(term: ExprRef, parts: list[ExprRef]) -> Any:
        if term._head() == "*":
            return simplify(term, mul_to_power=True)
        return term.decl()(parts) if parts else term
    return fold(whole, ExprRef.children, rebuild)


def _is_negative(summand: ExprRef) -> bool:
    first = summand.arg(0) if summand._head() == "*" else summand
    return isinstance(first, (IntNumRef, RatNumRef)) and first.as_fraction() < 0


def _balanced(fact: BoolRef) -> BoolRef:
    """`p = 0` or `p >= 0`, with the negative part of p on the right."""
    polynomial = simplify(fact.arg(0), mul_to_power=True)
    summands = polynomial.children() if polynomial._head() == "+" else [polynomial]
    summands.sort(key=lambda each: not each.num_args() and each._shape.kind == _native.NUMBER)
    return formula(fact.decl()(Sum(each for each in summands if not _is_negative(each)),
                               Sum(simplify(-each) for each in summands if _is_negative(each))))


def _deduce(native: Native, subjects: list[ExprRef]) -> tuple[BoolRef, bool]:
    result = c_uint64()
    status = native.query(native.run, queries.conifer_consequences, *array(subjects), byref(result))
    return formula(wrap(result.value) if result.value else True), status == _native.OK


def consequences(facts: object, about: ExprRef | Iterable[ExprRef] | None = None,
                 **options: object) -> Consequences:
    """What a formula, or a list of them, implies about some numbers; by default about all of its
    variables. The options are those of a solver."""
    whole, native = _conjunction(formulas([facts])), new_native(options)
    native.run(lib.conifer_assert, whole._handle)
    if about is None:
        about = [variable for variable in get_vars(whole) if isinstance(variable, ArithRef)]
    found, is_complete = _deduce(native, [expect(each, ArithRef, "a term of sort Int or Real")
                                          for each in spread([about])])
    parts = [_balanced(each) for each in conjuncts(found) if each.num_args()]
    result: Consequences = _recast(_conjunction(parts), Consequences)
    result.is_complete = is_complete
    return result
