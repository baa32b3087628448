"""Random formulas about bit-vectors, and about powers with variable exponents."""
import random

BINARY = ("bvand bvor bvxor bvnand bvnor bvxnor bvadd bvadd bvsub bvmul bvudiv bvurem bvsdiv "
          "bvsrem bvsmod bvshl bvlshr bvashr").split()
TESTS = "= = distinct bvult bvule bvugt bvuge bvslt bvsle bvsgt bvsge".split()


class Words:
    """Terms over three bit-vectors of one width. Some formulas have other theories too."""

    def __init__(self, rng: random.Random) -> None:
        self.rng = rng
        self.width = rng.choice([1, 2, 3, 4, 4, 5, 8, 8, 16, 33, 70])
        self.is_mixed = rng.random() < 0.3
        self.has_containers = self.width < 9 and rng.random() < 0.3

    def literal(self) -> str:
        size = 2 ** self.width
        value = self.rng.choice([0, 1, 2, -1, size // 2, size // 2 - 1, self.rng.randrange(size)])
        return f"(_ bv{value % size} {self.width})"

    def reshaped(self, a: str, b: str) -> str:
        rng, width = self.rng, self.width
        low = rng.randint(0, width)
        wide = rng.choice([f"(concat {a} {b})", f"((_ repeat 2) {a})",
                           f"((_ sign_extend {width}) {a})", f"((_ zero_extend {width}) {a})"])
        return rng.choice([f"((_ extract {low + width - 1} {low}) {wide})"] * 3
                          + [f"((_ rotate_{rng.choice(['left', 'right'])} {low}) {a})",
                             f"((_ repeat {width}) (bvcomp {a} {b}))"])

    def term(self, depth: int) -> str:
        rng = self.rng
        if depth <= 0 or rng.random() < 0.15:
            return rng.choice(["x", "y", "z", self.literal()])
        a, b = self.term(depth - 1), self.term(depth - 1)
        forms = [f"({rng.choice(BINARY)} {a} {b})"] * 7
        forms += [f"({rng.choice(['bvnot', 'bvneg'])} {a})", self.reshaped(a, b),
                  f"(ite {self.atom(0)} {a} {b})"]
        forms += [f"(f {a})", f"((_ int2bv {self.width}) (- n (bv2nat {a})))"] * self.is_mixed
        forms += [f"(select a {a})", f"(select (store a {a} {b}) y)", "(held o)",
                  f"(held (ite (= o none) (some {a}) o))"] * self.has_containers
        return rng.choice(forms)

    def atom(self, depth: int) -> str:
        if self.has_containers and depth and self.rng.random() < 0.3:
            sort = f"(_ BitVec {self.width})"
            return self.rng.choice([
                f"(forall ((z {sort})) (or {self.atom(0)} {self.atom(depth - 1)}))",
                f"(= o (some {self.term(depth)}))",
                f"(= (store a x {self.term(0)}) ((as const (Array {sort} {sort})) y))"])
        if self.is_mixed and self.rng.random() < 0.2:
            return f"({self.rng.choice('<=>')} (bv2nat {self.term(depth)}) (* 3 n))"
        return f"({self.rng.choice(TESTS)} {self.term(depth)} {self.term(depth)})"


def words(rng: random.Random) -> list[str]:
    maker = Words(rng)
    sort = f"(_ BitVec {maker.width})"
    lines = [f"(declare-const {name} {sort})" for name in "xyz"]
    lines += [f"(declare-fun f ({sort}) {sort})", "(declare-const n Int)"] * maker.is_mixed
    lines += [f"(declare-datatypes ((Option 0)) (((none) (some (held {sort})))))",
              "(declare-const o Option)",
              f"(declare-const a (Array {sort} {sort}))"] * maker.has_containers
    for _ in range(rng.randint(2, 6)):
        first, second = maker.atom(rng.randint(1, 3)), maker.atom(1)
        lines.append(f"(assert {rng.choice([first, first, f'(or {first} {second})'])})")
    return lines


def powers(rng: random.Random) -> list[str]:
    """In Z3's notation, and so with no base 0, for which that leaves some powers open."""
    def power() -> str:
        base = rng.choice(["2", "2", "3", "4", "6", "(- 1)", "(- 2)", "b", "(- b)"])
        return f"(^ {base} {rng.choice(['m', 'n', 'n', '(+ n 1)', '(+ m n)', '(* 2 m)'])})"

    def side() -> str:
        return rng.choice([power(), power(), f"(+ {power()} {rng.choice('bmn1')})",
                           f"(* {rng.choice('23b')} {power()})", str(rng.randint(0, 70))])

    formulas = [f"(<= 1 {name} {rng.randint(2, 5)})" for name in "bmn"]
    formulas += [f"({rng.choice(['=', '<', '<=', 'distinct'])} {side()} {side()})"
                 for _ in range(rng.randint(1, 3))]
    return ([f"(declare-const {name} Int)" for name in "bmn"]
            + [f"(assert {formula})" for formula in formulas])
