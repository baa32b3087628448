"""Measures of a goal, and the tactics that depend on one."""
from __future__ import annotations

import operator

from ._native import ConiferError
from ._objects import Context
from ._rewriting import get_vars
from ._tactics import Goal, Tactic, combined
from ._terms import ArithRef, BitVecRef, BoolRef, ExprRef

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any, Callable

__all__ = ["Cond", "FailIf", "Probe", "When", "describe_probes", "is_probe", "probes"]


def _count(goal: Goal, cls: type[ExprRef]) -> int:
    return sum(isinstance(variable, cls) for variable in get_vars(goal.as_expr()))


_MEASURES: dict[str, tuple[Callable[[Goal], float], str]] = {
    "size": (len, "the number of formulas"),
    "num-consts": (lambda goal: _count(goal, ExprRef) - _count(goal, BoolRef),
                   "the number of variables that are not Boolean"),
    "num-bool-consts": (lambda goal: _count(goal, BoolRef), "the number of Boolean variables"),
    "num-arith-consts": (lambda goal: _count(goal, ArithRef), "the number of numeric variables"),
    "num-bv-consts": (lambda goal: _count(goal, BitVecRef), "the number of bit-vector variables"),
    "has-quantifiers": (lambda goal: bool(goal.as_expr()._shape.has_quantifier),
                        "whether there is a quantifier")}


def probes(ctx: Context | None = None) -> list[str]:
    return list(_MEASURES)


def describe_probes() -> None:
    for name, (_, meaning) in _MEASURES.items():
        print(f"{name} : {meaning}")


def _comparison(holds: Callable[[float, float], bool]) -> Callable[[Any, Any], Any]:
    def method(self: Probe, other: Probe | float) -> Probe:
        result, bound = Probe(0), Probe(other)
        result._measure = lambda goal: holds(self(goal), bound(goal))
        return result
    return method


class Probe:
    """By its name, or a constant. Comparing two gives one that is 0 or 1."""

    def __init__(self, probe: Probe | str | float, ctx: Context | None = None) -> None:
        self._measure: Callable[[Goal], float]
        if isinstance(probe, Probe):
            self._measure = probe._measure
        elif isinstance(probe, (int, float)):
            constant = probe
            self._measure = lambda goal: constant
        elif isinstance(probe, str) and probe in _MEASURES:
            self._measure = _MEASURES[probe][0]
        else:
            raise ConiferError(f"Conifer has no probe {probe!r}, only {', '.join(_MEASURES)}")

    def __call__(self, goal: Goal | BoolRef) -> float:
        whole = Goal()
        whole.add(goal)
        return float(self._measure(whole))

    __lt__, __le__ = _comparison(operator.lt), _comparison(operator.le)
    __gt__, __ge__ = _comparison(operator.gt), _comparison(operator.ge)
    __eq__, __ne__ = _comparison(operator.eq), _comparison(operator.ne)


def is_probe(p: object) -> bool:
    return isinstance(p, Probe)


def Cond(p: Probe | str, t1: Tactic | str, t2: Tactic | str, ctx: Context | None = None) -> Tactic:
    test, cases = Probe(p), [Tactic(t2), Tactic(t1)]
    return combined(cases, lambda goal, options: cases[bool(test(goal))]._step(goal, options))


def When(p: Probe | str, t: Tactic | str, ctx: Context | None = None) -> Tactic:
    return Cond(p, t, "skip")


def FailIf(p: Probe | str, ctx: Context | None = None) -> Tactic:
    return Cond(p, "fail", "skip")
