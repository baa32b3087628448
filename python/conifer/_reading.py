"""Reading SMT-LIB."""
from __future__ import annotations

import os
from ctypes import POINTER, byref, c_size_t

from ._native import ASSERTION, Binding, ConiferError, Native, Statement, decode, encode, lib
from ._objects import AstVector, Context, expect
from ._terms import DatatypeSortRef, ExprRef, FuncDeclRef, Node, SortRef, wrap

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Mapping

__all__ = ["parse_smt2_file", "parse_smt2_string"]


class Command:
    """An assertion or an objective. Only a soft assertion has a weight and a group."""

    def __init__(self, role: int, term: ExprRef, weight: ExprRef | None = None, group: str = ""):
        self.role, self.term, self.weight, self.group = role, term, weight, group


def read_file(path: str | os.PathLike[str]) -> str:
    if not isinstance(path, (str, os.PathLike)):
        raise ConiferError(f"expected the name of a file, not {type(path).__name__}")
    try:
        with open(path, encoding="utf-8-sig", errors="surrogateescape", newline="") as file:
            return file.read()
    except (OSError, ValueError) as fault:
        raise ConiferError(f"cannot read the script: {fault}") from None


def read(reader: Native, script: str | bytes, names: list[tuple[str, SortRef | Node]]
         ) -> list[Command]:
    bindings = [Binding(encode(name), 0, meaning._number) if isinstance(meaning, SortRef)
                else Binding(encode(name), meaning._handle, 0) for name, meaning in names]
    text = encode(decode(script) if isinstance(script, bytes) else script, "a script")
    found, count = POINTER(Statement)(), c_size_t()
    reader.run(lib.conifer_read, text, (Binding * len(bindings))(*bindings), len(bindings),
               byref(found), byref(count))
    return [Command(each.role, wrap(each.term), wrap(each.weight) if each.weight else None,
                    decode(each.group or b"")) for each in found[:count.value]]


def _symbols_of(sort: SortRef) -> list[tuple[str, SortRef | Node]]:
    if not isinstance(sort, DatatypeSortRef):
        return []
    symbols: list[FuncDeclRef] = []
    for index in range(sort._size):
        constructor = DatatypeSortRef.constructor(sort, index)
        symbols += [constructor, *(DatatypeSortRef.accessor(sort, index, field)
                                   for field in range(constructor.arity()))]
    return [(symbol.name(), symbol) for symbol in symbols]


def parse_smt2_string(s: str | bytes, sorts: Mapping[str, SortRef] | None = None,
                      decls: Mapping[str, FuncDeclRef | ExprRef] | None = None,
                      ctx: Context | None = None) -> AstVector:
    """The assertions of a script. It may use the given names without declaring them."""
    names: list[tuple[str, SortRef | Node]] = []
    for name, sort in expect(sorts or {}, dict, "a dict of sorts").items():
        names += [(name, expect(sort, SortRef, "a sort")), *_symbols_of(sort)]
    for name, symbol in expect(decls or {}, dict, "a dict of symbols").items():
        names.append((name, expect(symbol, Node, "a symbol")))
    return AstVector(each.term for each in read(Native(), s, names) if each.role == ASSERTION)


def parse_smt2_file(f: str | os.PathLike[str], sorts: Mapping[str, SortRef] | None = None,
                    decls: Mapping[str, FuncDeclRef | ExprRef] | None = None,
                    ctx: Context | None = None) -> AstVector:
    return parse_smt2_string(read_file(f), sorts, decls)
