"""Terms, models and lists as the Python that would build them, laid out as Z3's module does."""
from __future__ import annotations

from . import _native, _numerals
from ._models import FuncInterp, ModelRef
from ._options import printing
from ._quantifiers import PatternRef, QuantifierRef
from ._solver import Solver
from ._terms import ArraySortRef, BitVecSortRef, ExprRef, FuncDeclRef, SortRef, sort_numbered
from ._values import AlgebraicNumRef, RatNumRef

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any, Callable, Iterable, Iterator

MOST_DEPTH = 100  # whatever the options say, as this file recurses
COMPARISON, SUM, PRODUCT, SIGN, POWER, ATOM = 1, 6, 7, 8, 9, 10
INFIX = {"=": (" ==", COMPARISON), "distinct": (" !=", COMPARISON), "<=": (" <=", COMPARISON),
         "<": (" <", COMPARISON), ">=": (" >=", COMPARISON), ">": (" >", COMPARISON),
         "bvsle": (" <=", COMPARISON), "bvslt": (" <", COMPARISON), "bvsge": (" >=", COMPARISON),
         "bvsgt": (" >", COMPARISON), "bvor": (" |", 2), "bvxor": (" ^", 3), "bvand": (" &", 4),
         "bvshl": (" <<", 5), "bvashr": (" >>", 5), "+": (" +", SUM), "-": (" -", SUM),
         "bvadd": (" +", SUM), "bvsub": (" -", SUM), "*": ("*", PRODUCT), "/": ("/", PRODUCT),
         "div": ("/", PRODUCT), "mod": ("%", PRODUCT), "bvmul": ("*", PRODUCT),
         "bvsdiv": ("/", PRODUCT), "bvsmod": ("%", PRODUCT), "^": ("**", POWER),
         "**": ("**", POWER)}
ASSOCIATIVE = {"+", "*", "bvadd", "bvmul", "bvand", "bvor", "bvxor"}
SIGNS = {"neg": "-", "bvneg": "-", "bvnot": "~"}
NAMES = {"true": "True", "false": "False", "not": "Not", "and": "And", "or": "Or", "=>": "Implies",
         "xor": "Xor", "ite": "If", "distinct": "Distinct", "abs": "Abs", "to_real": "ToReal",
         "to_int": "ToInt", "is_int": "IsInt", "store": "Store", "const": "K", "bvudiv": "UDiv",
         "bvurem": "URem", "bvsrem": "SRem", "bvlshr": "LShR", "bvule": "ULE", "bvult": "ULT",
         "bvuge": "UGE", "bvugt": "UGT", "concat": "Concat", "extract": "Extract",
         "zero_extend": "ZeroExt", "sign_extend": "SignExt", "repeat": "RepeatBitVec",
         "rotate_left": "RotateLeft", "rotate_right": "RotateRight", "ubv_to_int": "BV2Int",
         "sbv_to_int": "BV2Int", "int_to_bv": "Int2BV", "bvredand": "BVRedAnd",
         "bvredor": "BVRedOr", "bvnand": "BvNand", "bvnor": "BvNor", "bvxnor": "BvXnor"}
INDEX_LAST = {"rotate_left", "rotate_right", "int_to_bv"}


class Box:
    """Items between an opening and a closing. If they do not fit in the line, each gets its own."""

    def __init__(self, opening: str, items: list[Box | str], separator: str, closing: str) -> None:
        self.opening, self.items, self.separator, self.closing = opening, items, separator, closing
        self.gap = separator + " " * (separator[:1] in (",", " "))
        self.width: int = len(opening + closing) + len(self.gap) * max(len(items) - 1, 0) + sum(
            len(item) if isinstance(item, str) else item.width for item in items)


def lay_out(box: Box | str, column: int) -> str:
    if isinstance(box, str):
        return box
    inner = column + len(box.opening)
    fits = column + box.width <= printing["max_width"]
    if not box.separator:
        text = box.opening
        for item in box.items:
            text += lay_out(item, len(text) - text.rfind("\n") - 1 + column * ("\n" not in text))
        return text + box.closing
    gap = box.gap if fits else box.separator + "\n" + " " * inner
    return box.opening + gap.join([lay_out(item, inner) for item in box.items]) + box.closing


def row(*items: Box | str) -> Box:
    return Box("", list(items), "", "")


def operands(term: ExprRef) -> Iterator[Any]:
    """Those of a nest of one associative operator, in order."""
    pending = term.children()[::-1]
    while pending:
        part = pending.pop()
        if part._head() == term._head() and part._head() in ASSOCIATIVE:
            pending += part.children()[::-1]
        else:
            yield part


def name_of_sort(sort: SortRef) -> str:
    if isinstance(sort, BitVecSortRef):
        return f"BitVec({sort._size})"
    if isinstance(sort, ArraySortRef) or sort._parts:
        return f"{sort._name}({', '.join(name_of_sort(sort_numbered(n)) for n in sort._parts)})"
    return sort._name


def name_of_function(function: FuncDeclRef) -> str:
    kind = function.kind()
    if kind == "tester":
        return f"is({function._text})"
    return INFIX[kind][0].strip() if kind in INFIX else NAMES.get(kind, function.name())


def numeral(term: ExprRef) -> str:
    if isinstance(term, AlgebraicNumRef) or (isinstance(term, RatNumRef)
                                             and printing["rational_to_decimal"]):
        return term.as_decimal(min(printing["precision"], _numerals.MOST_DIGITS))
    return f"{term._sort._name}!val!{term._text}" if type(term) is ExprRef else term._text


def rank_of(term: ExprRef) -> int:
    head = term._head()
    if head in INFIX and term.num_args() > 1 and (head != "distinct" or term.num_args() == 2):
        return INFIX[head][1]
    return POWER if head == "root" else SIGN if head in SIGNS else ATOM


def needs_brackets(part: ExprRef, whole: ExprRef, is_first: bool) -> bool:
    own, outer, head = rank_of(part), rank_of(whole), whole._head()
    if part._shape.kind == _native.NUMBER or isinstance(part, AlgebraicNumRef):
        text = numeral(part)
        return ("/" in text and (outer == POWER or (head == "/" and not is_first))
                or (text[0] == "-" and outer == POWER and is_first))
    if own == outer == SUM:
        return not is_first and head not in ASSOCIATIVE
    return own <= outer


class Writer:
    def __init__(self) -> None:
        self.visits = 0

    def each(self, items: Iterable[Any], write: Callable[[Any], Box | str]) -> list[Box | str]:
        boxes: list[Box | str] = []
        for item in items:
            if len(boxes) > printing["max_args"]:
                return [*boxes, "..."]
            boxes.append(write(item))
        return boxes

    def call(self, name: str, items: Iterable[Any], depth: int) -> Box:
        return Box(name + "(", self.each(items, lambda item: self.write(item, depth + 1)), ",", ")")

    def operand(self, part: ExprRef, whole: ExprRef, is_first: bool, depth: int) -> Box | str:
        box = self.write(part, depth + 1)
        return Box("(", [box], "", ")") if needs_brackets(part, whole, is_first) else box

    def infix(self, term: ExprRef, depth: int) -> Box:
        parts: Iterable[ExprRef] = operands(term)
        if rank_of(term) == POWER and term.arg(0)._head() == "to_real":
            parts = [term.arg(0).arg(0), term.arg(1)]
        return Box("", self.each(enumerate(parts), lambda pair: self.operand(
            pair[1], term, not pair[0], depth)), INFIX[term._head()][0], "")

    def operation(self, term: ExprRef, depth: int) -> Box | str:
        head = term._head()
        if head == "root":
            return row(self.operand(term.arg(0), term, True, depth), f"**(1/{term._part(0)._text})")
        if head in SIGNS:
            return row(SIGNS[head], self.operand(term.arg(0), term, True, depth))
        if rank_of(term) < ATOM:
            return self.infix(term, depth)
        parts = term._parts()
        if head == "select":
            return row(self.write(parts[0], depth + 1),
                       Box("[", [self.write(parts[1], depth + 1)], ",", "]"))
        if head in ASSOCIATIVE:
            return self.write(parts[0], depth)
        if head == "const":
            parts.insert(0, term.sort().domain())
        parts += [True] if head == "sbv_to_int" else []
        name = NAMES.get(head, head)
        parts = parts[::-1] if head in INDEX_LAST else parts
        return self.call(name, parts, depth) if parts else name

    def term(self, term: ExprRef, depth: int) -> Box | str:
        kind = term._shape.kind
        if kind == _native.NUMBER or isinstance(term, AlgebraicNumRef):
            return numeral(term)
        if isinstance(term, QuantifierRef):
            variables = term._parts()
            return self.call("ForAll" if term.is_forall() else "Exists",
                             [variables if variables[1:] else variables[0],
                              term._open(variables)[0]], depth)
        if kind == _native.OPERATION:
            return self.operation(term, depth)
        if kind != _native.CALL:
            return term._text
        function, *arguments = term._parts()
        if function.kind() == "tester":
            return self.call("is", [function._text, *arguments], depth)
        return self.call(function._text, arguments, depth)

    def table(self, table: FuncInterp, depth: int) -> Box:
        def entry(values: list[Any]) -> Box:
            *point, value = values
            return row(self.write(point[0] if len(point) == 1 else tuple(point), depth), " -> ",
                       self.write(value, depth))
        return Box("[", [*self.each(table._rows, entry), entry(["else", table.else_value()])],
                   ",", "]")

    def write(self, thing: object, depth: int) -> Box | str:
        self.visits += 1
        if depth > min(printing["max_depth"], MOST_DEPTH) or self.visits > printing["max_visited"]:
            return "..."
        if isinstance(thing, ExprRef):
            return self.term(thing, depth)
        if isinstance(thing, SortRef):
            return name_of_sort(thing)
        if isinstance(thing, FuncDeclRef):
            return name_of_function(thing)
        if isinstance(thing, PatternRef):
            parts = thing.children()
            return self.call("MultiPattern" if parts[1:] else "Pattern", parts, depth)
        if isinstance(thing, FuncInterp):
            return self.table(thing, depth)
        if isinstance(thing, ModelRef):
            model = thing
            return Box("[", self.each(model, lambda symbol: row(
                symbol.name(), " = ", self.write(model[symbol], depth))), ",", "]")
        if isinstance(thing, (list, tuple, Solver)):
            opening, closing = ("(", ")") if isinstance(thing, tuple) else ("[", "]")
            return Box(opening, self.each(thing, lambda item: self.write(item, depth + 1)), ",",
                       closing)
        return str(thing)


def show(thing: object) -> str:
    lines = lay_out(Writer().write(thing, 0), 0).split("\n")
    most = printing["max_lines"]
    return "\n".join(lines[:most] + ["..."] * (len(lines) > most))
