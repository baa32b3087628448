"""The real pySMT, with Conifer behind it."""
import os
import unittest

from recipes import Recipes, blocks
from test_programs import ROOT

PYSMT = ROOT / "build-pysmt" / "bin"


class PySmt(Recipes):
    @unittest.skipUnless(PYSMT.exists() or os.environ.get("CI"), "see scripts/install-pysmt")
    def test_the_manual(self):
        self.put_on_path(PYSMT)
        self.follow("clients.md", "pySMT")
        self.assertIn(blocks("clients.md", "pySMT", "python")[0],
                      (ROOT / "examples" / "pysmt" / "rectangle.py").read_text())
