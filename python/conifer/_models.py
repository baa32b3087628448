"""Models, and the tables of functions."""
from __future__ import annotations

from . import _native
from ._native import ConiferError, lib, local
from ._objects import AstVector, Context, Shown, expect
from ._quantifiers import bound_variable
from ._terms import ExprRef, FuncDeclRef, SortRef, array, build, build_all, to_term, wrap_function

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any, Iterator

__all__ = ["FuncEntry", "FuncInterp", "ModelRef"]


class FuncEntry:
    """A row of a function's table."""

    def __init__(self, row: list[ExprRef]) -> None:
        self._row = row

    def num_args(self) -> int:
        return len(self._row) - 1

    def arg_value(self, idx: int) -> Any:
        return self._row[:-1][idx]

    def value(self) -> Any:
        return self._row[-1]

    def as_list(self) -> list[Any]:
        return list(self._row)

    def __repr__(self) -> str:
        return repr(self._row)


class FuncInterp(Shown):
    """What a model makes of a function: a table, and a value for everywhere else, in which Var(0)
    is the first parameter."""

    def __init__(self, arity: int, values: list[ExprRef]) -> None:
        self._arity = arity
        self._otherwise = values.pop()
        self._rows = [values[i:i + arity + 1] for i in range(0, len(values), arity + 1)]

    def arity(self) -> int:
        return self._arity

    def num_entries(self) -> int:
        return len(self._rows)

    def entry(self, idx: int) -> FuncEntry:
        return FuncEntry(self._rows[idx])

    def else_value(self) -> Any:
        return self._otherwise

    def as_list(self) -> list[Any]:
        return [*(list(row) for row in self._rows), self._otherwise]


class ModelRef(Shown):
    """Values that satisfy a query. It stays as it is, whatever becomes of the solver."""

    __reduce__ = _native.refuse_pickling
    _pointer: int | None = None
    _symbols: dict[FuncDeclRef, None] | None = None

    def __init__(self, source: _native.Native) -> None:
        self._pointer = expect(source, _native.Native, "a solver's model()").make(
            lib.conifer_get_model)

    def __del__(self, free: Any = lib.conifer_model_free) -> None:
        free(self.__dict__.pop("_pointer", None))

    def _declared(self) -> dict[FuncDeclRef, None]:
        if self._symbols is None:
            found = local.builder.terms(lib.conifer_model_symbols, self._pointer)
            self._symbols = dict.fromkeys(map(wrap_function, found))
        return self._symbols

    def eval(self, t: object, model_completion: bool = False) -> Any:
        """A symbol that the query did not have stays in the result, unless it is completed."""
        term = to_term(t)
        return build(lib.conifer_evaluate, self._pointer, term._handle, bool(model_completion))

    evaluate = eval

    def decls(self) -> list[FuncDeclRef]:
        return list(self._declared())

    def get_interp(self, decl: FuncDeclRef | ExprRef) -> Any:
        """A value or a `FuncInterp`; None if the query did not have the symbol."""
        if isinstance(decl, ExprRef) and decl._shape.kind != _native.SYMBOL:
            raise ConiferError("a model is indexed by symbols; eval() takes any term")
        if isinstance(decl, ExprRef):
            value = self.eval(decl)
            return None if value.eq(decl) else value
        if expect(decl, FuncDeclRef, "a symbol, a sort or an index") not in self._declared():
            return None
        if not decl.arity():
            return self.eval(decl())
        variables = [bound_variable(i, decl.domain(i)) for i in range(decl.arity())]
        return FuncInterp(decl.arity(), build_all(lib.conifer_model_table, self._pointer,
                                                  decl._handle, array(variables)[0]))

    def _members(self) -> list[Any]:
        members = build_all(lib.conifer_model_members, self._pointer)
        return sorted(members, key=lambda member: int(member._text))

    def sorts(self) -> list[SortRef]:
        """The declared sorts of which it has members."""
        return list(dict.fromkeys(member.sort() for member in self._members()))

    def num_sorts(self) -> int:
        return len(self.sorts())

    def get_sort(self, idx: int) -> SortRef:
        return self.sorts()[idx]

    def get_universe(self, s: SortRef) -> AstVector | None:
        return AstVector(member for member in self._members() if member.sort() is s) or None

    def __len__(self) -> int:
        return len(self._declared())

    def __iter__(self) -> Iterator[FuncDeclRef]:
        return iter(self._declared())

    def __contains__(self, symbol: object) -> bool:
        return isinstance(symbol, (ExprRef, FuncDeclRef)) and self.get_interp(symbol) is not None

    def __getitem__(self, idx: int | ExprRef | FuncDeclRef | SortRef) -> Any:
        if isinstance(idx, int):
            return self.decls()[idx]
        return self.get_universe(idx) if isinstance(idx, SortRef) else self.get_interp(idx)

    def sexpr(self) -> str:
        lines = local.builder.text(lib.conifer_model_text, self._pointer).split("\n  (define-fun")
        return "\n(define-fun".join(lines)[2:-2]

    def translate(self, target: Context) -> ModelRef:
        return self

    def __copy__(self) -> ModelRef:
        return self

    def __deepcopy__(self, memo: object = None) -> ModelRef:
        return self

    def _repr_latex_(self) -> str:
        from ._latex import latex_of_model
        return f"$\\displaystyle {latex_of_model(self)}$"
