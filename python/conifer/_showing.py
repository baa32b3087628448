"""Printing, and the entries to LaTeX and SymPy. Each imports what it needs when it is called."""
from __future__ import annotations

from ._terms import ExprRef, to_term

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any, Mapping

__all__ = ["from_sympy", "obj_to_string", "pp", "print_matrix", "to_latex", "to_sympy"]


def obj_to_string(a: object) -> str:
    from ._printer import show
    return show(a)


def pp(a: object) -> None:
    """Prints terms, or lists of them, with line breaks."""
    print(obj_to_string(a))


print_matrix = pp


def to_latex(term: object) -> str:
    from ._latex import latex
    return latex(to_term(term))


def to_sympy(term: object) -> Any:
    """An Int becomes a symbol with `integer=True`, and a Real one with `real=True`."""
    return to_term(term)._sympy_()


def from_sympy(expression: object, symbols: Mapping[Any, ExprRef] | None = None) -> Any:
    """Unless `symbols` has a term for it, a symbol becomes a Bool where a formula is needed, an
    Int if it has `integer=True`, and else a Real. Its other assumptions are not kept."""
    from ._sympy import convert_from_sympy
    return convert_from_sympy(expression, symbols or {})
