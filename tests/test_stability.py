"""A problem is solved the same way under any names, in any order, and after a push."""
import re
import sys

from test_programs import CONIFER, ROOT, Folder, run

sys.path.insert(0, str(ROOT / "bench"))
from benchlib import structures  # noqa: E402
from benchlib.generate import script  # noqa: E402
from benchlib.scramble import scramble  # noqa: E402

NESTED = """(declare-fun f (Int Int) Int) (declare-fun p (Int Int Int) Bool)
(declare-const a Int) (declare-const b Int) (declare-const c Int) (assert (< 0 a b c))
(assert (forall ((i Int) (j Int)) (=> (< i j) (exists ((k Int) (m Int))
    (and (p i k m) (< (f i j) k (+ m j)))))))
(assert (forall ((i Int) (j Int) (k Int)) (=> (p i j k) (and (<= k i) (< (* 2 i) j)))))
(assert (forall ((i Int) (j Int)) (=> (< 0 i j) (>= (f i j) (+ i j))))) (check-sat)"""
INSTANCES = re.compile(r":(?:instances|instance-rounds) +\d+")
SEARCH = re.compile(r"(?m)^(?:sat|unsat|unknown)$|:(?:decisions|conflicts|pivots|local-moves) +\d+")


class Stability(Folder):
    def search(self, text, *options):
        result = run(CONIFER, "--stats", "--tick-limit=5000000", *options, script=text)
        return SEARCH.findall(result.stdout + result.stderr)

    def count_changes(self, *options):
        changed = 0
        for seed in range(80):
            text = script(seed, False) + "(check-sat)"
            changed += self.search(text, *options) != self.search(scramble(text, 1), *options)
        return changed

    def test_the_search_with_instances_is_the_same(self):
        changed = 0
        for seed in range(80):
            text = structures.script(seed, structures.KINDS[seed % 4]) + "(check-sat)"
            changed += self.search(text) != self.search(scramble(text, 1))
        self.assertLessEqual(changed, 4)

    def test_the_order_of_bound_variables_plays_no_part(self):
        searches = set()
        for seed in range(8):
            result = run(CONIFER, "--stats", "--tick-limit=30000000", script=scramble(NESTED, seed))
            self.assertEqual(result.stdout.split()[0], "unsat")
            searches.add(tuple(INSTANCES.findall(result.stdout + result.stderr)))
        self.assertEqual([len(search) for search in searches], [2])

    def test_the_search_is_the_same(self):
        self.assertLessEqual(self.count_changes(), 2)
        self.assertGreater(self.count_changes("--canonical=false"), 4)
