"""Questions on the form of an object. Each takes anything."""
from __future__ import annotations

from . import _kinds
from ._objects import AstRef, expect
from ._quantifiers import PatternRef, QuantifierRef, variable_index
from ._terms import (BOOL, INT, REAL, ArithRef, ArithSortRef, ArrayRef, ArraySortRef, BitVecRef,
                     BitVecSortRef, ExprRef, FuncDeclRef, SortRef)
from ._values import AlgebraicNumRef, BitVecNumRef, IntNumRef, RatNumRef

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Callable

__all__ = ["eq", "is_K", "is_add", "is_algebraic_value", "is_and", "is_app", "is_app_of",
           "is_arith", "is_arith_sort", "is_array", "is_array_sort", "is_ast", "is_bool", "is_bv",
           "is_bv_sort", "is_bv_value", "is_const", "is_const_array", "is_distinct", "is_div",
           "is_eq", "is_expr", "is_false", "is_fp", "is_func_decl", "is_ge", "is_gt", "is_idiv",
           "is_implies", "is_int", "is_int_value", "is_is_int", "is_le", "is_lt", "is_mod",
           "is_mul", "is_not", "is_or", "is_pattern", "is_quantifier", "is_rational_value",
           "is_real", "is_select", "is_sort", "is_store", "is_sub", "is_to_int", "is_to_real",
           "is_true", "is_var", "is_as_array", "is_default", "is_finite_domain",
           "is_finite_domain_sort", "is_finite_domain_value", "is_fp_sort", "is_fp_value",
           "is_fprm", "is_fprm_sort", "is_fprm_value", "is_map", "is_re", "is_seq",
           "is_string", "is_string_value"]


def _is_a(cls: type) -> Callable[[object], bool]:
    return lambda a: isinstance(a, cls)


def _has_sort(sort: SortRef) -> Callable[[object], bool]:
    return lambda a: isinstance(a, ExprRef) and a.sort() is sort


def _applies(kind: str) -> Callable[[object], bool]:
    return lambda a: isinstance(a, ExprRef) and a._head() == kind


def _never(a: object) -> bool:
    """Conifer has no such thing."""
    return False


def eq(a: AstRef, b: AstRef) -> bool:
    """Whether the two are built alike."""
    return expect(a, AstRef, "a term, a sort or a function").eq(b)


def is_var(a: object) -> bool:
    return variable_index(a) is not None


def is_app(a: object) -> bool:
    return isinstance(a, ExprRef) and not isinstance(a, QuantifierRef) and not is_var(a)


def is_const(a: object) -> bool:
    return isinstance(a, ExprRef) and is_app(a) and not a.num_args()


def is_app_of(a: object, k: str) -> bool:
    return isinstance(a, ExprRef) and is_app(a) and a.kind() == k


is_ast, is_expr, is_func_decl = _is_a(AstRef), _is_a(ExprRef), _is_a(FuncDeclRef)
is_quantifier, is_pattern = _is_a(QuantifierRef), _is_a(PatternRef)
is_sort, is_arith_sort = _is_a(SortRef), _is_a(ArithSortRef)
is_bv_sort, is_array_sort = _is_a(BitVecSortRef), _is_a(ArraySortRef)
is_arith, is_bv, is_array = _is_a(ArithRef), _is_a(BitVecRef), _is_a(ArrayRef)
is_bool, is_int, is_real = _has_sort(BOOL), _has_sort(INT), _has_sort(REAL)
is_int_value, is_rational_value = _is_a(IntNumRef), _is_a(RatNumRef)
is_algebraic_value, is_bv_value = _is_a(AlgebraicNumRef), _is_a(BitVecNumRef)

is_true, is_false = _applies(_kinds.Z3_OP_TRUE), _applies(_kinds.Z3_OP_FALSE)
is_and, is_or = _applies(_kinds.Z3_OP_AND), _applies(_kinds.Z3_OP_OR)
is_not, is_implies = _applies(_kinds.Z3_OP_NOT), _applies(_kinds.Z3_OP_IMPLIES)
is_eq, is_distinct = _applies(_kinds.Z3_OP_EQ), _applies(_kinds.Z3_OP_DISTINCT)
is_add, is_sub = _applies(_kinds.Z3_OP_ADD), _applies(_kinds.Z3_OP_SUB)
is_mul, is_div = _applies(_kinds.Z3_OP_MUL), _applies(_kinds.Z3_OP_DIV)
is_idiv, is_mod = _applies(_kinds.Z3_OP_IDIV), _applies(_kinds.Z3_OP_MOD)
is_le, is_lt = _applies(_kinds.Z3_OP_LE), _applies(_kinds.Z3_OP_LT)
is_ge, is_gt = _applies(_kinds.Z3_OP_GE), _applies(_kinds.Z3_OP_GT)
is_to_real, is_to_int = _applies(_kinds.Z3_OP_TO_REAL), _applies(_kinds.Z3_OP_TO_INT)
is_is_int = _applies(_kinds.Z3_OP_IS_INT)
is_select, is_store = _applies(_kinds.Z3_OP_SELECT), _applies(_kinds.Z3_OP_STORE)
is_K = is_const_array = _applies(_kinds.Z3_OP_CONST_ARRAY)

is_as_array = is_default = is_map = _never
is_finite_domain = is_finite_domain_sort = is_finite_domain_value = _never
is_fp = is_fp_sort = is_fp_value = is_fprm = is_fprm_sort = is_fprm_value = _never
is_re = is_seq = is_string = is_string_value = _never
