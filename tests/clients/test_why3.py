"""The real Why3, with Conifer behind it."""
import re

from recipes import Recipes

PROGRAM = """module M
  use int.Int
  use int.ComputerDivision
  let root (n: int) : int
    requires { 0 <= n } ensures { result * result <= n < (result + 1) * (result + 1) }
  = let ref r = 0 in let ref s = 1 in
    while s <= n do invariant { 0 <= r /\\ r * r <= n /\\ s = (r + 1) * (r + 1) } variant { n - r }
      r <- r + 1; s <- s + 2 * r + 1 done; r
  goal towards_zero: div (-7) 2 = div 7 (-2) = -3 /\\ mod (-7) 2 = -1 /\\ mod 7 (-2) = 1
  goal untrue: forall a b. a * b >= a
end
"""
# Why3 leaves each kind of division by zero open, and relates none to another.
OPEN = """module M
  use int.Int
  use int.ComputerDivision as C
  use int.EuclideanDivision as E
  use real.RealInfix
  use real.FromInt
  goal sign_of_div: C.div (-1) 0 = - (C.div 1 0)
  goal sign_of_mod: C.mod (-1) 0 = - (C.mod 1 0)
  goal both_divs: C.div 1 0 = E.div 1 0
  goal both_mods: C.mod 1 0 = E.mod 1 0
  goal div_and_mod: C.div 1 0 = C.mod 1 0 \\/ E.div 1 0 = E.mod 1 0
  goal remainder: C.mod 1 0 = 1 \\/ E.mod 1 0 = 1 \\/ C.mod 1 0 >= 0 \\/ E.mod 1 0 >= 0
  goal zero: C.div 0 0 = 0 \\/ E.div 0 0 = 0
  goal with_reals: from_int (E.div 1 0) = 1.0 /. 0.0 \\/ inv 0.0 = 0.0
  goal a_function: forall a b. a = b -> C.div a 0 = C.div b 0
end
"""
STRUCTURES = """module M
  use int.Int
  use list.List
  use list.Length
  use array.Array
  let clear (a: array int) (h w r c: int) : unit
    requires { length a = h * w /\\ 0 <= r < h /\\ 0 <= c < w } ensures { a[r * w + c] = 0 }
  = a[r * w + c] <- 0
  goal longer: forall x: int, l. Length.length (Cons x l) * Length.length l >= Length.length l
  use int.Power
  goal grows: forall n. n >= 3 -> power 2 (n + 1) = 2 * power 2 n >= 16
  goal untrue: forall a: array int. a[0] * a[1] >= 0
end
"""
WORDS = """module M
  use int.Int
  use bv.BV32
  goal lowest: forall x: t. ule (bw_and x (sub x (1: t))) x
  goal swap: forall x y: t. bw_xor (bw_xor x y) y = x
  goal area: forall x y: t. t'int x < 65536 /\\ t'int y < 65536 ->
    t'int (mul x y) = t'int x * t'int y
  goal share: forall x y: t. y <> zeros -> ule (mul (udiv x y) y) x
  goal bit: forall x: t. nth (bw_or x (4: t)) 2 /\\ not (nth x 32) /\\ not (nth x (-1))
  goal signed: slt (0x80000000: t) zeros
  goal shift: forall x: t. lsr_bv x (32: t) = zeros
  goal wraps: forall x: t. ule x (mul x x)
  goal open_division: udiv one zeros = ones
  goal open_conversion: of_int (-1) = ones
end
"""


class Why3(Recipes):
    def test_arrays_and_lists(self):
        self.write("p.mlw", STRUCTURES)
        output = self.shell("clients/why3/configure > conifer.conf; "
                            "why3 --extra-config conifer.conf prove -P Conifer -t 60 p.mlw || true")
        self.assertEqual(re.findall(r"result is: (\w+)", output), ["Valid"] * 3 + ["Unknown"])

    def test_bit_vectors(self):
        self.write("p.mlw", WORDS)
        output = self.shell("clients/why3/configure > conifer.conf; why3 --extra-config "
                            "conifer.conf prove -P Conifer --stepslimit=600000 p.mlw || true")
        self.assertEqual([found == "Valid" for found in re.findall(r"result is: (\w+)", output)],
                         [True] * 7 + [False] * 3)

    def test_the_manual_and_a_program(self):
        self.follow("clients.md", "Why3")
        self.write("p.mlw", PROGRAM)
        output = self.shell("why3 --extra-config conifer.conf prove -P Conifer -t 60 p.mlw || true")
        self.assertEqual(re.findall(r"result is: (\w+)", output), ["Valid", "Valid", "Unknown"])

    def test_nothing_is_proved_of_division_by_zero(self):
        self.write("p.mlw", OPEN)
        output = self.shell("clients/why3/configure > conifer.conf; "
                            "why3 --extra-config conifer.conf prove -P Conifer -t 60 p.mlw || true")
        self.assertEqual(re.findall(r"result is: (\w+)", output), ["Unknown"] * 8 + ["Valid"])
