"""Cubes: splitting, GNU parallel, the task for Slurm, and merging."""
import re

from recipes import Recipes, blocks
from test_programs import CONIFER, ROOT, run

TAXICAB = (ROOT / "examples" / "taxicab.smt2").read_text()
NONE_BELOW = TAXICAB.replace("b 13", "b 12")
# The first run of the third cube goes wrong.
FRAIL = f"""#!/bin/sh
case "$*" in *0003*) mkdir killed 2>/dev/null && MISHAP ;; esac
echo "$*" >>runs
exec {CONIFER} "$@"
"""


def checksum(data):
    value = len(data)
    for byte in data:
        value = (value ^ byte) * 0x100000001b3 % 2 ** 64
    value = (value ^ len(data)) * 0x9e3779b97f4a7c15 % 2 ** 64
    return value ^ value >> 29


class Cluster(Recipes):
    def split(self, script, count=4):
        self.write("problem.smt2", script)
        self.shell(f"rm -rf cubes; conifer cubes --count={count} problem.smt2 cubes")
        return sorted((self.folder / "cubes").glob("*.smt2"))

    def solve(self, cubes, *options):
        for cube in cubes:
            self.write(f"{cube}.out", run(CONIFER, *options, cube).stdout)

    def merge(self):
        return run(CONIFER, "merge", self.folder / "cubes")

    def test_the_recipe_for_gnu_parallel(self):
        self.follow("cluster.md", "GNU parallel")

    def test_a_killed_worker_is_resumed_from_the_job_log(self):
        self.resume("printf uns && kill -9 $$", "it holds no answer")

    def test_a_cube_that_ended_in_unknown_is_tried_again(self):
        self.resume("echo unknown && exit", "unknown")

    def resume(self, mishap, report):
        self.assertEqual(len(self.split(NONE_BELOW)), 4)
        self.write("frail/conifer", FRAIL.replace("MISHAP", mishap)).chmod(0o755)
        self.put_on_path(self.folder / "frail")
        command = re.search(r"^parallel .*?[^\\]$", blocks("cluster.md", "GNU parallel")[0],
                            re.MULTILINE | re.DOTALL)[0]
        self.shell(f"! {command}")
        self.assertEqual(self.merge().stdout, "unknown\n")
        self.assertRegex(self.merge().stderr, f"0003.smt2.out: .*{report}.*\n.*1 of 4 cubes")
        self.shell(command)
        self.assertEqual(self.merge().stdout, "unsat\n")
        self.assertEqual(len((self.folder / "runs").read_text().splitlines()), 4)

    def test_the_task_for_slurm(self):
        self.split(NONE_BELOW)
        for answer in ("unknown\n",) * 4 + ("unsat\n",):
            self.assertEqual(self.merge().stdout, answer)
            task = 1 + len(list(self.folder.glob("cubes/*.out"))) % 4
            self.shell(f"SLURM_ARRAY_TASK_ID={task} clients/slurm-cube.sh cubes --time-limit=60")

    def test_the_cubes_cover_the_problem_and_keep_its_symbols(self):
        names = "(declare-const |a b| Int)(declare-const |é;| Real)(declare-const |assert| Bool)"
        cubes = self.split(names + "(assert (or |assert| (> (* |a b| |é;|) 3) (< |a b| 0)))"
                           "(assert (= (* |é;| |é;|) 2))(check-sat)", 8)
        self.assertEqual(len(cubes), 8)
        parts = [re.findall(r"\(assert (.*)\)", cube.read_text().split("; cube")[1])
                 for cube in cubes]
        outside = "".join(f"(assert (not (and {' '.join(part)})))" for part in parts)
        self.assertEqual(run(CONIFER, script=f"{names}{outside}(check-sat)").stdout, "unsat\n")
        for options in (["--model"], []):
            self.solve(cubes, *options)
            self.assertRegex(self.merge().stdout, r"^sat\n(?s:.*)\|é;\| \(\) Real \(root-obj")

    def test_a_model_is_checked_again(self):
        cubes = self.split(NONE_BELOW)
        self.solve(cubes)
        for claim in ("sat\n((define-fun a () Int 1))\n", "sat\n", "unknown\n", "unsat", ""):
            self.write(f"{cubes[0]}.out", claim)
            self.assertEqual(self.merge().stdout, "unknown\n")

    def test_the_recipe_with_certificates(self):
        self.follow("cluster.md", "Certificates")

    def certify(self, cubes):
        """Lists the cubes as they are now, solves them, and merges with --check."""
        self.write("cubes/cubes.txt", f"conifer cubes: {len(cubes)}\n" + "".join(
            f"{cube.name} {checksum(cube.read_bytes()):016x}\n" for cube in cubes))
        for cube in cubes:
            self.solve([cube], f"--proof={cube}.proof")
        return run(CONIFER, "merge", "--check", self.folder / "cubes")

    def test_a_cube_is_open_without_a_valid_certificate(self):
        cubes = self.split(NONE_BELOW)
        self.assertEqual(self.certify(cubes).stdout, "unsat\n")
        self.write(f"{cubes[0]}.proof", "conifer-certificate 2\nquery 1\ntrust 1 : query\nend\n")
        self.write(f"{cubes[1]}.proof", "conifer-certificate 2\nquery 1\ninput 1 :\nend\n")
        cubes[2].with_suffix(".smt2.proof").unlink()
        result = run(CONIFER, "merge", "--check", self.folder / "cubes")
        self.assertEqual((result.stdout, self.merge().stdout), ("unknown\n", "unsat\n"))
        self.assertRegex(result.stderr, "1.smt2.proof: partial .*\n.*2.smt2.proof: invalid .*\n"
                                        ".*3.smt2.proof: invalid cannot read.*\n.*3 of 4 cubes")

    def test_cubes_that_leave_out_a_model_are_not_unsat(self):
        closed = ("(check-sat)", "(assert false)(check-sat)")
        for edit, complaint in [(closed, "not shown to cover"),
                                (("(check-sat)", "(assert false)(push)(check-sat)"), "common part"),
                                (("; cube 2", "(assert false)\n; cube 2"), "common part")]:
            cubes = self.split("(declare-const x Int)(assert (< 0 (* x x) 5))(check-sat)", 2)
            cubes[0].write_text(cubes[0].read_text().replace(*closed))
            cubes[1].write_text(cubes[1].read_text().replace(*edit))
            result = self.certify(cubes)
            self.assertIn(result.stdout, ["unknown\n", ""])
            self.assertIn(complaint, result.stderr)

    def test_a_folder_that_is_not_whole_is_refused(self):
        cubes = self.split(NONE_BELOW)
        self.solve(cubes)
        again = run(CONIFER, "cubes", "problem.smt2", "cubes", folder=self.folder)
        self.assertIn("holds cubes already", again.stderr)
        for damage, message in [(lambda: cubes[3].unlink(), "cannot read"),
                                (lambda: cubes[2].write_text("(assert false)"), "is not the cube"),
                                (lambda: (cubes[0].parent / "cubes.txt").unlink(), "writes last")]:
            damage()
            self.assertEqual((self.merge().stdout, self.merge().returncode), ("", 2))
            self.assertIn(message, self.merge().stderr)

    def test_a_script_of_several_queries_is_refused(self):
        result = run(CONIFER, "cubes", "-", self.folder / "cubes",
                     script="(check-sat)(assert false)(check-sat)")
        self.assertEqual(result.returncode, 2)
        self.assertIn("one query", result.stderr)
