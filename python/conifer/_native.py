"""The calls of conifer.h, and the solver that each thread builds its terms with."""
from __future__ import annotations

import ctypes
import os
import threading
from ctypes import (POINTER, Structure, byref, c_bool, c_char_p, c_double, c_int, c_size_t, c_uint,
                    c_uint32, c_uint64, c_void_p)
from types import MethodType

TYPE_CHECKING = False  # importing `typing` would take as long as all the rest
if TYPE_CHECKING:
    from typing import Any, Iterator, NoReturn, Sequence

FOLDER = os.path.dirname(os.path.abspath(__file__))
ERROR, OK, UNKNOWN, SAT, UNSAT = -1, 0, 1, 10, 20
NO_SORT = 0xFFFFFFFF
OWN_SORT = 0x80000000
EXISTS, FORALL = range(2)
(NUMBER, SYMBOL, CONSTRUCTOR, SELECTOR, TESTER, CALL, OPERATION, EXISTENTIAL, UNIVERSAL,
 ATTRIBUTE) = range(10)
BASIC_SORT, WORD_SORT, ARRAY_SORT, DECLARED_SORT, DATATYPE_SORT, FUNCTION_SORT = range(6)
ASSERTION, MINIMIZE, MAXIMIZE, SOFT = range(4)
EXPAND, POWERS, LEFT_SIDE = 1, 2, 4


class ConiferError(Exception):
    """Every misuse, and everything that Conifer lacks."""

    __module__ = "conifer"

    @property
    def value(self) -> str:
        return str(self)


class Shape(Structure):
    _fields_ = [("kind", c_int), ("op", c_int), ("sort", c_uint32), ("id", c_uint32),
                ("parts", c_uint32), ("indices", c_uint32), ("attributes", c_uint32),
                ("has_quantifier", c_bool), ("text", c_char_p)]


class SortShape(Structure):
    _fields_ = [("kind", c_int), ("size", c_uint32), ("name", c_char_p), ("text", c_char_p),
                ("parts", POINTER(c_uint32)), ("count", c_size_t)]


class Field(Structure):
    _fields_ = [("name", c_char_p), ("sort", c_uint32)]


class Case(Structure):
    _fields_ = [("name", c_char_p), ("fields", POINTER(Field)), ("count", c_size_t)]


class Definition(Structure):
    _fields_ = [("name", c_char_p), ("cases", POINTER(Case)), ("count", c_size_t)]


class Binding(Structure):
    _fields_ = [("name", c_char_p), ("symbol", c_uint64), ("sort", c_uint32)]


class Statement(Structure):
    _fields_ = [("role", c_int), ("term", c_uint64), ("weight", c_uint64), ("group", c_char_p)]


class Bound(Structure):
    _fields_ = [("infinity", c_int), ("epsilon", c_int), ("value", c_char_p),
                ("approximation", c_double)]


# A letter for each result and parameter: term, sort, status or enumeration, pointer, text, size,
# flag, unsigned, nothing. The solver, which comes first in most calls, is one of the pointers.
_TYPES = {"t": c_uint64, "s": c_uint32, "i": c_int, "p": c_void_p, "x": c_char_p, "n": c_size_t,
          "b": c_bool, "u": c_uint, "-": None}
_SHORT = """version x  new p  new_sharing pp  error xp  set_option ipxx  interrupt -p  set_poll ippp
    statistic ipnpp  bit_vector_sort spu  array_sort spss  declared_sort spx  datatypes ippnp
    constructor tpsn  tester tpsn  selector tpsnn  inspect_sort ipsp  keep tpt  release ipt
    number_of tpxs  constant_array tpst  symbol tpxpns  call tptpn  apply tpipn  apply2 tpitt
    recursive_function tpxpns  define iptpnt  attribute tpxpn  quantify tpipntpn  substitute tptppn
    inspect iptp  part tptn  operator_name xi  instantiate iptpnpp  symbols iptpp  term_smtlib xpt
    assert ipt  push ip  pop ip  reason_unknown xp  number_bounds iptupp  core ippp  get_model pp
    model_free -p  model_symbols ipppp  model_table ipptppp  model_members ipppp  model_text xpp
    script xp  minimize ipt  maximize ipt  assert_soft ipttx  optimum ipnpp  optimum_term tpnb
    want_certificates ipb  certificate ippp  free -p  simplify tptu  evaluate tpptb
    read ipxpnpp  fresh_symbol tpxpns"""
_QUERIES = "check ippn  consequences ippnp  eliminate ipipntp  plot xpt"


def _declare(library: ctypes.CDLL, table: str) -> Any:
    words = table.split()
    for name, letters in zip(words[::2], words[1::2]):
        function = getattr(library, "conifer_" + name)
        function.restype, *parameters = (_TYPES[letter] for letter in letters)
        function.argtypes = parameters
    return library


_PATH = os.path.join(FOLDER, "libconifer.so")
try:
    # Only the second lets go of the interpreter's lock.
    lib = _declare(ctypes.PyDLL(_PATH), _SHORT)
    queries = _declare(ctypes.CDLL(_PATH), _QUERIES)
except OSError as fault:
    raise ImportError(f"Conifer's library cannot be loaded: {fault}. In a checkout, run `make` and "
                      "put build/python on the path.") from None

# It owns the terms for as long as the process lasts.
ROOT: int = lib.conifer_new()
OPERATOR_NAMES: list[str] = []
while _name := lib.conifer_operator_name(len(OPERATOR_NAMES)):
    OPERATOR_NAMES.append("neg" if _name == b"-" and "-" in OPERATOR_NAMES else _name.decode())
OPERATORS = {name: number for number, name in enumerate(OPERATOR_NAMES)}
_Poll = ctypes.CFUNCTYPE(c_bool, c_void_p)


def encode(text: object, what: str = "a name") -> bytes:
    if not isinstance(text, str):
        raise ConiferError(f"expected {what}, not {type(text).__name__}")
    if "\0" in text:
        raise ConiferError(f"{what} cannot hold a null character")
    try:
        return text.encode(errors="surrogateescape")
    except UnicodeError:
        raise ConiferError(f"{what} has to be valid Unicode") from None


def decode(text: bytes) -> str:
    return text.decode(errors="surrogateescape")


def handles(items: Sequence[int]) -> tuple[Any, int]:
    """The two arguments for an array of terms."""
    return (c_uint64 * len(items))(*items), len(items)


def refuse_pickling(self: object) -> NoReturn:
    raise ConiferError(f"a {type(self).__name__} cannot be pickled; pass its sexpr() instead")


def _catch_signals(caught: list[BaseException]) -> Iterator[bool]:
    """Python runs its signal handlers as this resumes, and so inside the `try`. In a function
    that C calls they could raise before any `try` begins, and the exception would be lost."""
    try:
        while True:
            yield False
    except GeneratorExit:
        return
    except BaseException as exception:
        caught.append(exception)
    while True:
        yield True


class Native:
    """One conifer_solver, which shares its terms with all others."""

    __reduce__ = refuse_pickling

    def __init__(self) -> None:
        self.pointer: int = lib.conifer_new_sharing(ROOT)

    def __del__(self, free: Any = lib.conifer_free) -> None:
        free(self.__dict__.pop("pointer", None))

    def fail(self) -> NoReturn:
        raise ConiferError(lib.conifer_error(self.pointer).decode(errors="replace"))

    def run(self, function: Any, *arguments: object) -> int:
        """For a call that gives a status."""
        status: int = function(self.pointer, *arguments)
        return self.fail() if status == ERROR else status

    def make(self, function: Any, *arguments: object) -> int:
        """For a call that gives a term or a pointer."""
        made: int | None = function(self.pointer, *arguments)
        return made or self.fail()

    def sort(self, function: Any, *arguments: object) -> int:
        number: int = function(self.pointer, *arguments)
        return self.fail() if number == NO_SORT else number

    def text(self, function: Any, *arguments: object) -> str:
        reply = function(self.pointer, *arguments)
        return self.fail() if reply is None else decode(reply)

    def two_texts(self, function: Any, *arguments: object) -> tuple[str, str]:
        first, second = c_char_p(), c_char_p()
        self.run(function, *arguments, byref(first), byref(second))
        return decode(first.value or b""), decode(second.value or b"")

    def terms(self, function: Any, *arguments: object) -> list[int]:
        array, count = POINTER(c_uint64)(), c_size_t()
        self.run(function, *arguments, byref(array), byref(count))
        return list(array[:count.value])

    def query(self, how: Any, function: Any, *arguments: object) -> Any:
        """Calls `how(function, *arguments)`, which an exception from a signal handler ends."""
        if threading.current_thread() is not threading.main_thread():
            return how(function, *arguments)
        caught: list[BaseException] = []
        catcher = _catch_signals(caught)
        next(catcher)
        # The callback's argument goes to `next` as its default, so no frame of Python comes first.
        poll = _Poll(MethodType(next, catcher))
        self.run(lib.conifer_set_poll, poll, None)
        try:
            return how(function, *arguments)
        finally:
            lib.conifer_set_poll(self.pointer, None, None)
            if caught:
                raise caught.pop() from None


class _Local(threading.local):
    def __init__(self) -> None:
        self.builder = Native()


local = _Local()
