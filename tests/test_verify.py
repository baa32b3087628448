"""The meaning of integer C in `conifer verify`, its methods of proof, and their evidence."""
import re
import signal

from random_programs import DRIVER, Program
from test_programs import CONIFER, run
from verifying import EXAMPLES, SEEDS, STATUS, Verifying
from witness_rules import read_witness

FIGURE_1 = "int i = 2, j = 0; while (unknown()) if (unknown()) i += 4; else { i += 2; j++; }"
GCD = """int a = unknown(), b = unknown();
while (a >= 0 && b > 0) { int tmp = b; if (a == b) b = 0;
else { int z = a; while (z > b) z -= b; b = z; } a = tmp; }"""
SUM = "int sum(int n, int s) { return n <= 0 ? s : sum(n - 1, s + 2); }"


class Reaching(Verifying):
    """Unless a test names another property, only assertions are checked."""

    def verify(self, body, *options, before=""):
        return super().verify(body, "--property=unreach-call", *options, before=before)

    def assert_harness_fails(self, program, harness, *flags):
        self.assertEqual(self.run_natively("gcc", *flags, program, harness).returncode,
                         -signal.SIGABRT)


class Semantics(Reaching):
    def test_each_fact_holds_and_its_negation_fails(self):
        before = """#include <limits.h>
        #include <stdlib.h>
        #define UPTO(i, n) for (; i < n; /* ; */ i++)
        enum colour { RED, GREEN = 5, BLUE }; extern int g; int g = BLUE, zero;
        int next(void) { static int n = 10; g++; return n++; }"""
        for steps, fact in [
                ("", "-7 / 2 == -3 && -7 % 2 == -1 && 7 / -2 == -3 && -7 >> 1 == -4"),
                ("unsigned u = 0; u--;", "u == UINT_MAX && (-1 < 0u) == 0 && (int)u == -1"),
                ("unsigned char c = 200; c += 100; signed char s = 200;", "c == 44 && s == -56"),
                ("_Bool b = 256; b++;", "b == 1 && sizeof(long) == 8 && 'a' == 97"),
                ("int x = unknown();", "(x & 6 | x & 1) == (x & 7) || x"),
                ("int x = 0, y = x++ && next();", "x == 1 && !y && g == 6 && !zero"),
                ("next(); int y = next();", "y == 11 && g == 8"),
                ("int i = 0; UPTO(i, 9) if (i == 4) break;", "i == 4"),
                ("int s = 0; switch (g) { case 1 ... 6: s++; default: s++; break; case 9: s = 9; }",
                 "s == 2"),
                ("int s = ({ int t = 3; t * t; }); goto end; s = 0; end:;", "s == 9"),
                ("int x = unknown(); assume(x > 5); if (x == 7) exit(0);", "abs(-x) > 5 && x != 7"),
                ("int x = unknown();", "x + 1 > x && (1 << 31) < 0")]:
            self.expect("true", f"{steps} assert({fact});", before=before)
            self.expect("false", f"{steps} assert(!({fact}));", before=before)

    def test_a_run_that_overflows_on_constants_is_no_failure(self):
        self.expect("true", "int x = 0; if (unknown()) x = 2147483647 * 2; assert(x == 0);")

    def test_options_change_the_meaning(self):
        self.expect("true", "assert(sizeof(long) == N);", "--data-model=ILP32", "-DN=4",
                    before="#include <stdio.h>\n#include <stdint.h>\n#include <assert.h>")
        self.write("lib/limit.h", "#define LIMIT 4294967295u")
        for verdict, integers in [("false", "machine"), ("true", "math")]:
            self.expect(verdict, "unsigned u = LIMIT; assert(u + 1 > u);", "-I",
                        self.folder / "lib", f"--integers={integers}", before="#include <limit.h>")
        prp = self.write("p.prp", "CHECK( init(main()), LTL(G ! call(oops())) )\r\n")
        self.expect("false", "oops();", f"--property={prp}")
        self.expect("true", "reach_error();", f"--property={prp}")
        prp.write_text("CHECK( init(main()), LTL(F end) )")
        self.expect("false", "for (;;);", f"--property={prp}")

    def test_the_compiler_decides_what_c_means(self):
        before = """#include <stddef.h>
        #include <stdlib.h>
        #define BELOW(i, n) ; (i) < (n);
        struct message { int length, data[64]; };
        static const int width = 8; static int left = width, calls;
        int next(void) { return ++calls; }
        int (*pick(void))(void) { return next; }"""
        for steps, fact in [
                ("int hit = 0; _BitInt(40) x = 1; switch (x) { case 1: hit = 1; }", "hit"),
                ("int i = 0; for (BELOW(i, 3)) i = 5;", "i == 5 && left == 8"),
                ("", "offsetof(struct message, data[40]) == 164 && random() <= 2147483647L"),
                ("__typeof__(next()) v = next(); pick()();", "calls == 2"),
                ("int n = 1; typedef int row[n++]; (void)sizeof(int[n++]);", "n == 3"),
                ("int x = 0;", "__builtin_types_compatible_p(__typeof__(x), int)")]:
            self.expect("true", f"{steps} assert({fact});", before=before)
            self.expect("false", f"{steps} assert(!({fact}));", before=before)

    def test_what_is_not_understood_gives_no_guess(self):
        for before, body, reason in [
                ("", "long double d = unknown(); assert(d * d >= 0);", "float"),
                ("", "int x; assert((long)&x % 4096);", "address"),
                ("void fails(void) { reach_error(); }", "atexit(fails);", "'atexit'"),
                ("#include <ucontext.h>", "ucontext_t c; getcontext(&c);", "'getcontext'"),
                ("__attribute__((constructor)) void f(void) {}", "", "without a call"),
                ('void f(void) {} __attribute__((section(".init_array"))) void *p = f;', "",
                 "without a call"),
                ("", "*(int *)4096 = 1;", "unknown origin"),
                ("", '__asm__("nop");', "assembly")]:
            found = self.expect("unknown", body, "--tick-limit=20000000", before=before)
            self.assertTrue(any(reason in e["value"] and e["line"] == 2 for e in found["open"]),
                            body)


class Methods(Reaching):
    def invariants(self, *arguments, **options):
        return [e["value"].split(" && ")
                for e in self.expect("true", *arguments, **options)["invariants"]]

    def test_templates_find_the_invariants_of_the_papers(self):
        self.assertLessEqual({"j >= 0", "i >= 2*j + 2"},
                             set(self.invariants(FIGURE_1, "--method=templates")[0]))
        self.assertIn("b >= 1", self.invariants(GCD, "--method=templates")[1])

    def test_templates_find_quadratic_inequalities(self):
        loop = """int n = unknown(), x = 0, y = 0; assume(n >= 0);
        while (x < n) { int d = unknown(); assume(0 <= d && d <= x); y += d; x++; }"""
        self.expect("true", loop + "assert(2 * y + n <= n * n);", "--method=templates")
        self.expect("false", loop + "assert(2 * y + n < n * n || n < 3);")

    def test_templates_find_equations_and_contracts(self):
        self.expect("true", "int i = 0, s = 0; while (unknown()) s += ++i;"
                    "assert(2 * s == i * (i + 1));", "--method=templates")
        for method in ("templates", "auto"):
            found = self.invariants("int n = unknown(); if (n >= 0) assert(sum(n, 0) == 2 * n);",
                                    f"--method={method}", before=SUM)
            self.assertTrue(any("sum ensures" in parts[0] for parts in found))
        self.expect("false", "assert(sum(unknown(), 0) != 14);", before=SUM)

    def test_summaries_need_refinement_for_phases(self):
        nested = ("int n = unknown(), m = unknown(), k = 0; if (n < 0 || m < 0) return 0;"
                  "for (int i = 0; i < n; i++) for (int j = 0; j < m; j++) k++;"
                  "assert(k == n * m);")
        phases = "int y = 50; for (int x = 0; x < 100; x++) if (x >= 50) y++; assert(y == 100);"
        self.expect("true", nested, "--method=summaries")
        self.expect("unknown", phases, "--method=summaries")
        self.expect("true", phases, "--method=refined")

    def test_the_other_methods_each_settle_their_kind(self):
        for verdict, method, body in [
                ("true", "induction", "int a = 1, b = 2, c = 3; while (unknown()) {"
                 "assert(a != b); int t = a; a = b; b = c; c = t; }"),
                ("true", "unrolling", "int s = 0; for (unsigned x = unknown() & 255; x; x /= 2)"
                 "s += x % 2; assert(s <= 8);"),
                ("false", "unrolling", "int x = unknown(); for (int i = 0; i < 3; i++) x += 7;"
                 "assert(x * 3 != 370371);"),
                ("true", "guesses", "unsigned x = 0, y = 0; while (unknown()) { x += 3; y += 6; }"
                 "assert(y - x == x);"),
                ("true", "guesses", "int b = unknown(), x = b; if (b < 1) return 0;"
                 "while (unknown()) x *= 2; while (x != b) { assert(x % 2 == 0); x /= 2; }"),
                ("false", "runs", "int i = 0; while (i < 3000000) i += 7; assert(i % 2);")]:
            self.expect(verdict, body, f"--method={method}")

    def test_termination(self):
        for verdict, evidence, body in [
                ("true", "#2", "while (x > 0 && y > 0) if (unknown()) y--; else x--, y = f();"),
                ("true", "phases", "while (x > 0) { x += y; y--; }"),
                ("true", "#1", "while (x * x < y) x = x > 0 ? x + 1 : x - 1;"),
                ("true", "#1", "sum(x, y);"),
                ("false", "x", "while (x > 0) { x += y; y++; }"),
                ("false", "x", "while (x > y && y > 0) { y = x; x = unknown(); }"),
                ("false", "x", "while (x != 0) x = -x;")]:
            found = self.expect(verdict, f"int x = unknown(), y = unknown(); {body}",
                                "--property=termination", "--integers=math", before=SUM)
            self.assertIn(evidence,
                          str([e["value"] for e in found["ranking"] + found["recurrent"]]))
        # This run overflows, so it neither stops nor counts as endless.
        self.expect("unknown", "for (int x = unknown(); x > 0; x++);", "--property=termination")
        self.expect("false", "for (unsigned x = 1; x; x += 2);", "--property=termination")


class Evidence(Reaching):
    def test_obligations_are_unsatisfiable_and_not_trivially(self):
        folder = self.folder / "obligations"
        for arguments in (["cubes.c"], ["--method=summaries", "--integers=math", "../p.c"],
                          ["--property=termination", "gcd.c"]):
            self.write("p.c", "int main() { int i = 0; while (i < 99) i++; assert(i == 99); }")
            path = self.folder / "p.c" if ".." in arguments[-1] else EXAMPLES / arguments[-1]
            run(CONIFER, "verify", f"--dump-smt={folder}", *arguments[:-1], path)
            scripts = [file.read_text() for file in folder.iterdir()]
            self.assertGreater(len(scripts), 0)
            weakened = set()
            for script in scripts:
                self.assertEqual(run(CONIFER, script=script).stdout, "unsat\n")
                weakened.add(run(CONIFER, script=re.sub(r"\(assert .*\n(?=\(check)", "",
                                                        script)).stdout)
            self.assertIn("sat\n", weakened)

    def test_witnesses(self):
        path = self.folder / "witness.yml"
        run(CONIFER, "verify", f"--witness={path}", EXAMPLES / "cubes.c")
        entry = read_witness(path)
        task = entry["metadata"]["task"]
        self.assertEqual(task["input_file_hashes"][task["input_files"][0]],
                         run("sha256sum", EXAMPLES / "cubes.c").stdout.split()[0])
        [invariant] = [item["invariant"] for item in entry["content"]]
        self.assertEqual((entry["entry_type"], invariant["type"], invariant["location"]["line"]),
                         ("invariant_set", "loop_invariant", 9))
        # The invariant is C, and holds where the witness says.
        source = (EXAMPLES / "cubes.c").read_text()
        checked = self.write("checked.c", source.replace("n++;",
                                                         f"assert({invariant['value']}); n++;"))
        self.assertEqual(
            run(CONIFER, "verify", "--property=unreach-call", checked).stdout.split()[0], "true")

        run(CONIFER, "verify", f"--witness={path}", EXAMPLES / "midpoint.c")
        entry = read_witness(path)
        points = [item["segment"][0]["waypoint"] for item in entry["content"]]
        self.assertEqual([p["type"] for p in points], ["function_return"] * 2 + ["target"])
        line = (EXAMPLES / "midpoint.c").read_text().splitlines()[points[0]["location"]["line"] - 1]
        self.assertEqual(line[points[0]["location"]["column"] - 1], ")")

    def test_a_harness_shows_the_failure(self):
        harness = self.folder / "harness.c"
        run(CONIFER, "verify", f"--harness={harness}", EXAMPLES / "midpoint.c")
        self.assert_harness_fails(EXAMPLES / "midpoint.c", harness)
        self.expect("false", "int x = f(); assume(x < -9); note(x); assert(x + f() != 5);",
                    f"--harness={harness}")
        self.assert_harness_fails(self.folder / "p.c", harness)

    def test_random_programs_agree_with_native_runs(self):
        driver, harness, binary = self.folder / "d.o", self.folder / "h.c", self.folder / "native"
        run("gcc", "-c", self.write("d.c", DRIVER), "-o", driver)
        methods = ["auto", "refined", "guesses", "templates", "auto", "induction", "unrolling"]
        verdicts = []
        for seed in SEEDS:
            path = self.write("p.c", Program(seed).text())
            result = run(CONIFER, "verify", "--tick-limit=30000000", f"--harness={harness}",
                         f"--method={methods[seed % len(methods)]}", "--property=unreach-call",
                         path)
            with self.subTest(seed=seed):
                verdicts.append(result.stdout.split()[0])
                self.assertEqual((result.returncode, result.stderr), (STATUS[verdicts[-1]], ""))
                if verdicts[-1] == "false":
                    stop = self.write("stop.c", "void undefined(void) { __builtin_exit(3); }")
                    self.assert_harness_fails(path, harness, "-DNATIVE", stop)
                elif verdicts[-1] == "true":
                    run("gcc", "-w", "-DNATIVE", "-Dmain=program", path, driver, "-o", binary)
                    self.assertEqual(run(binary).returncode, 0)
        self.assertGreater(min(map(verdicts.count, ("true", "false"))), len(SEEDS) // 10)
