"""Declaring data types."""
from __future__ import annotations

from ctypes import c_uint32

from ._native import OWN_SORT, Case, ConiferError, Definition, Field, encode, lib, local
from ._objects import Context, expect, spread
from ._terms import DatatypeSortRef, FuncDeclRef, SortRef, sort_numbered

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any, Iterable

__all__ = ["CreateDatatypes", "Datatype", "DatatypeSort", "DisjointSum", "EnumSort", "TupleSort"]


class Datatype:
    """A data type that is being declared. `create` gives its sort."""

    def __init__(self, name: str, ctx: Context | None = None) -> None:
        encode(name)
        self.name = name
        self.constructors: list[tuple[str, tuple[tuple[str, SortRef | Datatype], ...]]] = []

    def declare(self, name: str, *args: tuple[str, SortRef | Datatype]) -> None:
        """Adds a constructor, with a name and a sort for each field."""
        if not all(isinstance(field, (tuple, list)) and len(field) == 2 for field in args):
            raise ConiferError("each field is a pair of a name and a sort")
        self.constructors.append((name, args))

    def create(self) -> DatatypeSortRef:
        return CreateDatatypes(self)[0]

    def __repr__(self) -> str:
        return f"Datatype({self.name}, {self.constructors})"


def DatatypeSort(name: str, ctx: Context | None = None) -> Datatype:
    """As the sort of a field, it stands for the data type of this name that is being declared."""
    return Datatype(name)


def _field_sort(sort: object, group: list[Datatype]) -> int:
    if not isinstance(sort, Datatype):
        return expect(sort, SortRef, "a sort")._number
    names = [each.name for each in group]
    if not sort.constructors and sort.name in names:
        return OWN_SORT + names.index(sort.name)
    if sort not in group:
        raise ConiferError(f"the data type {sort.name} has to be created first, or in the same "
                           "call of CreateDatatypes")
    return OWN_SORT + group.index(sort)


def _definition(datatype: Datatype, group: list[Datatype]) -> Definition:
    """Z3 lets constructors share the name of a field, which then means the last. The others get
    their constructor's name added to it."""
    last_owners = {field: name for name, fields in datatype.constructors for field, _ in fields}
    cases = []
    for name, fields in datatype.constructors:
        own = [Field(encode(field if last_owners[field] == name else f"{field}!{name}"),
                     _field_sort(sort, group)) for field, sort in fields]
        cases.append(Case(encode(name), (Field * len(own))(*own), len(own)))
    return Definition(encode(datatype.name), (Case * len(cases))(*cases), len(cases))


def CreateDatatypes(*ds: Datatype | Iterable[Datatype]) -> tuple[DatatypeSortRef, ...]:
    """For data types that refer to each other."""
    group = [expect(each, Datatype, "a Datatype") for each in spread(ds)]
    definitions = (Definition * len(group))(*(_definition(each, group) for each in group))
    numbers = (c_uint32 * len(group))()
    local.builder.run(lib.conifer_datatypes, definitions, len(group), numbers)
    return tuple(map(sort_numbered, numbers))


def EnumSort(name: str, values: Iterable[str], ctx: Context | None = None
             ) -> tuple[DatatypeSortRef, list[Any]]:
    """The sort, and its members."""
    datatype = Datatype(name)
    for value in spread([values]):
        datatype.declare(value)
    sort = datatype.create()
    return sort, [DatatypeSortRef.constructor(sort, i)() for i in range(sort._size)]


def TupleSort(name: str, sorts: Iterable[SortRef], ctx: Context | None = None
              ) -> tuple[DatatypeSortRef, FuncDeclRef, list[FuncDeclRef]]:
    """The sort, its constructor and its selectors."""
    datatype = Datatype(name)
    fields = [(f"project{i}", sort) for i, sort in enumerate(spread([sorts]))]
    datatype.declare(name, *fields)
    sort = datatype.create()
    return sort, sort.constructor(0), [sort.accessor(0, i) for i in range(len(fields))]


def DisjointSum(name: str, sorts: Iterable[SortRef], ctx: Context | None = None
                ) -> tuple[DatatypeSortRef, list[tuple[FuncDeclRef, FuncDeclRef]]]:
    """The sort, and for each case its constructor and its selector."""
    datatype = Datatype(name)
    for i, sort in enumerate(spread([sorts])):
        datatype.declare(f"inject{i}", (f"project{i}", sort))
    made = datatype.create()
    return made, [(made.constructor(i), made.accessor(i, 0)) for i in range(made._size)]
