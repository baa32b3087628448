"""Scripts of any size that are satisfiable and need no search to speak of."""
from typing import Callable


def _declare(count: int, sort: str = "Int") -> str:
    return "".join(f"(declare-const x{i} {sort})\n" for i in range(count))


def let_chain(size: int) -> str:
    lets = "".join(f"(let ((t{i + 1} (+ t{i} 1)))\n" for i in range(size))
    return f"(declare-const t0 Int)(assert {lets}(= (* t{size} t0) 0){')' * size})(check-sat)"


def let_sum(size: int) -> str:
    lets = "".join(f"(let ((t (+ t x{i})))\n" for i in range(size))
    return f"{_declare(size)}(assert (let ((t 0)) {lets}(= t 5){')' * size}))(check-sat)"


def defined_sum(size: int) -> str:
    forms = ["(+ s{0} x{0})", "(- x{0} s{0})", "(+ (* (- 1) s{0}) x{0})"]
    steps = "".join(f"(define-fun s{i + 1} () Int {forms[i % 3].format(i)})\n" for i in range(size))
    return f"{_declare(size)}(define-fun s0 () Int 0){steps}(assert (= s{size} 5))(check-sat)"


def let_formula(size: int) -> str:
    lets = "".join(f"(let ((t ({'or' if i % 2 else 'and'} x{i} t)))\n" for i in range(size))
    return f"{_declare(size, 'Bool')}(assert (let ((t true)) {lets}t{')' * size}))(check-sat)"


def bounds(size: int) -> str:
    assertions = "".join(f"(assert (> x{i % 1000} {i}))\n" for i in range(size))
    return f"{_declare(1000)}{assertions}(check-sat)"


def variables(size: int) -> str:
    assertions = "".join(f"(assert (> x{i} {i}))\n" for i in range(size))
    return f"{_declare(size)}{assertions}(check-sat)"


def equations(size: int) -> str:
    assertions = "".join(f"(assert (= x{i + 1} (+ x{i} 1)))\n" for i in range(size))
    return f"{_declare(size + 1)}{assertions}(check-sat)"


def implications(size: int) -> str:
    assertions = "".join(f"(assert (=> x{i} x{i + 1}))\n" for i in range(size))
    return f"{_declare(size + 1, 'Bool')}(assert x0){assertions}(check-sat)"


def digits(size: int) -> str:
    number = "7" * size
    return (f"(declare-const x Int)(declare-const y Int)(assert (= x {number}))"
            f"(assert (= y (* x x)))(assert (> y {number}))(check-sat)")


def rounds(size: int) -> str:
    """Each has names, a sort and numbers of its own, and a product to search for."""
    return "(declare-const x Int)(assert (> x 1))\n" + "".join(
        f"(push)(declare-sort U{i} 0)(declare-const y{i} Int)(assert (> y{i} 1))"
        f"(assert (= (* x y{i}) {(2 + i % 7) * (2 + i % 11)}))(assert (< x {100 + i}))"
        "(check-sat)(pop)\n" for i in range(size))


# With the larger of the two sizes that are compared.
SHAPES: dict[str, tuple[Callable[[int], str], int]] = {
    shape.__name__: (shape, size) for shape, size in [
        (let_chain, 100_000), (let_sum, 100_000), (defined_sum, 100_000), (let_formula, 100_000),
        (bounds, 1_000_000), (variables, 1_000_000), (equations, 1_000_000),
        (implications, 1_000_000), (digits, 10_000), (rounds, 10_000)]}
