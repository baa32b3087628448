"""Puts the Python module of the build that is being tested on the path."""
import contextlib
import io
import os
import subprocess
import sys
import unittest
from pathlib import Path

from test_programs import CONIFER

FOLDER = str(Path(CONIFER).parent / "python")
sys.path.insert(0, FOLDER)
import conifer as c  # noqa: E402


def printed(function, *arguments, **keywords):
    with contextlib.redirect_stdout(io.StringIO()) as output:
        function(*arguments, **keywords)
    return output.getvalue()


def run_python(source):
    return subprocess.run([sys.executable, "-c", "from conifer import *\n" + source], text=True,
                          capture_output=True, env={**os.environ, "PYTHONPATH": FOLDER})


def solver_of(*formulas, kind=c.Solver):
    solver = kind()
    solver.add(*formulas)
    return solver


class Case(unittest.TestCase):
    def setUp(self):
        self.addCleanup(c.reset_params)

    def model_of(self, *formulas):
        solver = solver_of(*formulas)
        self.assertEqual(solver.check(), c.sat, solver)
        return solver.model()

    def assertValid(self, claim):
        self.assertEqual(solver_of(c.Not(claim)).check(), c.unsat, claim)

    def assertSame(self, first, second):
        self.assertTrue(first.eq(second), f"{first} is not {second}")

    def assertShows(self, thing, text):
        self.assertEqual(str(thing), text)

    def assertRefused(self, words, function, *arguments, **keywords):
        with self.assertRaisesRegex(c.ConiferError, words):
            function(*arguments, **keywords)
