"""Solvers, their answers and their statistics."""
from __future__ import annotations

import os
import threading
from ctypes import byref, c_char_p, c_uint64

from . import _native, _numerals, _options
from ._build import And, Bool, FreshBool, Implies, Not, formula, formulas
from ._models import ModelRef
from ._native import ConiferError, Native, decode, lib, queries
from ._objects import AstVector, Context, Shown, expect, main_ctx, spread
from ._reading import Command, read, read_file
from ._terms import BoolRef, apply, array, to_term

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any, Iterable, Iterator, NoReturn, TypeVar
    from ._evidence import Certificate
    Self = TypeVar("Self", bound="Solver")

__all__ = ["CheckSatResult", "SimpleSolver", "Solver", "SolverFor", "Statistics", "prove", "sat",
           "solve", "solve_using", "unknown", "unsat"]


class CheckSatResult:
    """`sat` counts as true and `unsat` as false."""

    def __init__(self, r: int) -> None:
        if not isinstance(r, int) or abs(r) > 1:
            raise ConiferError("an answer is 1 for sat, -1 for unsat or 0 for unknown")
        self.r = r

    def __eq__(self, other: object) -> bool:
        return isinstance(other, CheckSatResult) and self.r == other.r

    def __hash__(self) -> int:
        return self.r

    def __bool__(self) -> bool:
        if not self.r:
            raise ConiferError("the answer is unknown, which is neither true nor false")
        return self.r > 0

    def __repr__(self) -> str:
        return ("unknown", "sat", "unsat")[self.r]


sat, unsat, unknown = CheckSatResult(1), CheckSatResult(-1), CheckSatResult(0)
_ANSWERS = {_native.SAT: sat, _native.UNSAT: unsat, _native.UNKNOWN: unknown}


class Statistics:
    """Pairs of a name and a count, for the counts that are not 0."""

    def __init__(self, native: Native) -> None:
        expect(native, Native, "a solver's statistics()")
        self._counts: dict[str, int] = {}
        name, value, index = c_char_p(), c_uint64(), 0
        while lib.conifer_statistic(native.pointer, index, byref(name), byref(value)) == _native.OK:
            self._counts[decode(name.value or b"")] = value.value
            index += 1

    def keys(self) -> list[str]:
        return [name for name, count in self._counts.items() if count]

    def get_key_value(self, key: str) -> int:
        name = str(key).replace("_", "-").replace(" ", "-")
        if name not in self._counts:
            raise ConiferError(f"there is no statistic '{key}'")
        return self._counts[name]

    def __getattr__(self, name: str) -> int:
        if name.replace("_", "-") not in vars(self).get("_counts", ()):
            raise AttributeError(f"there is no statistic '{name}'")
        return self.get_key_value(name)

    def __len__(self) -> int:
        return len(self.keys())

    def __getitem__(self, idx: int | str) -> Any:
        if isinstance(idx, str):
            return self.get_key_value(idx)
        return self.keys()[idx], self._counts[self.keys()[idx]]

    def __repr__(self) -> str:
        width = max(map(len, self.keys()), default=0)
        return "(" + "\n ".join(f":{key:{width}} {self._counts[key]}" for key in self.keys()) + ")"


class _Turn:
    """Lets one thread at a time work on a solver, and makes no other wait."""

    def __init__(self) -> None:
        self._lock = threading.RLock()

    def __enter__(self) -> None:
        if not self._lock.acquire(blocking=False):
            raise ConiferError("another thread is using the solver")

    def __exit__(self, *exception: object) -> None:
        self._lock.release()


class Solver(Shown):
    """A stack of assertions. Any term works in any solver, and each may run in its own thread."""

    __reduce__ = _native.refuse_pickling

    def __init__(self, solver: None = None, ctx: Context | None = None, logFile: None = None):
        self.ctx = main_ctx()
        self._settings = dict(_options.defaults)
        self._turn = _Turn()
        self._is_checking = False
        self.reset()

    def reset(self) -> None:
        """Drops all assertions and levels. The options stay."""
        with self._turn:
            self._native = Native()
            _options.configure(self._native, self._settings.items())
            self._reader: Native | None = None
            self._commands: list[Command] = []
            self._trackers: list[BoolRef] = []
            self._levels: list[tuple[int, int]] = []
            self._assumed: list[BoolRef] = []
            self._forget_answer()

    def _forget_answer(self) -> None:
        self._model: ModelRef | None = None
        self._core: list[BoolRef] = []
        self._reason = "unknown"

    def set(self, *args: object, **keys: object) -> None:
        """Takes Z3's limits, such as `timeout` in milliseconds, and Conifer's own options."""
        with self._turn:
            for name, value in _options.named_settings(args, keys):
                _options.configure(self._native, [(name, value)])
                self._settings.pop(name, None)
                self._settings[name] = value

    def _perform(self, command: Command) -> None:
        if command.role != _native.ASSERTION:
            raise ConiferError("only an Optimize takes objectives")
        self._native.run(lib.conifer_assert, command.term._handle)
        self._commands.append(command)

    def add(self, *args: object) -> None:
        """Asserts formulas, or lists of them."""
        found = formulas(args)
        with self._turn:
            for term in found:
                self._perform(Command(_native.ASSERTION, term))

    append = insert = assert_exprs = add

    def __iadd__(self: Self, fml: object) -> Self:
        self.add(fml)
        return self

    def assert_and_track(self, a: object, p: BoolRef | str) -> None:
        """Asserts the formula, which an unsat core then calls by the Boolean variable."""
        tracker = Bool(p) if isinstance(p, str) else formula(p)
        if tracker._shape.kind != _native.SYMBOL:
            raise ConiferError("an assertion is tracked by a Boolean variable or a name")
        with self._turn:
            self.add(Implies(tracker, a))
            self._trackers.append(tracker)

    def assertions(self) -> AstVector:
        return AstVector(each.term for each in self._commands if each.role == _native.ASSERTION)

    def push(self) -> None:
        with self._turn:
            self._native.run(lib.conifer_push)
            self._levels.append((len(self._commands), len(self._trackers)))

    def pop(self, num: int = 1) -> None:
        with self._turn:
            if _numerals.natural(num, "the number of levels") > len(self._levels):
                raise ConiferError(f"cannot pop {num} of {len(self._levels)} levels")
            for _ in range(num):
                self._native.run(lib.conifer_pop)
                commands, trackers = self._levels.pop()
                del self._commands[commands:], self._trackers[trackers:]

    def num_scopes(self) -> int:
        return len(self._levels)

    def __enter__(self: Self) -> Self:
        self.push()
        return self

    def __exit__(self, *exception: object) -> None:
        self.pop()

    def _query(self, assumptions: list[BoolRef]) -> CheckSatResult:
        native = self._native
        return _ANSWERS[native.query(native.run, queries.conifer_check, *array(assumptions))]

    def _failed(self, assumptions: list[BoolRef]) -> list[BoolRef]:
        found = {*self._native.terms(lib.conifer_core)}
        return [each for each in assumptions if each._handle in found]

    def _minimal(self, core: list[BoolRef]) -> list[BoolRef]:
        needed: list[BoolRef] = []
        while core:
            last = core.pop()
            if self._query(needed + core) == unsat:
                core = self._failed(core)
            else:
                needed.insert(0, last)
        return needed

    def _take_results(self, answer: CheckSatResult, assumptions: list[BoolRef]) -> None:
        if answer == sat:
            self._model = ModelRef(self._native)
        elif answer == unknown:
            self._reason = self._native.text(lib.conifer_reason_unknown)
        else:
            self._core = self._failed(assumptions)
            if any(on and name.endswith("core.minimize") for name, on in self._settings.items()):
                self._core = self._minimal(self._core)

    def _check(self, assumptions: list[BoolRef]) -> CheckSatResult:
        self._forget_answer()
        self._is_interrupted, self._is_checking = False, True
        try:
            answer = self._query(assumptions)
            # An interrupt that came as the last query ended has stayed for this one.
            if (answer == unknown and not self._is_interrupted
                    and self._native.text(lib.conifer_reason_unknown) == "interrupted"):
                answer = self._query(assumptions)
        finally:
            self._is_checking = False
        self._take_results(answer, assumptions)
        return answer

    def check(self, *assumptions: object) -> CheckSatResult:
        """The assumptions hold for this query only. Other threads run meanwhile."""
        given = formulas(assumptions)
        with self._turn:
            self._assumed = given
            unique = list(dict.fromkeys(self._trackers + given))
            # The library assumes no quantifier, so such a formula is asserted under a variable.
            guards = {each: FreshBool() for each in given if each._shape.has_quantifier}
            if not guards:
                return self._check(unique)
            with self:
                self.add([Implies(guard, each) for each, guard in guards.items()])
                answer = self._check([guards.get(each, each) for each in unique])
            guarded = {guard: each for each, guard in guards.items()}
            self._core = [guarded.get(each, each) for each in self._core]
            return answer

    def interrupt(self) -> None:
        """From another thread: ends the query that is running, with `unknown`."""
        if self._is_checking:
            self._is_interrupted = True
            lib.conifer_interrupt(self._native.pointer)

    def model(self) -> ModelRef:
        if self._model is None:
            raise ConiferError("there is no model, as the last check did not give sat")
        return self._model

    def unsat_core(self) -> AstVector:
        """Assumptions and trackers that contradict the other assertions."""
        return AstVector(self._core)

    def reason_unknown(self) -> str:
        return self._reason

    def statistics(self) -> Statistics:
        with self._turn:
            return Statistics(self._native)

    def consequences(self, assumptions: Iterable[object], variables: Iterable[object]
                     ) -> tuple[CheckSatResult, list[BoolRef]]:
        """As in Z3: for each variable that has only one value, why that is so."""
        given = formulas([assumptions])
        answer = self.check(given)
        if answer != sat:
            return answer, []
        model, found = self.model(), []
        for variable in map(to_term, spread([variables])):
            value = model.eval(variable, model_completion=True)
            fact = apply("=", variable, value)
            if isinstance(variable, BoolRef):
                fact = variable if value else Not(variable)
            is_fixed = self.check(*given, Not(fact))
            answer = unknown if is_fixed == unknown else answer
            reasons = [each for each in self._core if not each.eq(Not(fact))]
            if is_fixed == unsat:
                found.append(Implies(reasons[0] if len(reasons) == 1 else And(reasons), fact))
        self._model = model
        return answer, found

    def certificate(self) -> Certificate:
        """Refutes the assertions, with the assumptions of the last check, in steps that a separate
        program can check. This is a query of its own."""
        from ._evidence import Certificate
        twin = self.translate()
        twin._native.run(lib.conifer_want_certificates, True)
        twin.add(self._trackers, self._assumed)
        answer = twin._query([])
        if answer == unknown or (answer == sat and len(twin._commands) == len(twin.assertions())):
            raise ConiferError(f"there is no certificate, as the answer is {answer}")
        return Certificate(*twin._native.two_texts(lib.conifer_certificate))

    def proof(self) -> NoReturn:
        raise ConiferError("Conifer has no proof terms; see certificate()")

    def from_string(self, s: str | bytes) -> None:
        """Adds what an SMT-LIB script asserts. It may use the names of earlier scripts."""
        with self._turn:
            self._reader = self._reader or Native()
            # Objectives come first, so that a solver which refuses them has not changed.
            for command in sorted(read(self._reader, s, []),
                                  key=lambda each: each.role == _native.ASSERTION):
                self._perform(command)

    def from_file(self, filename: str | os.PathLike[str]) -> None:
        self.from_string(read_file(filename))

    def sexpr(self) -> str:
        """The declarations and assertions in SMT-LIB."""
        twin = self.translate()
        twin.add(self._trackers)
        return twin._native.text(lib.conifer_script)

    def to_smt2(self) -> str:
        """A whole script."""
        return Solver.sexpr(self) + "(check-sat)\n"

    def translate(self: Self, target: Context | None = None) -> Self:
        """A solver with the same options and assertions, and no levels."""
        twin = object.__new__(type(self))
        with self._turn:
            vars(twin).update(vars(self), _settings=dict(self._settings), _turn=_Turn())
            twin.reset()
            for command in self._commands:
                twin._perform(command)
            twin._trackers += self._trackers
        return twin

    def __copy__(self: Self) -> Self:
        return self.translate()

    def __deepcopy__(self: Self, memo: object = None) -> Self:
        return self.translate()

    def __iter__(self) -> Iterator[Any]:
        return iter(self.assertions())

    def _lacks(self, *arguments: object, **keywords: object) -> NoReturn:
        raise ConiferError("Conifer does not show or steer the inside of its search")

    cube = cube_vars = units = non_units = trail = trail_levels = dimacs = param_descrs = _lacks
    congruence_explain = congruence_next = congruence_root = solve_for = _lacks
    set_initial_value = import_model_converter = _lacks


def SolverFor(logic: str, ctx: Context | None = None, logFile: None = None) -> Solver:
    """Conifer chooses its methods by the assertions, so the logic plays no part."""
    return Solver()


def SimpleSolver(ctx: Context | None = None, logFile: None = None) -> Solver:
    return Solver()


def _report(solver: Solver, args: object, keywords: dict[str, object], words: list[str]) -> None:
    """The words are for unsat, for unknown, and for what goes before a model."""
    shows = keywords.pop("show", False)
    solver.set(**keywords)
    solver.add(args)
    if shows:
        print(solver)
    answer = solver.check()
    print(words[2] + str(solver.model()) if answer == sat else words[answer == unknown])


def solve_using(s: Solver, *args: object, **keywords: object) -> None:
    if not isinstance(s, Solver):
        raise ConiferError(f"expected a solver, not {type(s).__name__}")
    _report(s, spread(args), keywords, ["no solution", "failed to solve", ""])


def solve(*args: object, **keywords: object) -> None:
    """Prints a model of the formulas, or that there is none."""
    solve_using(Solver(), *args, **keywords)


def prove(claim: object, show: bool = False, **keywords: object) -> None:
    """Prints that the claim is proved, or a counterexample."""
    _report(Solver(), Not(claim), {**keywords, "show": show},
            ["proved", "failed to prove", "counterexample\n"])
