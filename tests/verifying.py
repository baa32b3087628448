"""What the tests of `conifer verify` share."""
import json
import os

from test_programs import CONIFER, ROOT, Folder, run

SEEDS = range(*map(int, os.environ.get("CONIFER_PROGRAMS", "0:40").split(":")))
EXAMPLES = ROOT / "examples" / "c"
STATUS = {"true": 0, "false": 10, "unknown": 11}
SANITIZERS = ["-fsanitize=address,undefined,float-cast-overflow", "-fno-sanitize-recover=all"]
HEADERS = "".join(f"#include <{name}.h>\n" for name in ["limits", "stdlib", "string", "stdio"])


class Verifying(Folder):
    def report(self, *arguments):
        result = run(CONIFER, "verify", "--json", "--tick-limit=400000000", *arguments,
                     folder=self.folder)
        self.assertEqual(result.stderr, "")
        found = json.loads(result.stdout)
        self.assertEqual(result.returncode, STATUS[found["verdict"]])
        return found

    def verify(self, body, *options, before=""):
        return self.report(self.write("p.c", f"{before}\nint main() {{ {body} }}"), *options)

    def expect(self, verdict, body, *options, before=""):
        found = self.verify(body, *options, before=before)
        self.assertEqual(found["verdict"], verdict, (body, found["failure"], found["open"]))
        return found

    def run_natively(self, compiler, *arguments):
        binary = self.folder / "native"
        self.assertEqual(run(compiler, "-w", *arguments, "-o", binary).stderr, "")
        return run("env", "ASAN_OPTIONS=detect_leaks=0:detect_stack_use_after_return=1",
                   "setarch", "-R", binary)
