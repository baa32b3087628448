"""`conifer verify` on real builds, and what it writes for other tools."""
import json

import yaml

from test_programs import CONIFER, run
from verifying import SANITIZERS, Verifying
from witness_rules import read_witness

SCALE = """#include "scale.h"
static int by(void) { return BY; }
int scale(int x) { return x * by(); }"""
MAIN = """#include <assert.h>
#include "scale.h"
int nondet(void);
static int by(void) { return 1; }
int main(void) {
    int x = nondet() % 1000;
    assert(scale(x) == 3 * x * by());
}"""


class Builds(Verifying):
    def setUp(self):
        super().setUp()
        self.write("my lib/scale.h", "int scale(int);")
        self.write("src/scale.c", SCALE)
        self.write("src/main.c", MAIN)

    def test_several_files(self):
        files = ["src/main.c", "src/scale.c", "--", "-I", "my lib"]
        self.assertEqual(self.report(*files, "-DBY=3")["verdict"], "true")
        found = self.report(*files, "-DBY=3000000")
        self.assertEqual({(e["file"], e["line"], e["kind"]) for e in found["failure"]},
                         {("src/scale.c", 3, "overflow"), ("src/main.c", 7, "assertion")})
        result = run(CONIFER, "verify", "src/scale.c", *files, "-DBY=3", folder=self.folder)
        self.assertEqual(result.returncode, 1)
        self.assertIn("'scale'", result.stderr)

    def test_compile_commands(self):
        self.write("build/compile_commands.json", "\ufeff" + json.dumps([
            {"directory": str(self.folder / "build"), "file": "../src/main.c", "arguments":
             ["gcc", "-I", "../my lib", "-DNDEBUG", "-fanalyzer", "-MF", "deps", "-c", "main.c"]},
            {"directory": str(self.folder), "file": "src/scale.c",
             "command": 'cc -I"my lib" -DBY=\\(1+3\\) -o $(touch made) -c src/scale.c'},
            {"directory": str(self.folder), "file": "other.cpp", "command": "c++ other.cpp"}]))
        before = sorted(self.folder.rglob("*"))
        [failure] = self.report("build/compile_commands.json")["failure"]
        self.assertEqual((failure["file"], failure["line"]), ("src/main.c", 7))
        self.assertEqual(sorted(self.folder.rglob("*")), before)
        found = self.report("--entry=scale", "build/compile_commands.json", "src/scale.c")
        self.assertEqual(found["failure"][0]["kind"], "overflow")

    def test_flags_and_targets(self):
        before = "#include <assert.h>\n#include <stdint.h>\n#include <string.h>"
        self.write("first.h", "enum { FIRST = 1 };")
        for flags, fact in [(["-funsigned-char"], "(char)-1 > 0"),
                            (["-std=c99", "-include", "first.h"], "__STDC_VERSION__ % 4 == FIRST"),
                            (["--target=thumbv7m-none-eabi"], "sizeof(long) == 4 && (char)-1 > 0"),
                            (["--target=msp430"], 'sizeof(int) == 2 && strlen("ab") == 2'),
                            (["--target=avr"], "sizeof(uint32_t) == 2 * sizeof(void *)")]:
            self.expect("true", f"assert({fact});", "--", *flags, before=before)
        body = "int x = nondet() % 200; return x * x;"
        self.expect("true", body)
        self.assertIn("msp430", self.expect("false", body, "--", "--target=msp430")["assumed"])
        self.expect("true", "return nondet() + 1;", "--", "-fwrapv")

    def test_an_entry_takes_any_value_and_its_harness_calls_it(self):
        path = self.write("lib.c",
                          "static int mean(int a, unsigned char b) { return (a + b) / 2; }\n"
                          "long wide(int a, int b) { return (long)a * b; }\n"
                          "int ratio(long a, short b) { return b > 6 ? a / (b - 9) : 0; }")
        self.assertEqual(self.report("--entry=wide", path)["verdict"], "true")
        harness = self.folder / "h.c"
        for entry, files in [("mean", ["-include", path]), ("ratio", [path])]:
            self.assertEqual(
                self.report(f"--entry={entry}", f"--harness={harness}", path)["verdict"], "false")
            for compiler in ("gcc", "clang-19"):
                self.assertIn("runtime error",
                              self.run_natively(compiler, *SANITIZERS, *files, harness).stderr)

    def test_a_task(self):
        self.write("p/cover.prp", "COVER( init(main()), FQL(COVER EDGES(@DECISIONEDGE)) )")
        self.write("p/overflow.prp", "CHECK( init(main()), LTL(G ! overflow) )\n")
        self.write("p/memory.prp", "".join(f"CHECK( init(main()), LTL(G valid-{part}) )\r\n"
                                           for part in ("free", "deref", "memtrack")))
        self.write("t/a.c", "int main() { long x = nondet(); return x + 1 > 0; }")
        for model, verdict in [("ILP32", "false"), ("LP64", "true")]:
            task = self.write("t/a.yml", yaml.dump({
                "format_version": "2.0", "input_files": "a.c", "options": {"data_model": model},
                "properties": [{"property_file": f"../p/{name}.prp", "expected_verdict": True}
                               for name in ("cover", "overflow")]}))
            found = self.report(task)
            self.assertEqual((found["verdict"], found["property"]), (verdict, "no-overflow"))
        self.assertEqual(
            self.report("--property=p/memory.prp", task)["property"], "valid-memsafety")

    def test_bad_input_is_named_in_json_too(self):
        good = self.write("good.c", '#include "my lib/scale.h"\nint main() {}')
        for arguments, code, message in [
                ([self.write("bad.c", "int main() {\n  int x = ;\n}")], 1, "bad.c:2:11"),
                ([self.write("empty.c", "")], 1, "no function 'main'"),
                ([good, "--", "-fno-such-flag"], 1, "-fno-such-flag"),
                (["absent.c"], 2, "cannot read"),
                (["--data-model=16", good], 2, "LP64 or ILP32"),
                (["--clang=./absent", good], 2, "apt install clang-19"),
                ([f"--property={self.write('p.prp', 'CHECK(valid-free)')}", good], 2, "none of"),
                ([self.write("a.json", '[\n{"file": }]')], 2, "a.json:2"),
                ([self.write("b.json", '[{"file": "a.c"}]')], 2, "entry 1 needs"),
                ([self.write("a.yml", "input_files:\n  - [a.c]")], 2, "a.yml:2"),
                (["--harness=good.c", good], 2, "overwritten"),
                (["--sarif=my lib/scale.h", good], 2, "overwritten"),
                (["--harness=src/main.c", good], 2, "overwritten"),
                ([], 2, "expected a C file")]:
            result = run(CONIFER, "verify", "--json", *arguments, folder=self.folder)
            self.assertEqual(result.returncode, code)
            self.assertIn(message, result.stderr)
            self.assertIn(message, json.loads(result.stdout)["error"])
        self.assertEqual((self.folder / "src/main.c").read_text(), MAIN)


class Reports(Verifying):
    def test_every_check_is_listed_or_counted(self):
        found = self.expect("false", """int n = nondet() % 9, a[9] = {0};
            if (n == 1) return 9 / (n - 1);
            if (n == 2) return a[n * 5];
            double d = n * 0.5; assert(d < 9);
            return n + 1;""", "--sarif=out.sarif")
        self.assertEqual(sorted((e["line"], e["kind"]) for e in found["failure"]),
                         [(3, "division-by-zero"), (4, "out-of-bounds")])
        self.assertEqual([(e["line"], e["kind"]) for e in found["open"]], [(5, "assertion")])
        self.assertEqual((found["checks"]["failed"], found["checks"]["open"]), (2, 1))
        self.assertGreater(found["checks"]["proved"], 2)
        sarif = json.loads((self.folder / "out.sarif").read_text())
        self.assertEqual(sarif["version"], "2.1.0")
        self.assertEqual(
            sorted((r["locations"][0]["physicalLocation"]["region"]["startLine"], r["ruleId"],
                    r["level"])
                   for r in sarif["runs"][0]["results"]), [(3, "division-by-zero", "error"),
                                                           (4, "out-of-bounds", "error"),
                                                           (5, "assertion", "warning")])

    def test_an_empty_proof_is_pointed_out(self):
        for notes, body in [
                ([], "int n = nondet(); assume(n > 5); assert(n > 0);"),
                (["nothing-checked"], "int n = nondet(); if (n > 5 && n < 3) assert(n);"),
                (["contradiction", "nothing-checked"],
                 "int n = nondet(); __CPROVER_assume(n > 5); assume(n < 3);"
                 "__CPROVER_assert(0, \"\");")]:
            self.assertEqual([e["kind"] for e in self.expect("true", body)["notes"]], notes)

    def test_no_stale_evidence_is_left(self):
        outputs = ["--harness=h.c", "--witness=w.yml"]
        for body in ('__asm__("");', "syntax error"):
            self.expect("false", "assert(0);", *outputs)
            self.assertTrue((self.folder / "h.c").exists() and (self.folder / "w.yml").exists())
            run(CONIFER, "verify", *outputs, self.write("p.c", f"int main() {{ {body} }}"),
                folder=self.folder)
            self.assertEqual([path.name for path in self.folder.iterdir()], ["p.c"])

    def test_a_harness_suits_both_orders_of_arguments(self):
        path = self.write("p.c", """#include <assert.h>
            int nondet(void); float level(void); extern int unused;
            int pair(int a, int b) { return a == 1 && b == 2; }
            void check(int a, int b, int c) { assert(!(a == 3 && b && c == 4 && (level(), 1))); }
            int main(int count, char **words) {
                if (count == 3) check(nondet(), pair(nondet(), nondet()), nondet());
                return count > 9 ? unused : 0; }""")
        self.assertEqual(self.report("--harness=h.c", path)["verdict"], "false")
        for compiler in ("gcc", "clang-19"):
            self.assertIn("Assertion",
                          self.run_natively(compiler, path, self.folder / "h.c").stderr)

    def test_the_invariants_of_a_witness_are_true_in_c(self):
        for start, loop, end in [
                ("int n = nondet(); if (n < 5) return 0; { int n = 0;",
                 "while (nondet() && n < 3) { HERE n++; }", "assert(n <= 3); } assert(n >= 5);"),
                ("unsigned long n = wide(), i = n - n % 4;",
                 "while (i < n) { HERE i++; }", "assert(i == n);"),
                ("struct { unsigned a, b; } s = {nondet(), 0}; unsigned k = s.a;",
                 "while (s.b < 9) { HERE s.a--; s.b++; }", "assert(s.a + s.b == k);")]:
            before = "#include <assert.h>\nint nondet(void); unsigned long wide(void);"
            self.expect("true", start + loop.replace("HERE", "") + end, "--witness=w.yml",
                        before=before)
            [item] = read_witness(self.folder / "w.yml")["content"]
            claim = item["invariant"]["value"]
            self.assertNotEqual(claim, "(1)")
            path = self.write("p.c", f"""{before}
                int nondet(void) {{ return 7; }} unsigned long wide(void) {{ return -5ul; }}
                int main() {{ {start} {loop.replace("HERE", f"assert({claim});")} {end} }}""")
            self.assertEqual(self.run_natively("gcc", *SANITIZERS, path).stderr, "")
