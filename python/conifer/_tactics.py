"""Z3's tactics, as far as they have a meaning here: each gives a solver, and some apply."""
from __future__ import annotations

from ._build import And, Or, formulas
from ._models import ModelRef
from ._native import SYMBOL, ConiferError, decode, encode
from ._objects import AstVector, Context, Shown, expect, spread
from ._options import named_settings
from ._regions import conjuncts, eliminate
from ._rewriting import get_vars, simplify, substitute
from ._solver import Solver, sat
from ._terms import BoolRef, ExprRef

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any, Callable, Iterable

__all__ = ["AndThen", "ApplyResult", "Goal", "OrElse", "ParAndThen", "ParOr", "ParThen", "Repeat",
           "Tactic", "Then", "TryFor", "With", "describe_tactics", "tactics"]


class Goal(AstVector):
    """Formulas that hold together."""

    def __init__(self, models: bool = True, unsat_cores: bool = False, proofs: bool = False,
                 ctx: Context | None = None) -> None:
        super().__init__()
        self._source: Goal = self  # what the first tactic was applied to

    def add(self, *args: object) -> None:
        pending = formulas(args)[::-1]
        while pending:
            part = pending.pop()
            if part._head() in ("and", "true"):
                pending += conjuncts(part)[::-1]
            else:
                super().append(part)

    def append(self, *args: object) -> None:
        self.add(*args)

    assert_exprs = add

    def size(self) -> int:
        return len(self)

    def get(self, i: int) -> Any:
        return self[i]

    def inconsistent(self) -> bool:
        return any(part._head() == "false" for part in self)

    def as_expr(self) -> Any:
        return self[0] if len(self) == 1 else And(self)

    def simplify(self, *arguments: object, **keywords: object) -> Goal:
        return _goal(simplify(self.as_expr(), *arguments, **keywords))

    def convert_model(self, model: ModelRef) -> ModelRef:
        """A model of the goal that this one came from, which agrees on this one's variables."""
        solver, values = Solver(), expect(model, ModelRef, "a model")
        solver.add(self._source, [variable == values.eval(variable, model_completion=True)
                                  for variable in get_vars(self.as_expr())])
        if solver.check() != sat:
            raise ConiferError("the model could not be extended to the first goal")
        return solver.model()


def _goal(*args: object) -> Goal:
    goal = Goal()
    goal.add(*args)
    return goal


class ApplyResult(Shown, list):  # type: ignore[type-arg]
    """Goals, of which one has to hold."""

    def as_expr(self) -> Any:
        return self[0].as_expr() if len(self) == 1 else Or([goal.as_expr() for goal in self])


class _Failure(ConiferError):
    """A tactic does not apply, so `OrElse` may try the next."""


def _split_clause(goal: Goal, options: dict[str, object]) -> list[Goal]:
    for i, part in enumerate(goal):
        if part._head() == "or":
            return [_goal(goal[:i], case, goal[i + 1:]) for case in part.children()]
    raise _Failure("split-clause: the goal has no clause")


def _solution(part: BoolRef) -> tuple[ExprRef, ExprRef] | None:
    """A variable that is alone on one side of the equation, and the other side."""
    sides = part.children() if part._head() == "=" else []
    return next(((left, right) for left, right in zip(sides, sides[::-1])
                 if left._shape.kind == SYMBOL and left not in set(get_vars(right))), None)


def _solve_equations(goal: Goal, options: dict[str, object]) -> list[Goal]:
    while solution := next(filter(None, map(_solution, goal)), None):
        goal = _goal(simplify(substitute(goal.as_expr(), solution)))
    return [goal]


def _fail(goal: Goal, options: dict[str, object]) -> list[Goal]:
    raise _Failure("the tactic fail has failed")


_STEPS: dict[str, tuple[Callable[[Goal, dict[str, object]], list[Goal]], str]] = {
    "simplify": (lambda goal, options: [goal.simplify(**options)], "apply local rules"),
    "solve-eqs": (_solve_equations, "replace each variable that an equation defines"),
    "split-clause": (_split_clause, "make a goal for each case of the first clause"),
    "skip": (lambda goal, options: [goal], "do nothing"),
    "fail": (_fail, "fail"),
    **dict.fromkeys(("qe", "qe2", "qe_rec", "qe-light"), (
        lambda goal, options: [_goal(eliminate(goal))], "eliminate all quantifiers"))}


def tactics(ctx: Context | None = None) -> list[str]:
    """Those that can be applied to a goal."""
    return list(_STEPS)


def describe_tactics() -> None:
    for name, (_, meaning) in _STEPS.items():
        print(f"{name} : {meaning}")


class Tactic:
    """Whatever its name, its `solver()` is Conifer's one solver, which chooses its own methods."""

    def __init__(self, tactic: str | Tactic, ctx: Context | None = None) -> None:
        self._step: Callable[[Goal, dict[str, object]], list[Goal]]
        self._limits: dict[str, object] = {}
        if isinstance(tactic, Tactic):
            self._step, self._limits = tactic._step, dict(tactic._limits)
            return
        name = decode(encode(tactic, "the name of a tactic"))

        def lacks(goal: Goal, options: dict[str, object]) -> list[Goal]:
            raise ConiferError(f"Conifer cannot apply the tactic '{name}', only "
                               + ", ".join(_STEPS))
        self._step = _STEPS[name][0] if name in _STEPS else lacks

    def solver(self, logFile: None = None) -> Solver:
        solver = Solver()
        solver.set(**self._limits)
        return solver

    def apply(self, goal: Goal | BoolRef, *arguments: object, **keywords: object) -> ApplyResult:
        """A goal that is plainly false is left out, unless all are."""
        source = goal._source if isinstance(goal, Goal) else _goal(goal)
        results = self._step(_goal(goal), dict(named_settings(arguments, keywords)))
        for result in results:
            result._source = source
        return ApplyResult([each for each in results if not each.inconsistent()] or results[:1])

    __call__ = apply


def combined(parts: list[Tactic], step: Callable[[Goal, dict[str, object]], list[Goal]]) -> Tactic:
    tactic = Tactic("skip")
    tactic._step = step
    tactic._limits = parts[0]._limits if len(parts) == 1 else {}
    return tactic


def _tactics(ts: Iterable[object]) -> list[Tactic]:
    parts = [Tactic(each) for each in spread(ts)]
    if not parts:
        raise ConiferError("expected a tactic")
    return parts


def Then(*ts: Tactic | str, ctx: Context | None = None) -> Tactic:
    parts = _tactics(ts)

    def step(goal: Goal, options: dict[str, object]) -> list[Goal]:
        goals = [goal]
        for part in parts:
            goals = [result for each in goals for result in part._step(each, options)]
        return goals
    return combined(parts, step)


def OrElse(*ts: Tactic | str, ctx: Context | None = None) -> Tactic:
    parts = _tactics(ts)

    def step(goal: Goal, options: dict[str, object]) -> list[Goal]:
        for part in parts[:-1]:
            try:
                return part._step(goal, options)
            except _Failure:
                continue
        return parts[-1]._step(goal, options)
    return combined(parts, step)


AndThen = ParThen = ParAndThen = Then
ParOr = OrElse


def Repeat(t: Tactic | str, max: int = 4294967295, ctx: Context | None = None) -> Tactic:
    """Applies it again to each goal that it has changed, at most `max` more times."""
    part = Tactic(t)

    def step(goal: Goal, options: dict[str, object]) -> list[Goal]:
        done, pending = [], [(goal, 0)]
        while pending:
            goal, rounds = pending.pop()
            results = part._step(goal, options)
            is_same = len(results) == 1 and results[0].as_expr().eq(goal.as_expr())
            if is_same or rounds >= max:
                done += results
            else:
                pending += [(each, rounds + 1) for each in reversed(results)]
        return done
    return combined([part], step)


def With(t: Tactic | str, *args: object, **keys: object) -> Tactic:
    part, settings = Tactic(t), dict(named_settings(args, keys))
    return combined([part], lambda goal, options: part._step(goal, {**options, **settings}))


def TryFor(t: Tactic | str, ms: int, ctx: Context | None = None) -> Tactic:
    """Its solver has this timeout."""
    tactic = Tactic(t)
    tactic._limits["timeout"] = ms
    return tactic
