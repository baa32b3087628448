"""The command line as callers of Z3, people at a terminal and failing systems meet it."""
import fcntl
import gzip
import json
import os
import pty
import signal
import subprocess
import termios
import zlib
from pathlib import Path

import yaml
from recipes import Recipes
from test_programs import CONIFER, ENDLESS, ROOT, Folder, run

CHECKER = Path(CONIFER).with_name("conifer-check")
SMALL = "(declare-const x Int)(assert (= (* 3 x) 6))(check-sat)(get-value (x))\n"
SOLVED = "sat\n((x 2))\n"


def read_until(descriptor, wanted):
    seen = b""
    while wanted not in seen:
        seen += os.read(descriptor, 1)
    return seen


class DropIn(Folder):
    def test_the_flags_of_z3(self):
        path = self.write("a=b.smt2", SMALL)
        for arguments in [["-smt2", path], ["-in", "-smt2", "-t:60000", "-T:600", "-memory:4000"],
                          ["-v:1", "-nw", "sat.random_seed=42", "model=true", f"-file:{path}"],
                          ["timeout=60000", "rlimit=0", "smt.random_seed=3", "a=b.smt2"]]:
            result = run(CONIFER, *arguments, script=SMALL, folder=self.folder)
            self.assertEqual((result.stdout, result.stderr, result.returncode), (SOLVED, "", 0))
        self.assertRegex(run(CONIFER, "-st", path).stdout, r"\)\)\n\(\n :queries 1\n")
        self.assertIn("(define-fun x () Int 2)", run(CONIFER, "-model", path).stdout)
        self.assertEqual(run(CONIFER, "-in", script='(get-info :reason-unknown)(echo "done")')
                         .stdout, '(:reason-unknown "")\ndone\n')
        self.assertEqual(run(CONIFER, "-in", "smtlib2_compliant=true", script='(echo "a")(push)')
                         .stdout, '"a"\nsuccess\n')
        self.assertEqual(run(CONIFER, "unsat_core=true", script="(assert (! false :named n))"
                             "(check-sat)(get-unsat-core)").stdout, "unsat\n(n)\n")

    def test_a_tuning_option_gets_a_note(self):
        result = run(CONIFER, "nlsat.randomize=false",
                     script="(set-option :smt.mbqi false)" + SMALL)
        self.assertEqual((result.stdout, result.returncode), (SOLVED, 0))
        self.assertRegex(result.stderr, "'nlsat.randomize' is ignored\n.*':smt.mbqi' is ignored")

    def test_under_the_flags_of_z3_notes_stay_off_a_pipe(self):
        script = "(set-option :smt.mbqi false)(assert (> (sin 1) 0))(check-sat)"
        for flag in ("-in", "-smt2"):
            self.assertEqual(run(CONIFER, flag, "nlsat.randomize=false", script=script).stderr, "")
            self.assertIn("was left out", run(CONIFER, flag, "--notes", script=script).stderr)

    def test_the_soft_and_the_hard_limit(self):
        self.assertEqual(run(CONIFER, "-t:300", script=ENDLESS).stdout,
                         "unknown\n(:reason-unknown timeout)\nsat\n")
        result = run(CONIFER, "-T:1", script=ENDLESS)
        self.assertEqual((result.stdout, result.returncode), ("timeout\n", 0))

    def test_another_theory_is_named(self):
        result = run(CONIFER, script="(assert (str.< x y))(check-sat)")
        self.assertEqual((result.stdout, result.returncode), ("unsupported\nunknown\n", 0))
        self.assertIn("<stdin>:1:10: unsupported: strings, sequences and sets are not supported",
                      result.stderr)


class Terminal(Recipes):
    def test_the_examples_in_the_manual(self):
        for heading in ("A first script", "Errors", "What is not supported"):
            self.follow("input.md", heading)
        self.follow("clients.md", "In place of Z3")

    def test_a_typo_is_as_if_not_given_only_at_a_terminal(self):
        script = "(declare-const x Int)\n(assert (< y y))\n(check-sat)\n(exit)\n"
        result = run(CONIFER, script=script)
        self.assertEqual((result.stdout.split()[-1], result.returncode), ("unknown", 1))
        self.assertIn("3:1: note: the assert at line 2 column 1 was left out", result.stderr)
        ours, theirs = pty.openpty()
        with open(ours, "w") as keyboard, open(theirs) as terminal:
            print(script, file=keyboard, flush=True)
            result = subprocess.run(CONIFER, stdin=terminal, capture_output=True, text=True)
        self.assertEqual(result.stdout.split()[-1], "sat")

    def test_progress_and_ctrl_c(self):
        ours, theirs = pty.openpty()
        self.addCleanup(os.close, ours)
        with subprocess.Popen([CONIFER], stdin=subprocess.PIPE, stdout=subprocess.PIPE,
                              stderr=theirs, text=True, env={**os.environ, "TERM": "xterm"},
                              preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL)
                              ) as process:
            os.close(theirs)
            process.stdin.write(ENDLESS)
            process.stdin.flush()
            self.assertRegex(read_until(ours, b"stops it"), rb"^\rconifer: \d+ s, \d+ million")
            process.send_signal(signal.SIGINT)
            self.assertIn(b"\r\x1b[K<stdin>:3:1: note", read_until(ours, b"is interrupted"))
            self.assertEqual(process.communicate("(get-value (x))")[0],
                             "unknown\n(:reason-unknown interrupted)\nsat\n((x 2))\n")
        self.assertEqual(process.returncode, 0)

    def test_progress_shows_the_bounds_of_an_optimum(self):
        ours, theirs = pty.openpty()
        self.addCleanup(os.close, ours)
        script = ("(declare-const x Int)(declare-const y Int)(declare-const z Int)"
                  "(assert (and (> x 0) (> y 0)))(define-const miss Int (ite "
                  "(= (+ (* x x x) (* y y y)) (* z z z)) 0 1))(minimize miss)(check-sat)\n")
        with subprocess.Popen([CONIFER], stdin=subprocess.PIPE, stdout=subprocess.PIPE,
                              stderr=theirs, text=True, env={**os.environ, "TERM": "xterm"},
                              preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL)
                              ) as process:
            os.close(theirs)
            process.stdin.write(script)
            process.stdin.flush()
            read_until(ours, b"objective 1 is in [0, 1]")
            process.send_signal(signal.SIGINT)
            self.assertEqual(process.stdout.readline(), "unknown\n")
            self.assertEqual(process.communicate("(get-objectives)(get-value (miss))")[0],
                             "(objectives\n (miss (interval 0 1))\n)\n((miss 1))\n")

    def test_there_is_no_progress_in_a_pipe(self):
        self.assertEqual(run(CONIFER, "--time-limit=2", script=ENDLESS).stderr,
                         "<stdin>:3:1: note: the reason for unknown is timeout\n")

    def test_an_error_has_a_caret(self):
        self.write("a.smt2", "(declare-const |é| Int)(declare-const width Int)\r\n"
                   "(assert\r\n\t(> |é| widht))\r\n")
        self.assertEqual(run(CONIFER, "a.smt2", folder=self.folder).stderr.split("\n"), [
            "a.smt2:3:9: error: unknown symbol 'widht'; did you mean 'width'?",
            "     (> |é| widht))", "            ^", ""])

    def test_an_error_in_c_has_a_caret(self):
        self.write("a.c", "int main(void) {\r\n\treturn /* é */ widht;\r\n}")
        self.assertEqual(run(CONIFER, "verify", "a.c", folder=self.folder).stderr.split("\n")[1:3],
                         ["    2 |         return /* é */ widht;", "      |" + " " * 24 + "^"])

    def test_near_flags_are_suggested(self):
        for arguments, meant in [(["--time-limt=1"], "--time-limit"), (["--prof=a"], "--proof"),
                                 (["--timeout=1"], "--time-limit"), (["merg"], "merge"),
                                 (["verify", "--witnes=a"], "--witness")]:
            self.assertIn(f"did you mean '{meant}'?", run(CONIFER, *arguments).stderr)

    def test_notes_do_not_fill_a_pipe_that_nobody_reads(self):
        self.assertLess(len(run(CONIFER, script="(assert x)\n" * 5000).stderr), 20000)


class Files(Folder):
    def solve(self, contents):
        (self.folder / "input").write_bytes(contents)
        return run(CONIFER, self.folder / "input")

    def test_packed_files(self):
        script = ("; padding\n" * 30000 + SMALL + "(exit)").encode()
        for pack in (gzip.compress, lambda data: subprocess.check_output(["zstd"], input=data)):
            self.assertEqual(self.solve(pack(script)).stdout, SOLVED)
            self.assertEqual(self.solve(pack(script[:-30]) + pack(script[-30:])).stdout, SOLVED)
            self.assertEqual(subprocess.check_output(CONIFER, input=pack(script)), SOLVED.encode())
            for damaged in (pack(script)[:-2], pack(script)[:-4] + b"oops"):
                result = self.solve(damaged)
                self.assertEqual((result.returncode, result.stdout), (2, ""))
                self.assertRegex(result.stderr, "ends too early|is damaged")
                result = subprocess.run(CONIFER, input=damaged, capture_output=True)
                self.assertEqual((result.returncode, result.stdout), (2, b""))
        self.assertIn("xz", self.solve(b"\xfd7zXZ\0").stderr)

    def test_gzip_with_every_kind_of_header_in_pieces_of_any_size(self):
        packed = b""
        for flags, fields, part in [(4, b"\4\0ab\0\0", SMALL[:9]), (8, b"a.smt2\0", ""),
                                    (16, b"words\0", SMALL[9:30]), (2, b"", SMALL[30:40]),
                                    (30, b"\0\0a\0b\0", SMALL[40:])]:
            header = b"\x1f\x8b\x08" + bytes([flags]) + bytes(6) + fields
            check = zlib.crc32(header).to_bytes(4, "little")[:flags & 2]
            packed += header + check + gzip.compress(part.encode())[10:]
        self.assertEqual(gzip.decompress(packed), SMALL.encode())
        for size in (1, 2, 3, 7, 11, len(packed)):
            with subprocess.Popen(CONIFER, bufsize=0, stdin=subprocess.PIPE,
                                  stdout=subprocess.PIPE) as solver:
                for at in range(0, len(packed), size):
                    solver.stdin.write(packed[at:at + size])
                    while solver.poll() is None and any(
                            fcntl.ioctl(solver.stdin, termios.FIONREAD, bytes(4))):
                        os.sched_yield()
                self.assertEqual(solver.communicate()[0], SOLVED.encode(), size)
                self.assertEqual(solver.returncode, 0, size)

    def test_utf16_is_refused_by_name_and_once(self):
        for encoding in ("utf-16", "utf-16-le", "utf-16-be"):
            for script in (SMALL, "; first\r\n" + SMALL):
                self.assertRegex(self.solve(script.encode(encoding)).stdout,
                                 r'^\(error "[^"]*UTF-16[^"]*"\)\n$')
        (self.folder / "a.c").write_text("int main(void) { return 0; }", "utf-16")
        self.assertIn("UTF-16", run(CONIFER, "verify", self.folder / "a.c").stderr)

    def saved_badly(self, name, text):
        text = "\ufeff" + text.rstrip("\n").replace("\n", "\r\n").replace("  ", "\t")
        (self.folder / name).write_bytes(text.encode())
        return self.folder / name

    def test_a_certificate_keeps_odd_symbols_however_it_is_saved(self):
        names = ["|a b|", "|größe;(|", "|two\nlines|", "|-1|", "||", "?t!4"]
        script = "; café\n" + "".join(f"(declare-const  {name} Int)\n" for name in names)
        script += f"(assert (< {' '.join(names)} {names[0]}))\n(check-sat)\n"
        path, proof = self.saved_badly("a.smt2", script), self.folder / "proof"
        self.assertEqual(run(CONIFER, f"--proof={proof}", path).stdout, "unsat\n")
        for certificate in (proof, self.saved_badly("saved", proof.read_text())):
            self.assertRegex(run(CHECKER, path, certificate).stdout, "^valid\n")

    def test_c_gives_the_same_however_it_is_saved(self):
        text = (ROOT / "examples" / "c" / "cubes.c").read_text()
        clean = run(CONIFER, "verify", self.write("a.c", text)).stdout
        self.assertRegex(clean, "^true\n")
        path = self.saved_badly("a.c", text + "// 😀")
        self.assertEqual(run(CONIFER, "verify", path).stdout, clean)

    def test_names_stay_whole_in_json_and_witnesses(self):
        path = self.write('a "b": é.c', "#include <assert.h>\nint main(void) {\n int größe = 0;\n"
                          " while (größe < 100) größe++;\n assert(größe == 100);\n}\n")
        witness = self.folder / "witness"
        report = json.loads(run(CONIFER, "verify", "--json", f"--witness={witness}", path).stdout)
        self.assertIn("größe", json.dumps(report, ensure_ascii=False))
        invariant = yaml.safe_load(witness.read_text())[0]["content"][0]["invariant"]
        self.assertIn("größe", invariant["value"])
        self.assertEqual(invariant["location"]["file_name"], str(path))

    def test_a_full_disk_or_a_closed_pipe_is_an_error(self):
        unread, closed = os.pipe()
        os.close(unread)
        with open("/dev/full", "w") as full, open(closed, "w") as pipe:
            for output in (full, pipe):
                for command in ([], ["consequences"], ["verify", ROOT / "examples/c/midpoint.c"]):
                    result = subprocess.run([CONIFER, *command], input=SMALL, text=True,
                                            stdout=output, stderr=subprocess.PIPE)
                    self.assertEqual(result.returncode, 2)
                    self.assertIn("cannot write to stdout", result.stderr)

    def test_a_file_that_cannot_be_finished_is_not_left(self):
        problem = ROOT / "examples" / "index-bounds.smt2"
        for arguments in (["--proof=proof", problem], ["cubes", problem, "."]):
            result = run("prlimit", "--fsize=100", CONIFER, *arguments, folder=self.folder)
            self.assertEqual((result.returncode, result.stdout), (2, ""))
            self.assertIn("File too large", result.stderr)
            self.assertEqual(list(self.folder.iterdir()), [])
