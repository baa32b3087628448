"""Options of solvers and of printing, under Z3's names and under Conifer's."""
from __future__ import annotations

from . import _numerals
from ._native import ConiferError, Native, decode, encode, lib

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any, Iterable, Mapping, Sequence

__all__ = ["get_full_version", "get_param", "get_version", "get_version_string", "reset_params",
           "set_option", "set_param", "set_pp_option"]

_PRINTING: dict[str, int] = {
    "precision": 10, "rational_to_decimal": 0, "max_width": 60, "max_lines": 200,
    "max_args": 128, "max_depth": 20, "max_visited": 10000}
printing = dict(_PRINTING)
defaults: dict[str, object] = {}  # for each new solver

TICKS_PER_RLIMIT = 100
NO_LIMIT = 2 ** 32 - 1
_RENAMED = {"max_memory": "memory_limit", "memory_max_size": "memory_limit", "random_seed": "seed"}
# These only steer Z3, as do all names with a dot.
_IGNORED = """auto_config ctrl_c elim_01 ematching enable_sat html_mode logic macro_finder
    maxsat_engine mbqi model model_validate optsmt_engine phase_selection proof relevancy
    smtlib2_log solver2_timeout solver2_unknown trace unsat_core verbose warning
    well_sorted_check""".split()


def named_settings(arguments: Sequence[object], keywords: Mapping[str, object]
                   ) -> list[tuple[str, Any]]:
    """Of `name, value, ...` and of `name=value`. A name may be spelt as in SMT-LIB."""
    if len(arguments) % 2:
        raise ConiferError("expected a value after each name of an option")
    pairs = [*zip(arguments[::2], arguments[1::2]), *keywords.items()]
    return [(decode(encode(name)).lstrip(":").replace("-", "_").lower(), value)
            for name, value in pairs]


def _own_option(name: str, value: object) -> tuple[str, object] | None:
    module, _, plain = name.rpartition(".")
    plain = plain if module in ("", "smt", "opt", "solver") else ""
    if plain in ("timeout", "rlimit"):
        limit = -(-_numerals.exactly(value) // 1)
        if limit < 0:
            raise ConiferError(f"'{name}' cannot be negative")
        limit = 0 if limit >= NO_LIMIT else limit
        if plain == "rlimit":
            return "tick_limit", limit * TICKS_PER_RLIMIT
        return "time_limit", f"{limit / 1000:.3f}"
    if plain in _RENAMED or plain in ("priority", "threads"):
        return _RENAMED.get(plain, plain), value
    return None if module or name in _IGNORED else (name, value)


def configure(native: Native, settings: Iterable[tuple[str, object]]) -> None:
    for name, value in filter(None, (_own_option(*setting) for setting in settings)):
        text = str(value).lower() if isinstance(value, bool) else str(value)
        native.run(lib.conifer_set_option, encode(name.replace("_", "-")), encode(text, "a value"))


def new_native(settings: Mapping[str, object]) -> Native:
    native = Native()
    configure(native, [*defaults.items(), *named_settings((), settings)])
    return native


def set_param(*args: object, **kws: object) -> None:
    """Sets options of printing, and those of the solvers that are made from now on."""
    for name, value in named_settings(args, kws):
        name = {"pp.decimal": "rational_to_decimal", "pp.decimal_precision": "precision"
                }.get(name, name)
        if name in printing:
            printing[name] = _numerals.natural(value, f"'{name}'", 2 ** 63)
        else:
            configure(Native(), [(name, value)])
            defaults[name] = value


set_option = set_pp_option = set_param


def get_param(name: str) -> str:
    """What `set_param` has given it."""
    (key, _), = named_settings((name, None), {})
    if key not in printing and key not in defaults:
        raise ConiferError(f"'{name}' has not been set")
    value = printing[key] if key in printing else defaults[key]
    return str(value).lower() if isinstance(value, bool) else str(value)


def reset_params() -> None:
    defaults.clear()
    printing.update(_PRINTING)


def get_version_string() -> str:
    return decode(lib.conifer_version())


def get_full_version() -> str:
    return "Conifer " + get_version_string()


def get_version() -> tuple[int, ...]:
    return (*map(int, get_version_string().split(".")), 0)
