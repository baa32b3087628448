"""The real WP of Frama-C, with Why3 and Conifer behind it."""
import re

from recipes import Recipes

TRUE = r"""/*@ requires 0 <= r < h <= 1000 && 0 < w <= 1000 && \valid(m + (0 .. h * w - 1));
    assigns m[0 .. h * w - 1];
    ensures \forall integer c; 0 <= c < w ==> m[r * w + c] == 0; */
void clear(int *m, int h, int w, int r)
{
    /*@ loop invariant 0 <= c <= w && \forall integer k; 0 <= k < c ==> m[r * w + k] == 0;
        loop assigns c, m[0 .. h * w - 1]; loop variant w - c; */
    for (int c = 0; c < w; c++)
        m[r * w + c] = 0;
}
/*@ requires b > 0; assigns \nothing; ensures \result * b <= a; */
unsigned share(unsigned a, unsigned b) { return a / b; }
/*@ lemma means: \forall real x, y; x * x + y * y >= 2 * x * y; */
"""
FALSE = r"""/*@ ensures \result == 0; */ int element(int *a) { return a[0] * a[1]; }
/*@ ensures \result >= a; */ unsigned wraps(unsigned a) { return a * a; }
/*@ ensures \result >= 0; */ int rest(int a) { return a % 3; }
struct box { int w, h; };
/*@ ensures \result > 0; */ int area(struct box b) { return b.w * b.h; }
"""


class FramaC(Recipes):
    def verdicts(self, program, options=""):
        self.write("p.c", program)
        output = self.shell("clients/why3/configure > ~/.why3.conf; "
                            f"frama-c -wp -wp-prover Conifer -wp-timeout 60 {options} p.c")
        return re.findall(r"\[Conifer.*\] Goal \w+ : (\w+)", output)

    def test_the_manual(self):
        self.follow("clients.md", "Frama-C")

    def test_a_loop_over_a_row_is_proved(self):
        self.assertEqual(set(self.verdicts(TRUE, "-wp-rte")), {"Valid"})

    def test_each_false_contract_stays_open(self):
        self.assertEqual(self.verdicts(FALSE), ["Unknown"] * 4)
