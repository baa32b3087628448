"""What sorts, terms and functions have in common, and the checks on arguments."""
from __future__ import annotations

from . import _native
from ._native import ConiferError

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any, Iterable, TypeVar
    Self = TypeVar("Self")
    Value = TypeVar("Value")

__all__ = ["AstRef", "AstVector", "Context", "Z3_get_ast_id", "main_ctx"]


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

    def _described(self) -> str:
        return type(self).__name__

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
    found = value._described() if isinstance(value, AstRef) else type(value).__name__
    raise ConiferError(f"expected {what}, not {found}")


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


def spread(arguments: Iterable[Any]) -> list[Any]:
    """The arguments, with the items of each list, set or generator in its place."""
    items: list[object] = []
    for argument in arguments:
        if isinstance(argument, (AstRef, str, bytes)) or not getattr(argument, "__iter__", None):
            items += [] if isinstance(argument, Context) else [argument]
        else:
            items += argument
    return items
