"""Seeded scripts with arrays, data types and quantifiers, alone and mixed."""
import random
import re

KINDS = ("arrays", "datatypes", "quantifiers", "mixed")

DECLARATIONS = """(declare-sort U 0)
(declare-datatypes ((Colour 0) (Chain 1) (Pair 0))
  (((red) (green) (blue)) (par (T) ((stop) (link (first T) (rest (Chain T)))))
   ((pair (left Int) (right Bool)))))
(define-sort L () (Chain Int)) (define-sort A () (Array Int Int))
(define-sort N () (Array Int A)) (define-sort B () (Array Bool Colour))
(define-sort S () (Array U Bool))
(declare-fun f (Int) Int) (declare-fun g (U) U) (declare-fun p (U Int) Bool)
(declare-fun size (A) Int) (declare-fun mark (L) Colour)"""

# In a form, {X} is a term of the sort X.
FORMS = {
    "plain": {
        "Bool": ["(not {Bool})", "(or {Bool} {Bool})", "(= {Int} {Int})", "(< {Int} {Int})"],
        "Int": ["(+ {Int} 1)", "(- {Int} {Int})", "(f {Int})", "(ite {Bool} {Int} {Int})"]},
    "arrays": {
        "Bool": ["(= {A} {A})", "(= {A} {A})", "(= {N} {N})", "(= {B} {B})", "(select {S} {U})",
                 "(= {S} {S})", "(= {Colour} {Colour})"],
        "Int": ["(select {A} {Int})", "(select {A} {Int})", "(size {A})"],
        "Colour": ["(select {B} {Bool})"],
        "A": ["(store {A} {Int} {Int})", "(store {A} {Int} {Int})", "(select {N} {Int})",
              "((as const A) 1)", "(ite {Bool} {A} {A})"],
        "N": ["(store {N} {Int} {A})"],
        "B": ["(store {B} {Bool} {Colour})", "((as const B) red)"],
        "S": ["(store {S} {U} {Bool})"]},
    "datatypes": {
        "Bool": ["(= {L} {L})", "(= {L} {L})", "(= {Pair} {Pair})", "(right {Pair})",
                 "(distinct {Colour} {Colour} {Colour})", "(= {L} (as stop L))"],
        "Int": ["(first {L})", "(left {Pair})", "(match {L} ((stop 0) ((link h t) (+ h {Int}))))"],
        "Colour": ["red", "blue", "(mark {L})"],
        "L": ["(link {Int} {L})", "(rest {L})", "(as stop L)", "(ite {Bool} {L} {L})",
              "((_ update-field first) {L} {Int})"],
        "Pair": ["(pair {Int} {Bool})"]},
    "quantifiers": {
        "Bool": ["(p {U} {Int})", "(= {U} {U})", "(= {Bool} {Bool})"],
        "Int": ["(* {Int} {Int})"],
        "U": ["(g {U})"]},
}
SORTS = ("Bool", "Int", "U", "Colour", "L", "Pair", "A", "N", "B", "S")


class Generator:
    def __init__(self, seed: int, kind: str) -> None:
        self.rng = random.Random(seed)
        self.parts = ["plain", *(KINDS[:3] if kind == "mixed" else [kind])]
        self.bound: list[tuple[str, str]] = []

    def leaf(self, sort: str) -> str:
        variables = [name for name, own in self.bound if own == sort]
        if variables and self.rng.random() < 0.7:
            return self.rng.choice(variables)
        if sort == "Int" and self.rng.random() < 0.3:
            return str(self.rng.randrange(3))
        return f"{sort.lower()}_{self.rng.randrange(2)}"

    def quantified(self, depth: int) -> str:
        sorts = ["Int", "Int", "U"] + (["L", "A", "Colour"] if len(self.parts) > 2 else [])
        outer = len(self.bound)
        for i in range(self.rng.choice([1, 1, 2])):
            self.bound.append((f"v{outer + i}", self.rng.choice(sorts)))
        name, sort = self.bound[-1]
        if sort == "Int" and self.rng.random() < 0.25:
            body = f"({self.rng.choice(['=', '<='])} (f {name}) {self.term('Int', depth - 1)})"
        else:
            body = self.term("Bool", depth)
        variables = " ".join(f"({name} {sort})" for name, sort in self.bound[outer:])
        del self.bound[outer:]
        return f"({self.rng.choice(['forall', 'forall', 'exists'])} ({variables}) {body})"

    def term(self, sort: str, depth: int) -> str:
        forms = [form for part in self.parts for form in FORMS[part].get(sort, [])]
        if not forms or depth <= 0 or (sort != "Bool" and self.rng.random() < 0.25):
            return self.leaf(sort)
        if (sort == "Bool" and "quantifiers" in self.parts and len(self.bound) < 2
                and self.rng.random() < 0.3):
            return self.quantified(depth)
        return re.sub(r"{(\w+)}", lambda m: self.term(m[1], depth - 1), self.rng.choice(forms))


def script(seed: int, kind: str) -> str:
    """Declarations and assertions, with no query."""
    made = Generator(seed, kind)
    lines = [DECLARATIONS]
    lines += [f"(declare-const {sort.lower()}_{i} {sort})" for sort in SORTS for i in range(2)]
    lines += [f"(assert {made.term('Bool', made.rng.randint(2, 3))})"
              for _ in range(made.rng.randint(3, 6 if "quantifiers" in made.parts else 12))]
    return "\n".join(lines) + "\n"
