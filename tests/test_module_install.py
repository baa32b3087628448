"""The module as pip installs it, in a fresh environment. scripts/check-clone tries a git URL."""
import sys
import tarfile
from pathlib import Path

from recipes import Recipes
from test_programs import CONIFER, ROOT

SETTINGS = f"--no-index --quiet --config-settings=build-dir={Path(CONIFER).parent}"
USE = """from conifer import *
import conifer, sys
x: ArithRef = Int("x")
print(conifer.__file__.startswith(sys.prefix), certify(x * x >= 0).check())
print(verify("examples/c/midpoint.c").verdict)
"""


class Pip(Recipes):
    def test_from_the_checkout_and_from_a_wheel(self):
        self.environment.pop("PYTHONPATH", None)
        self.write("use.py", USE)
        self.shell(f"{sys.executable} -m venv first; first/bin/pip install {SETTINGS} {ROOT}")
        self.shell(f"first/bin/pip wheel {SETTINGS} {ROOT}")
        self.shell(f"{sys.executable} -m venv --without-pip second\n"
                   "first/bin/pip --python second/bin/python install --no-index conifer-*.whl")
        for name in ("first", "second"):
            self.assertEqual(self.shell(f"{name}/bin/python use.py"), "True valid\nfalse\n")
            installed = next((self.folder / name).glob("lib/*/site-packages/conifer"))
            self.assertTrue((installed / "py.typed").exists())
            self.assertTrue((installed / "conifer-headers" / "assert.h").exists())
        self.shell("first/bin/pip uninstall --quiet --yes conifer; ! first/bin/python use.py")

    def test_the_source_archive_has_what_the_build_reads(self):
        self.shell(f"PYTHONPATH={ROOT}/packaging {sys.executable} -B -c "
                   "'import wheel_backend; wheel_backend.build_sdist(\".\")'")
        with tarfile.open(next(self.folder.glob("conifer-*.tar.gz"))) as archive:
            self.assertTrue(any(name.endswith("/PKG-INFO") for name in archive.getnames()))
        self.shell("tar xf conifer-*.tar.gz; cmake -S conifer-*/ -B built")
