"""Large input, and the memory that is really resident."""
import json
import sys

from test_programs import CONIFER, ROOT, Folder, run

sys.path.append(str(ROOT / "bench"))
from benchlib.extremes import EXTREMES, Writer  # noqa: E402
from benchlib.measure import measure  # noqa: E402
from benchlib.shapes import SHAPES  # noqa: E402

NEXT = "(get-info :reason-unknown)(reset)(declare-const a Int)(assert (= (* a a) 4))(check-sat)"
DOUBLING = "(declare-fun f0 (Int) Int)" + "".join(
    f"(define-fun f{i + 1} ((a Int)) Int (f{i} (f{i} a)))" for i in range(60))
DOUBLING += "(assert (> (f60 0) 0))(check-sat)"


def declare(count, sort):
    names = [f"x{i}" for i in range(count)]
    return "".join(f"(declare-const {name} {sort})" for name in names), " ".join(names)


class Sizes(Folder):
    def test_each_shape_works_in_memory_that_grows_with_it(self):
        for name, (shape, size) in SHAPES.items():
            size = size if name == "bounds" else min(size, 100_000)
            small, large = (measure([CONIFER, self.write("a", shape(n))])
                            for n in (size // 10, size))
            self.assertEqual(set(large.output.split()), {"sat"}, name)
            growth = large.megabytes / small.megabytes
            self.assertLess(growth, 1.2 if name == "rounds" else 12, name)

    def test_a_sum_in_steps_takes_little_memory(self):
        found = measure([CONIFER, self.write("a", SHAPES["defined_sum"][0](10_000))])
        self.assertEqual(found.answer, "sat")
        self.assertLess(found.megabytes, 100)

    def test_the_memory_limit_holds_and_the_next_query_works(self):
        for script in (DOUBLING, SHAPES["variables"][0](300_000)):
            found = measure([CONIFER, "--memory-limit=100", self.write("a", script + NEXT)])
            self.assertEqual(found.output, "unknown\n(:reason-unknown memout)\nsat\n")
            self.assertLess(found.megabytes, 110)

    def test_the_memory_limit_ends_each_phase_of_a_large_query(self):
        path = self.write("a", SHAPES["implications"][0](100_000))
        for limit in range(40, 85, 4):
            found = measure([CONIFER, path, f"--memory-limit={limit}"])
            self.assertIn(found.answer, ("sat", "unknown"))
            self.assertLess(found.megabytes, 1.1 * limit)

    def test_the_memory_limit_holds_on_extreme_problems(self):
        for shape, engine in [("many", "sos"), ("squares", "sos"), ("wide", "groebner")]:
            path = self.write("a", EXTREMES[shape](Writer("Real", 0)) + NEXT)
            found = measure([CONIFER, f"--engine={engine}", "--memory-limit=150", path])
            self.assertRegex(found.output, r"^unknown\n\(:reason-unknown memout\)\n")
            self.assertLess(found.megabytes, 165, shape)

    def test_threads_share_the_memory_limit(self):
        path = self.write("a", EXTREMES["cubing"](Writer("Int", 0)))
        for limit in (40, 50, 70):
            found = measure([CONIFER, "--threads=2", f"--memory-limit={limit}", path])
            self.assertEqual(found.answer, "unknown")
            self.assertLess(found.megabytes, 1.1 * limit)

    def test_the_limits_end_the_reading_of_c(self):
        macros = "".join(f"#define A{i + 1} A{i} A{i}\n" for i in range(60))
        path = self.write("a.c", f"#define A0 x++;\n{macros}int main() {{ int x = 0; A60 }}")
        found = measure([CONIFER, "verify", "--memory-limit=120", path])
        self.assertEqual((found.status, found.output[:23]), (11, "unknown\nreason: memout\n"))
        self.assertLess(found.megabytes, 132)
        witness = self.folder / "witness"
        found = json.loads(run(CONIFER, "verify", "--time-limit=0.3", "--json",
                               f"--witness={witness}", path).stdout)
        self.assertEqual((found["verdict"], found["reason"]), ("unknown", "timeout"))
        self.assertFalse(witness.exists())

    def test_what_follows_skipped_input_is_read_at_its_own_line(self):
        rest = '(assert (> 1\n 0))\r\n(declare-const |)| Int)\n(assert true) ; (\n' * 3000
        long_sum = " ".join(map(str, range(1_000_000)))
        script = f"(assert (> (+ {long_sum}) 0))\n{rest}(check-sat)\n(frob)"
        replies = run(CONIFER, "--memory-limit=20", script=script).stdout
        self.assertRegex(replies, f'^unknown\n[(]error "line {script.count(chr(10)) + 1} column 2')

    def test_a_system_that_refuses_memory_gives_unknown(self):
        declarations, names = declare(5000, "Int")
        script = f"{declarations}(define-fun s () Int (+ {names}))(assert (or "
        script += " ".join(f"(= s {i})" for i in range(20000)) + "))(check-sat)"
        self.assertEqual(run("prlimit", f"--as={250 << 20}", CONIFER, script=script + NEXT).stdout,
                         "unknown\n(:reason-unknown memout)\nsat\n")

    def test_so_it_does_inside_cadical(self):
        script = ("(declare-const x Int)(declare-const y Int)(declare-const z Int)"
                  f"(assert (and (> x {10 ** 150}) (> y 1) (> z 1)))"
                  f"(assert (= (* x y z z) (+ (* x x x) {7 ** 530})))"
                  "(check-sat)(get-info :reason-unknown)")
        for megabytes in (70, 90, 110):
            result = run("prlimit", f"--as={megabytes << 20}", CONIFER, "--engine=blast",
                         script=script)
            self.assertEqual(result.stdout, "unknown\n(:reason-unknown memout)\n")

    def test_a_power_of_a_long_sum_is_not_multiplied_out(self):
        declarations, names = declare(20, "Real")
        script = f"{declarations}(assert (< (^ (+ {names}) 20) 0))(check-sat)"
        found = measure([CONIFER, self.write("a", script), "--tick-limit=50000000"])
        self.assertIn(found.answer, ("unsat", "unknown"))
        self.assertLess(found.megabytes, 100)

    def test_past_a_limit_on_size_input_is_refused(self):
        declarations, _ = declare(1, "Int")
        for formula, reason in [(f"(> x0 {'9' * 100_001})", "100000 digits"),
                                ("(> (^ x0 1000001) 0)", "exponents above 1000000")]:
            result = run(CONIFER, script=f"{declarations}(assert {formula})(check-sat)")
            self.assertEqual(result.stdout, "unsupported\nunknown\n")
            self.assertIn(reason, result.stderr)
