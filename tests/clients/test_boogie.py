"""The real Boogie and Dafny, with Conifer behind them.

Both count only the errors that the solver leads them to, so a poor reply passes a false program."""
import re

from recipes import Recipes
from test_programs import CONIFER, run

# Each line is false.
FALSE = """procedure square(x: int) { assert x * x > 0; }
procedure root(x: real) { assert x * x != 2.0; }
procedure word(x: bv8) { assert x[4:0] == 0bv4; }
procedure map(a: [int]int, i: int) { assert a[i := 1][0] == 1; }
procedure all(a: [int]int) { assert (forall i: int :: a[i] > 0); }
procedure some(a: [int]int) { assert (exists i: int :: a[i] > 0); }
procedure power(x: real) { assert x ** 2.5 > 0.0; }
procedure float(x: float24e8) { assert x == x + x; }
type U; procedure members(a: U, b: U) { assert a == b; }
procedure branch(x: int) { if (x > 0) { assert x * x >= x; } else { assert x * x > 0; } }
"""
TRUE = "procedure fine(x: int, y: int) { assert x * x + y * y >= 2 * x * y; }\n"
HARD = "procedure cubes(x: int, y: int, z: int) { assert x*x*x + y*y*y + z*z*z != 33; }"
TRUE_LEMMAS = """lemma Square(x: int) ensures x * x >= 0 {}
lemma Cell(r: nat, c: nat, h: nat, w: nat) requires r < h && c < w ensures r * w + c < h * w {}
lemma Sequence(s: seq<int>) ensures |s + s| * |s| >= |s| {}
"""
FALSE_LEMMAS = """lemma Square(x: int) ensures x * x > 0 {}
lemma Rest(a: int, m: int) requires m > 0 ensures (a + 1) % m == a % m {}
lemma Word(x: bv8) ensures x & 1 == 0 {}
lemma Sequence(s: seq<int>) ensures |s + s| == |s| {}
method Element(a: array<int>) requires a.Length > 0 { assert a[0] == 0; }
"""


class Boogie(Recipes):
    def verify(self, tool, name, program, *options):
        return run("timeout", 120, tool, f"/z3exe:{CONIFER}", *options, self.write(name, program)
                   .name, folder=self.folder).stdout

    def assert_each_line_fails(self, output, program):
        lines = {int(line) for line in re.findall(r"\((\d+),\d+\): Error", output)}
        self.assertEqual(lines, set(range(1, program.count("\n") + 1)), output)

    def test_the_manual(self):
        self.follow("clients.md", "Boogie")
        self.follow("clients.md", "Dafny")

    # Without labels, Boogie reads the path from the model, as its later versions always do.
    def test_each_false_assertion_is_reported(self):
        for options in [[], ["/useArrayTheory"], ["/doNotUseLabels"],
                        ["/doNotUseLabels", "/useArrayTheory"]]:
            output = self.verify("boogie", "a.bpl", FALSE + TRUE, *options)
            self.assert_each_line_fails(output, FALSE)
            self.assertIn("with 1 verified, 10 errors", output)

    def test_a_model_is_shown(self):
        output = self.verify("boogie", "a.bpl", "procedure p(x: int) { assert x*x*x != -27; }",
                             "/printModel:1")
        self.assertIn("\nx -> (- 3)\n", output)

    def test_a_limit_is_reported_as_such(self):
        for options, ending in [(["/timeLimit:1"], "1 time out"),
                                (["/timeLimit:1", "/doNotUseLabels"], "1 time out"),
                                (["/z3opt:rlimit=10000"], "1 out of resource"),
                                (["/z3opt:memory_max_size=1"], "1 out of memory")]:
            output = self.verify("boogie", "a.bpl", HARD, *options)
            self.assertIn(f"with 0 verified, 0 errors, {ending}", output)
            self.assertNotIn("Prover error", output)

    def test_giving_up_is_an_error(self):
        for options in [[], ["/doNotUseLabels"]]:
            output = self.verify("boogie", "a.bpl", HARD, "/z3opt:engine=sos", *options)
            self.assertIn("with 0 verified, 1 error\n", output)

    def test_dafny_proves_lemmas_through_its_axioms(self):
        output = self.verify("dafny", "a.dfy", TRUE_LEMMAS, "/compile:0")
        self.assertIn("with 3 verified, 0 errors", output)

    def test_each_false_lemma_is_reported_by_dafny(self):
        output = self.verify("dafny", "a.dfy", FALSE_LEMMAS, "/compile:0")
        self.assert_each_line_fails(output, FALSE_LEMMAS)
        self.assertNotIn("Prover error", output)
