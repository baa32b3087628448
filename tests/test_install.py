"""What is installed, and what the package holds, used away from the checkout."""
import re
import shutil
from pathlib import Path

from recipes import Recipes, blocks
from test_programs import CONIFER, ROOT

BUILD = Path(CONIFER).parent
COMPLETE = """. usr/share/bash-completion/completions/conifer
COMP_LINE='{}'; COMP_POINT=${{#COMP_LINE}}; COMP_WORDS=($COMP_LINE)
COMP_CWORD=$((${{#COMP_WORDS[@]}} - 1)); _conifer conifer; echo "${{COMPREPLY[@]}}"
"""
# A host that holds a table of FLINT's while a solver works, in a thread that then ends.
HOST = """#include <conifer.h>
#include <flint/ulong_extras.h>
#include <pthread.h>
#include <stdio.h>
static void *work(void *unused)
{
    const ulong *primes = n_primes_arr_readonly(10);
    conifer_solver *s = conifer_new();
    conifer_set_option(s, "engine", "blast");
    conifer_term x = conifer_variable(s, "x", CONIFER_INT);
    conifer_term square = conifer_apply2(s, CONIFER_MUL, x, x);
    conifer_assert(s, conifer_apply2(s, CONIFER_EQ, square, conifer_int(s, 1522756)));
    int is_sat = conifer_check(s, NULL, 0) == CONIFER_SAT;
    conifer_free(s);
    printf("%d %lu %lu\\n", is_sat, primes[0], primes[9]);
    return unused;
}
int main(void)
{
    pthread_t thread;
    return pthread_create(&thread, NULL, work, NULL) || pthread_join(thread, NULL);
}
"""


class Installed(Recipes):
    def use(self, prefix):
        self.put_on_path(prefix / "bin")
        self.libraries = next(prefix.rglob("libconifer.a")).parent
        self.environment.update(PKG_CONFIG_PATH=str(self.libraries / "pkgconfig"),
                                LD_LIBRARY_PATH=str(self.libraries), CMAKE_PREFIX_PATH=str(prefix),
                                PYTHONPATH=str(prefix / "lib" / "python3" / "dist-packages"))

    def install(self):
        self.shell(f"cmake --install {BUILD} --prefix {self.folder / 'usr'}")
        self.use(self.folder / "usr")

    def test_the_recipes_for_the_library(self):
        self.install()
        for heading in ("Building with it", "Interruption", "Certificates"):
            self.follow("library.md", heading)
        example = (ROOT / "examples" / "library" / "factor.c").read_text()
        for line in blocks("library.md", "Building with it", "c")[0].splitlines():
            self.assertIn(line.strip(), example)

    def test_static_linking_and_cxx(self):
        self.install()
        for library in self.libraries.glob("libconifer.so*"):
            library.unlink()
        self.shell("cc examples/library/factor.c $(pkg-config --static --cflags --libs conifer)")
        self.assertEqual(self.shell("./a.out"), blocks("library.md", "Building with it", "text")[0])
        self.write("a.cc", "#include <conifer.h>\nint main() { return !*conifer_version(); }")
        self.shell("c++ -pedantic-errors a.cc $(pkg-config --static --cflags --libs conifer)")
        self.shell("./a.out")

    def test_the_library_is_a_good_guest(self):
        self.install()
        self.write("host.c", HOST)
        self.shell("cc -fsanitize=address host.c $(pkg-config --cflags --libs conifer) -lflint")
        self.assertEqual(self.shell("CADICAL_API_TRACE=trace CADICAL_REPORT=1 CADICAL_VERBOSE=3 "
                                    "CADICAL_CHECK=1 ./a.out 2>&1"), "1 2 29\n")
        self.assertFalse((self.folder / "trace").exists())

    def test_exactly_the_header_is_exported(self):
        self.install()
        declared = set(re.findall(r"\b(conifer_\w+)\(", (ROOT / "include/conifer.h").read_text()))
        for flag, ending in (("--dynamic", "so"), ("--extern-only", "a")):
            listing = self.shell(f"nm {flag} --defined-only {self.libraries}/libconifer.{ending}")
            self.assertEqual(set(re.findall(r"^\w+ \w (\S+)", listing, re.MULTILINE)), declared)
        self.assertIn("soname: [libconifer.so.0]",
                      self.shell(f"readelf -d {self.libraries}/libconifer.so"))

    def test_the_package(self):
        self.shell(f"cpack --config {BUILD}/CPackConfig.cmake -B .; dpkg-deb -x conifer_*.deb .")
        shutil.rmtree(self.folder / "_CPack_Packages")
        self.use(self.folder / "usr")
        depends = self.shell("dpkg-deb -f conifer_*.deb Depends")
        for package in ("clang-19", "libflint", "libgmp", "libllvm19", "libzstd", "python3"):
            self.assertIn(package, depends)
        self.follow("install.md", "Trying it")
        manual = self.shell("MANWIDTH=200 man --warnings -l usr/share/man/man1/conifer.1.gz 2>&1")
        self.assertNotIn("warning", manual)
        for flag in re.findall(r"^  (--[a-z-]+)", self.shell("conifer --help=all"), re.MULTILINE):
            self.assertIn(flag, manual)
        for line, offered in [("conifer cub", "cubes"), ("conifer --time-l", "--time-limit="),
                              ("conifer --engine=mc", "mcsat"),
                              ("conifer verify --witn", "--witness=")]:
            self.assertEqual(self.shell(COMPLETE.format(line)), offered + "\n")
