"""The overrun of a time limit that ends while a large input is read, however that is stored."""
import argparse
import random
import subprocess
import sys
import tempfile
import time
from pathlib import Path

VARIABLES = 10_000
NEXT_QUERY = "(check-sat)\n(reset)(declare-const y Int)(assert (= (* y y) 4))(check-sat)\n"

# How a variable and an atom are written, and what stands around all atoms.
STYLES = {
    "assertions": ("x{}", "(assert {})\n", "{}"),
    "quoted": ("|x {}|", "(assert {}) ; (a\n", "{}"),
    "one": ("x{}", "{}\n", "(assert (and {}))"),
}

# The ending of the file, and how `sh` gives it to the solver.
FORMS = {
    "plain": ("", 'exec "$@" "$0"'),
    "pipe": ("", 'cat "$0" | "$@" -'),
    "zstd": (".zst", 'exec "$@" "$0"'),
    "gzip": (".gz", 'exec "$@" "$0"'),
    "gzip in a pipe": (".gz", 'cat "$0" | "$@" -'),
}


def script(style: str, size: int) -> str:
    """The atoms are random, as a regular text unpacks much faster."""
    name, each, around = STYLES[style]
    names = [name.format(i) for i in range(VARIABLES)]
    dice = random.Random(0)
    atoms = "".join(
        each.format(f"(<= (+ {dice.choice(names)} (* {dice.randrange(1000)} "
                    f"{dice.choice(names)})) {dice.randrange(100_000)})") for _ in range(size))
    return "".join(f"(declare-const {x} Int)\n" for x in names) + around.format(atoms) + NEXT_QUERY


def overrun(conifer: str, path: Path, form: str, limit: float) -> float:
    """In milliseconds, of the slower query. The first has the start of the process too."""
    ending, line = FORMS[form]
    times, answers = [time.monotonic()], []
    with subprocess.Popen(["sh", "-c", line, f"{path}{ending}", conifer, f"--time-limit={limit}"],
                          stdout=subprocess.PIPE, stderr=subprocess.DEVNULL, text=True) as solver:
        for answer in solver.stdout or []:
            times.append(time.monotonic())
            answers.append(answer.strip())
    if solver.returncode or answers not in (["unknown", "sat"], ["sat", "sat"]):
        sys.exit(f"reading: {form} at {limit} s gave {answers} and exit code {solver.returncode}")
    return 1000 * (max(times[1] - times[0], times[2] - times[1]) - limit)


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("limits", nargs="*", type=float, default=[0.05, 0.2, 1, 3], help="seconds")
    parser.add_argument("--conifer", default="build/conifer")
    parser.add_argument("--size", type=int, default=1_000_000, help="the number of atoms")
    parser.add_argument("--repeats", type=int, default=3, help="the worst counts")
    asked = parser.parse_args()
    print(f"| Style | MB | Limit | {' | '.join(FORMS)} |\n{'|---' * (3 + len(FORMS))}|")
    for style in STYLES:
        with tempfile.TemporaryDirectory() as folder:
            path = Path(folder, "large.smt2")
            megabytes = path.write_text(script(style, asked.size)) / 1e6
            for packer in ("zstd", "gzip"):
                subprocess.run([packer, "-qk", path], check=True)
            for limit in asked.limits:
                worst = [max(overrun(asked.conifer, path, form, limit)
                             for _ in range(asked.repeats)) for form in FORMS]
                print(f"| {style} | {megabytes:.0f} | {limit:g} | "
                      f"{' | '.join(f'{late:.0f}' for late in worst)} |", flush=True)
    return 0
