"""Scripts that are extreme in one way each, so that single steps of some method grow long."""
import random
from typing import Callable


class Writer:
    def __init__(self, sort: str, seed: int) -> None:
        self.sort = sort
        self.dice = random.Random(seed)
        self.names: list[str] = []

    def declare(self, count: int) -> str:
        self.names = [f"x{i}" for i in range(count)]
        return "".join(f"(declare-const {name} {self.sort})\n" for name in self.names)

    def any(self) -> str:
        return self.dice.choice(self.names)

    def number(self, digits: int) -> str:
        size = self.dice.randrange(10 ** (digits - 1), 10 ** digits)
        return self.dice.choice([f"{size}", f"(- {size})"])

    def polynomial(self, terms: int, degree: int, digits: int = 2) -> str:
        products = (" ".join(self.any() for _ in range(self.dice.randint(1, degree)))
                    for _ in range(terms))
        summands = " ".join(f"(* {self.number(digits)} {product})" for product in products)
        return f"(+ {summands} {self.number(digits)})"

    def script(self, variables: int, count: int, assertion: Callable[[int], str],
               *others: str) -> str:
        declarations = self.declare(variables)
        formulas = [*map(assertion, range(count)), *others]
        return declarations + "".join(f"(assert {each})\n" for each in formulas) + "(check-sat)\n"


def _division(w: Writer) -> str:
    return f"({'div' if w.sort == 'Int' else '/'} {w.any()} {w.any()})"


def _powers(w: Writer) -> str:
    return " ".join(f"(* {w.number(40)} (^ x0 {k}))" for k in range(1200))


def _squares(w: Writer) -> str:
    return " ".join(f"(^ {w.polynomial(10, 2)} 2)" for _ in range(40))


PRODUCT = "(= (* x0 x1) (+ x2 7))"

EXTREMES: dict[str, Callable[[Writer], str]] = {
    "dense": lambda w: w.script(4, 4, lambda _: f"(= {w.polynomial(60, 12)} 0)"),
    "digits": lambda w: w.script(3, 3, lambda _: f"(= {w.polynomial(15, 5, 3000)} 0)"),
    "degree": lambda w: w.script(2, 2, lambda _: "(= (+ {}) 5)".format(" ".join(
        f"(* {w.number(1)} {w.any()} (^ {w.any()} {w.dice.randrange(700, 1500)}))"
        for _ in range(3)))),
    "univariate": lambda w: w.script(1, 1, lambda _: f"(= (+ {_powers(w)}) 0)", "(> (* x0 x0) 1)"),
    "many": lambda w: w.script(
        5000, 8000, lambda _: f"(or (= {w.polynomial(3, 2)} 0) (= {w.polynomial(3, 3)} 0))"),
    "wide": lambda w: w.script(300, 3, lambda _: f"(= {w.polynomial(8000, 2)} 0)"),
    "linear": lambda w: w.script(
        300, 400, lambda i: f"({'<=' if i % 3 else '='} {w.polynomial(100, 1, 6)} 0)", PRODUCT),
    "equations": lambda w: w.script(
        200, 180, lambda _: f"(= {w.polynomial(150, 1, 30)} 0)", PRODUCT),
    "squaring": lambda w: w.script(
        60, 59, lambda i: f"(= x{i + 1} (+ (* x{i} x{i}) 1))", "(> x0 2)"),
    "cubing": lambda w: w.script(60, 59, lambda i: f"(> x{i + 1} (^ x{i} 3))", "(> x0 2)"),
    "functions": lambda w: f"(declare-fun f ({w.sort}) {w.sort})" + w.script(
        3000, 3000,
        lambda i: f"(and (<= 0 x{i} 3) (> (f (* x{i} {w.any()})) (f (+ {w.any()} (f x{i})))))"),
    "box": lambda w: w.script(
        400, 700,
        lambda i: f"(<= 0 x{i} {2 ** 250})" if i < 400 else f"(= {w.polynomial(4, 4)} 0)"),
    "squares": lambda w: w.script(25, 1, lambda _: f"(< (+ {_squares(w)}) 0)"),
    "inequalities": lambda w: w.script(14, 300, lambda _: f"(>= {w.polynomial(6, 2)} 0)"),
    "divisions": lambda w: w.script(
        3000, 3000, lambda _: f"(= {_division(w)} (+ 1 {_division(w)}))"),
}
