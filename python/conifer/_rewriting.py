"""Simplifying and substituting."""
from __future__ import annotations

from ._native import EXPAND, LEFT_SIDE, POWERS, ConiferError, lib
from ._objects import expect
from ._options import named_settings
from ._quantifiers import variable_index
from ._terms import ExprRef, FuncDeclRef, Node, build, convert, replace, symbols_in, to_term

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any, Iterable

__all__ = ["get_vars", "help_simplify", "simplify", "substitute", "substitute_vars"]

_STYLES = {"som": (EXPAND, "multiply out products and powers of sums"),
           "mul_to_power": (POWERS, "write equal factors as a power"),
           "arith_lhs": (LEFT_SIDE, "leave only a number on the right of a comparison")}
# Z3's other options. They change only the form of the result.
_IGNORED = """algebraic_number_evaluator arith_ineq_lhs bit2bool blast_distinct blast_eq_value
    blast_select_store bv_sort_ac cache_all elim_and elim_ite elim_rem elim_sign_ext elim_to_real
    eq2ineq expand_nested_stores expand_power expand_select_ite expand_select_store expand_store_eq
    flat flat_and_or gcd_rounding hi_div0 hoist_ite hoist_mul ite_extra_rules local_ctx max_degree
    max_memory max_steps mul2concat pull_cheap_ite push_ite_arith push_ite_bv push_to_real
    som_blowup sort_store sort_sums split_concat_eq""".split()


def simplify(a: object, *arguments: object, **keywords: object) -> Any:
    """An equal term that is simpler. `help_simplify` lists the options."""
    style = 0
    for name, value in named_settings(arguments, keywords):
        if name not in _STYLES and name not in _IGNORED:
            raise ConiferError(f"simplify has no option '{name}'")
        style |= _STYLES[name][0] if value and name in _STYLES else 0
    term = to_term(a)
    return build(lib.conifer_simplify, term._handle, style)


def help_simplify() -> None:
    for name, (_, meaning) in _STYLES.items():
        print(f"{name} (bool) {meaning} (default: false)")


def substitute(t: ExprRef, *m: tuple[Any, Any] | Iterable[tuple[Any, Any]]) -> Any:
    """Replaces the first of each pair by the second, all at once."""
    pairs: list[Any] = list(m)
    if len(pairs) == 1 and isinstance(pairs[0], dict):
        pairs = list(pairs[0].items())
    elif len(pairs) == 1 and hasattr(pairs[0], "__iter__") and not isinstance(pairs[0], Node):
        items = list(pairs[0])
        pairs = [items] if items and isinstance(items[0], Node) else items
    if not all(isinstance(pair, (tuple, list)) and len(pair) == 2 for pair in pairs):
        raise ConiferError("expected pairs of a term and what replaces it")
    old = [expect(pair[0], Node, "a term") for pair in pairs]
    new = [expect(value, FuncDeclRef, "a function") if isinstance(term, FuncDeclRef)
           else convert(value, term._sort) for term, value in pairs]
    return replace(expect(t, ExprRef, "a term"), old, new)


def substitute_vars(t: ExprRef, *m: object) -> Any:
    """Replaces Var(0), Var(1) and so on by the values."""
    indices = {term: variable_index(term) for term in symbols_in(expect(t, ExprRef, "a term"))}
    return substitute(t, [(term, m[index]) for term, index in indices.items()
                          if index is not None and index < len(m)])


def get_vars(f: ExprRef) -> list[Any]:
    """The free variables, from left to right."""
    return [term for term in symbols_in(expect(f, ExprRef, "a term")) if isinstance(term, ExprRef)]
