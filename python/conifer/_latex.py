"""Terms and models as LaTeX, for notebooks."""
from __future__ import annotations

import re
from itertools import islice

from . import _native
from ._models import FuncInterp, ModelRef
from ._options import printing
from ._printer import MOST_DEPTH, NAMES, numeral, operands
from ._quantifiers import QuantifierRef
from ._terms import ExprRef
from ._values import AlgebraicNumRef

BINDER, COMPARISON, SUM, PRODUCT, POWER, ATOM = 0, 5, 10, 11, 12, 13
INFIX = {"=>": (r"\Rightarrow", 1), "or": (r"\lor", 2), "xor": (r"\oplus", 2), "and": (r"\land", 3),
         "=": ("=", COMPARISON), "distinct": (r"\neq", COMPARISON), "<=": (r"\leq", COMPARISON),
         "<": (r"\lt", COMPARISON), ">=": (r"\geq", COMPARISON), ">": (r"\gt", COMPARISON),
         "bvor": (r"\mathbin{|}", 6), "bvxor": (r"\oplus", 7), "bvand": (r"\mathbin{\&}", 8),
         "bvshl": (r"\ll", 9), "bvashr": (r"\gg_s", 9), "bvlshr": (r"\gg_u", 9), "+": ("+", SUM),
         "-": ("-", SUM), "bvadd": ("+", SUM), "bvsub": ("-", SUM), "*": (r"\cdot", PRODUCT),
         "bvmul": (r"\cdot", PRODUCT), "div": (r"\operatorname{div}", PRODUCT),
         "mod": (r"\bmod", PRODUCT),
         **{f"bv{sign}{name}": (f"\\{command}_{sign}", COMPARISON) for sign in "su"
            for name, command in (("le", "leq"), ("lt", "lt"), ("ge", "geq"), ("gt", "gt"))}}
FORMS = {"true": r"\top", "false": r"\bot", "/": r"\frac{{{0}}}{{{1}}}",
         "abs": r"\left|{0}\right|", "to_int": r"\left\lfloor {0} \right\rfloor",
         "ite": r"\begin{{cases}} {1} & \text{{if }} {0} \\ {2} & \text{{otherwise}} \end{{cases}}"}
PREFIXES = {"not": r"\lnot ", "neg": "-", "bvneg": "-", "bvnot": r"{\sim}"}
GREEK = """alpha beta gamma delta epsilon zeta eta theta iota kappa lambda mu nu xi pi rho sigma tau
    phi chi psi omega Gamma Delta Theta Lambda Xi Pi Sigma Phi Psi Omega""".split()


def name_in_latex(name: str) -> str:
    """A character that LaTeX or HTML could act on is written by its number."""
    if indexed := re.fullmatch(r"([A-Za-z]+)_*([0-9]+(?:_[0-9]+)*)", name):
        return f"{name_in_latex(indexed[1])}_{{{indexed[2].replace('_', ',')}}}"
    if name in GREEK or name == "oo":
        return r"\infty" if name == "oo" else "\\" + name
    safe = "".join(letter if letter.isalnum() or letter in "!?.,()" else
                   r"\_" if letter == "_" else f"\\unicode{{{ord(letter)}}}" for letter in name)
    return safe if len(safe) == 1 else rf"\mathit{{{safe}}}"


def number_in_latex(term: ExprRef) -> tuple[str, int]:
    text = numeral(term)
    if type(term) is ExprRef:
        return name_in_latex(text), ATOM
    sign, digits = "-" * (text[0] == "-"), text.lstrip("-").replace("?", r"\ldots")
    if "/" in digits:
        return sign + r"\frac{%s}{%s}" % tuple(digits.split("/")), SUM if sign else POWER
    return sign + digits, SUM if sign else ATOM


class Writer:
    def __init__(self) -> None:
        self.visits = 0

    def within(self, term: ExprRef, least: int, depth: int) -> str:
        """In brackets if it binds less tightly than that."""
        text, rank = self.write(term, depth + 1)
        return text if rank >= least else rf"\left({text}\right)"

    def infix(self, term: ExprRef, depth: int) -> tuple[str, int]:
        sign, rank = INFIX[term._head()]
        parts = list(islice(operands(term), printing["max_args"] + 1))
        if len(parts) == 1:
            return self.write(parts[0], depth + 1)
        texts = [self.within(part, rank + (bool(i) or rank != SUM), depth)
                 for i, part in enumerate(parts)]
        texts[printing["max_args"]:] = [r"\ldots"] * (len(texts) > printing["max_args"])
        return f" {sign} ".join(texts), rank

    def call(self, name: str, arguments: list[ExprRef], depth: int) -> tuple[str, int]:
        texts = [self.within(part, BINDER, depth) for part in arguments[:printing["max_args"]]]
        texts += [r"\ldots"] * (len(texts) < len(arguments))
        return rf"{name_in_latex(name)}\left({', '.join(texts)}\right)", ATOM

    def operation(self, term: ExprRef, depth: int) -> tuple[str, int]:
        head, parts = term._head(), term._parts()
        if head in INFIX and parts and (head != "distinct" or len(parts) == 2):
            return self.infix(term, depth)
        if head == "to_real":
            return self.write(parts[0], depth)
        if head in PREFIXES:
            return PREFIXES[head] + self.within(parts[0], POWER, depth), SUM
        if head in ("^", "**", "select"):
            base, index = self.within(parts[0], ATOM, depth), self.within(parts[1], BINDER, depth)
            if head == "select":
                return f"{base}[{index}]", ATOM
            return f"{{{base}}}^{{{index}}}", POWER
        if head == "root":
            degree = "" if parts[0]._text == "2" else f"[{parts[0]._text}]"
            return rf"\sqrt{degree}{{{self.within(parts[1], BINDER, depth)}}}", POWER
        if head in FORMS:
            texts = [self.within(part, BINDER, depth) for part in parts]
            return FORMS[head].format(*texts), {"ite": BINDER, "/": POWER}.get(head, ATOM)
        return self.call(NAMES.get(head, head), parts, depth)

    def write(self, term: ExprRef, depth: int) -> tuple[str, int]:
        """The text, and how tightly it binds."""
        self.visits += 1
        kind = term._shape.kind
        if depth > min(printing["max_depth"], MOST_DEPTH) or self.visits > printing["max_visited"]:
            return r"\ldots", ATOM
        if kind == _native.NUMBER or isinstance(term, AlgebraicNumRef):
            return number_in_latex(term)
        if isinstance(term, QuantifierRef):
            variables = term._parts()
            names = ", ".join(name_in_latex(variable._text) for variable in variables)
            body = self.within(term._open(variables)[0], BINDER, depth)
            return rf"\{'forall' if term.is_forall() else 'exists'} {names}.\; {body}", BINDER
        if kind == _native.OPERATION:
            return self.operation(term, depth)
        if kind == _native.CALL:
            function = term.decl()
            return self.call("is_" * (function.kind() == "tester") + function._text,
                             term.children(), depth)
        return name_in_latex(term._text), ATOM


def latex(term: ExprRef) -> str:
    return Writer().write(term, 0)[0]


def table_in_latex(table: FuncInterp) -> str:
    rows = [rf"{', '.join(map(latex, row[:-1]))} \mapsto {latex(row[-1])}"
            for row in table._rows[:printing["max_args"]]]
    rows += [r"\ldots"] * (len(rows) < table.num_entries())
    rows.append(rf"\text{{else}} \mapsto {latex(table.else_value())}")
    return r"\left[" + r";\ ".join(rows) + r"\right]"


def latex_of_model(model: ModelRef) -> str:
    rows = []
    for symbol in islice(model, printing["max_args"]):
        value = model[symbol]
        text = table_in_latex(value) if isinstance(value, FuncInterp) else latex(value)
        rows.append(f"{name_in_latex(symbol.name())} &= {text}")
    rows += [r"&\ldots"] * (len(rows) < len(model))
    return r"\begin{aligned} " + r" \\ ".join(rows) + r" \end{aligned}"
