"""The scrambled forms of `bench run --scramble` ask the same as their originals."""
import os
import subprocess
import sys
import tempfile
import unittest
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
CONIFER = os.environ.get("CONIFER", str(ROOT / "build" / "conifer"))
sys.path.insert(0, str(ROOT / "bench"))

from benchlib import structures  # noqa: E402
from benchlib.generate import script  # noqa: E402
from benchlib.scramble import scramble  # noqa: E402

SCOPES = """(set-logic QF_UFLIA) (declare-sort U 0) (declare-const |a b| Int) ; (a comment
(declare-fun f (U) Int) (declare-const u U) (declare-const v0 Int)
(define-fun twice ((v0 Int)) Int (+ v0 |v0|))
(assert (! (> (twice |a b|) (f u) v0) :named big)) (assert (=> big (= v0 3)))
(check-sat) (push 1) (assert (let ((v0 |a b|) (|a b| v0)) (< v0 (- |a b| 1)))) (check-sat)
(pop 1) (check-sat)
"""
STRUCTURES = """(declare-datatypes () ((Chain v0 (link (first (_ BitVec 8)) (rest Chain)))))
(declare-const c Chain)
(define-fun-rec twice ((c Chain)) (_ BitVec 8) (ite (is-link c) (bvadd (first c) (first c)) #x00))
(assert (exists ((outer (_ BitVec 1)) (abs Int)) (= outer ((_ extract 0 0) (twice c)) #b1)))
(assert (> (abs 1) 0))
"""


def replies(text):
    return subprocess.run([CONIFER, "--tick-limit=1000000"], input=text, capture_output=True,
                          text=True).stdout.split()


class Scramble(unittest.TestCase):
    def test_scopes_and_definitions_survive(self):
        forms = {scramble(SCOPES, seed) for seed in range(1, 9)}
        self.assertEqual(len(forms), 8)
        for form in forms:
            self.assertNotIn("twice", form)
            self.assertEqual(replies(form), ["sat", "unsat", "sat"])

    def test_generated_formulas_keep_their_answers(self):
        for seed in range(1, 40):
            text = script(seed, False) + "(check-sat)"
            said = set(replies(text) + replies(scramble(text, seed)))
            self.assertIn(said - {"unknown"}, [set(), {"sat"}, {"unsat"}], seed)

    def test_quantifiers_data_types_and_bit_vectors_survive(self):
        scripts = [structures.script(seed, structures.KINDS[seed % 4]) for seed in range(24)]
        for seed, text in enumerate([*scripts, STRUCTURES]):
            form = scramble(text + "(check-sat)", seed + 1)
            self.assertNotRegex(form, r"\b(link|rest|Chain|outer|twice)\b")
            said = set(replies(text + "(check-sat)") + replies(form))
            self.assertIn(said - {"unknown"}, [set(), {"sat"}, {"unsat"}], seed)
        self.assertEqual(replies(scramble(STRUCTURES + "(check-sat)", 1)), ["unsat"])

    def test_depth_is_no_limit(self):
        text = "(declare-const p Bool) (assert " + "(and p " * 20000 + "p" + ")" * 20001
        self.assertEqual(replies(scramble(text + "(check-sat)", 1)), ["sat"])

    def test_changed_outcomes_are_counted(self):
        with tempfile.TemporaryDirectory() as folder:
            Path(folder, "a.smt2").write_text("(declare-const p Bool) (assert p) (check-sat)")
            Path(folder, "index").write_text("logic\tfamily\tfile\tstatus\nL\tF\ta.smt2\tsat\n")
            fickle = "sh -c 'grep -q push $0 && echo unknown || echo sat'"
            output = subprocess.run(
                [sys.executable, "-B", ROOT / "bench" / "bench", "run", "index", "results",
                 "--scramble=2", f"--solver=conifer={CONIFER}", f"--solver=fickle={fickle}",
                 f"--memory-limit={1 << 30}"],
                cwd=folder, capture_output=True, text=True, check=True).stdout
        self.assertIn("conifer: the outcome changes on 0 of 1 files", output)
        self.assertIn("fickle: the outcome changes on 1 of 1 files", output)
