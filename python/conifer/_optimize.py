"""Optima."""
from __future__ import annotations

from ctypes import byref

from . import _native
from ._build import Const, If, Sum, formulas
from ._models import ModelRef
from ._native import ConiferError, encode, lib, local
from ._objects import AstVector, Context
from ._reading import Command
from ._solver import CheckSatResult, Solver, unknown, unsat
from ._terms import INT, REAL, BoolRef, ExprRef, convert, number, to_term, wrap
from ._values import IntNumRef, RatNumRef

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

__all__ = ["Optimize", "OptimizeObjective"]


class OptimizeObjective:
    """What the last check has proved of one objective. As in Z3, a bound may hold the symbols `oo`
    and `epsilon`. After `sat` the two bounds are the same."""

    def __init__(self, owner: Optimize, key: Command | str, is_maximum: bool) -> None:
        self._owner, self._key, self._is_maximum = owner, key, is_maximum

    def _values(self, is_upper: bool) -> AstVector:
        if self._key not in self._owner._optima:
            raise ConiferError("the last check has given no bounds on this objective")
        return AstVector(self._owner._optima[self._key][is_upper])

    def _bound(self, is_upper: bool) -> Any:
        infinity, value, epsilon = self._values(is_upper)
        if infinity:
            return _times(int(infinity), Const("oo", value.sort()))
        if not epsilon:
            return value
        step = _times(int(epsilon), Const("epsilon", REAL))
        return step if isinstance(value, (IntNumRef, RatNumRef)) and not value else value + step

    def lower_values(self) -> AstVector:
        """The multiple of `oo`, the finite part, and the multiple of `epsilon`."""
        return self._values(False)

    def upper_values(self) -> AstVector:
        return self._values(True)

    def lower(self) -> Any:
        return self._bound(False)

    def upper(self) -> Any:
        return self._bound(True)

    def value(self) -> Any:
        return self._bound(self._is_maximum)

    def __str__(self) -> str:
        return str(self._key.term if isinstance(self._key, Command) else self._key)


def _times(sign: int, term: Any) -> Any:
    return term if sign > 0 else -1 * term


class Optimize(Solver):
    """A solver with objectives. `set(priority=...)` says how several combine: "lex", "box" or
    "pareto"."""

    def __init__(self, ctx: Context | None = None) -> None:
        super().__init__()

    def _forget_answer(self) -> None:
        super()._forget_answer()
        self._optima: dict[Command | str, list[list[ExprRef]]] = {}

    def _perform(self, command: Command) -> None:
        if command.role == _native.ASSERTION:
            return super()._perform(command)
        if command.weight is not None:
            self._native.run(lib.conifer_assert_soft, command.term._handle, command.weight._handle,
                             encode(command.group))
        else:
            is_maximum = command.role == _native.MAXIMIZE
            self._native.run(lib.conifer_maximize if is_maximum else lib.conifer_minimize,
                             command.term._handle)
        self._commands.append(command)

    def _optimise(self, role: int, arg: object) -> OptimizeObjective:
        term = to_term(arg)
        command = Command(role, convert(term, INT) if isinstance(term, BoolRef) else term)
        with self._turn:
            self._perform(command)
        return OptimizeObjective(self, command, role == _native.MAXIMIZE)

    def maximize(self, arg: object) -> OptimizeObjective:
        """Of a number, or of a bit-vector as unsigned."""
        return self._optimise(_native.MAXIMIZE, arg)

    def minimize(self, arg: object) -> OptimizeObjective:
        return self._optimise(_native.MINIMIZE, arg)

    def add_soft(self, arg: object, weight: object = "1", id: object = None) -> Any:
        """The weights of the false formulas with one `id` add up to an objective to minimise. For
        a list of formulas, it returns a list."""
        cost, group = convert(weight, REAL), "" if id is None else str(id)
        if not isinstance(cost, RatNumRef):
            raise ConiferError("a weight has to be a constant number")
        found = formulas([arg])
        with self._turn:
            for term in found:
                self._perform(Command(_native.SOFT, term,
                                      cost.numerator() if cost.is_int_value() else cost, group))
        objective = OptimizeObjective(self, group, False)
        return objective if isinstance(arg, (ExprRef, bool)) else [objective] * len(found)

    def _groups(self) -> dict[Command | str, list[Command]]:
        """The objectives, in the library's order."""
        groups: dict[Command | str, list[Command]] = {}
        for each in self._commands:
            if each.role != _native.ASSERTION:
                key: Command | str = each.group if each.role == _native.SOFT else each
                groups.setdefault(key, []).append(each)
        return groups

    def objectives(self) -> AstVector:
        """Each as a term to minimise."""
        def cost(each: Command) -> Any:
            if each.role == _native.SOFT:
                return If(each.term, 0, each.weight)
            return -to_term(each.term) if each.role == _native.MAXIMIZE else each.term
        return AstVector(Sum(map(cost, group)) for group in self._groups().values())

    def _ends(self, index: int) -> list[list[ExprRef]]:
        bounds, ends = (_native.Bound(), _native.Bound()), []
        self._native.run(lib.conifer_optimum, index, *map(byref, bounds))
        for is_upper, bound in enumerate(bounds):
            scoped = wrap(self._native.make(lib.conifer_optimum_term, index, is_upper))
            value = wrap(local.builder.make(lib.conifer_keep, scoped._handle))
            ends.append([number(bound.infinity, INT),
                         number(0, value.sort()) if bound.infinity else value,
                         number(bound.epsilon, INT)])
        return ends

    def _take_results(self, answer: CheckSatResult, assumptions: list[BoolRef]) -> None:
        super()._take_results(answer, assumptions)
        if answer != unsat:
            self._optima = {key: self._ends(index) for index, key in enumerate(self._groups())}
        if answer == unknown:
            try:
                self._model = ModelRef(self._native)
            except ConiferError:
                pass  # the search found no model before it was stopped

    def lower(self, obj: OptimizeObjective) -> Any:
        return obj.lower()

    def upper(self, obj: OptimizeObjective) -> Any:
        return obj.upper()

    def lower_values(self, obj: OptimizeObjective) -> AstVector:
        return obj.lower_values()

    def upper_values(self, obj: OptimizeObjective) -> AstVector:
        return obj.upper_values()

    def sexpr(self) -> str:
        return self.to_smt2()

    def __repr__(self) -> str:
        return self.sexpr()

    set_on_model = Solver._lacks
