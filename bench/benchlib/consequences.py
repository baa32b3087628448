"""Checks `conifer consequences` against Z3 and Normaliz, and measures how it scales."""
import argparse
import random
import subprocess
import tempfile
from collections import Counter
from pathlib import Path
from typing import Callable

from .cli import CONIFER
from .differential import answers
from .generate import Generator

Row = list[int]  # coefficients, then the constant


def deduce(arguments: argparse.Namespace, script: str, *options: str) -> tuple[str, bool]:
    """The consequences, and whether they are complete."""
    result = subprocess.run([arguments.conifer, "consequences", *options], input=script,
                            capture_output=True, text=True, check=True)
    return result.stdout, not result.stderr


def check_entailed(arguments: argparse.Namespace) -> int:
    tally: Counter[str] = Counter()
    for seed in range(arguments.count):
        generator = Generator(seed, reals=seed % 4 == 0)
        asserted = [f"(assert {formula})" for formula in generator.assertions()[-1 - seed % 5:]]
        script = "\n".join([*generator.declarations(), *asserted])
        names = [name for sort in generator.sorts for name in generator.names[sort]]
        onto = generator.rng.sample(names, generator.rng.randint(1, len(names)))
        found, complete = deduce(arguments, script, "--tick-limit=20000000",
                                 f"--onto={','.join(onto)}",
                                 *["--strengthen=false"] * (seed % 3 != 0))
        verdict = answers([arguments.z3, "-in", "-t:2000"],
                          [f"{script}(assert (not {found}))(check-sat)\n"])[0]
        if verdict not in ("unsat", "unknown"):
            print(f"seed {seed}: z3 {verdict}", flush=True)
        kind = found.strip() if found.strip() in ("true", "false") else "relations"
        tally[f"z3 {verdict}"] += 1
        tally[f"{kind}, {'complete' if complete else 'out of budget'}"] += 1
    for what, count in sorted(tally.items()):
        print(f"{count:8} {what}")
    return int(tally["z3 unsat"] + tally["z3 unknown"] != arguments.count)


def number(value: int) -> str:
    return f"(- {-value})" if value < 0 else str(value)


def relation(name: str, row: Row) -> str:
    summands = " ".join(f"(* {number(c)} x{i})" for i, c in enumerate(row[:-1]))
    return f"({name} (+ {summands} {number(row[-1])}) 0)"


def declarations(count: int, sort: str) -> str:
    return "".join(f"(declare-const x{i} {sort})" for i in range(count))


def ask_normaliz(arguments: argparse.Namespace, rows: list[Row], kept: int, whole: bool) -> str:
    """The integer hull, or else the projection on the first coordinates."""
    width = len(rows[0]) - 1
    matrix = "\n".join(" ".join(map(str, row)) for row in rows)
    marks = " ".join(str(int(i < kept)) for i in range(width))
    goal = "IntegerHull" if whole else f"projection_coordinates\n{marks}\nProjectCone"
    # It takes the projection of an empty polyhedron for the whole space.
    for asked, result in [("", "out"), (goal, "IntHull.out" if whole else "ProjectCone.out")]:
        with tempfile.TemporaryDirectory() as folder:
            Path(folder, "p.in").write_text(
                f"amb_space {width}\ninhom_inequalities {len(rows)}\n{matrix}\n{asked}\n"
                "SupportHyperplanes\n")
            subprocess.run([arguments.normaliz, "-x=1", "p"], cwd=folder, check=True,
                           capture_output=True, timeout=10)
            output = Path(folder, f"p.{result}").read_text()
        if "0 vertices of polyhedron" in output.splitlines():
            return "false"
    parts = ["true"]
    for section in output.split("\n\n"):
        heading, _, body = section.strip().partition(":\n")
        name = ">=" if "support hyperplanes" in heading else "=" if "equation" in heading else ""
        parts += [relation(name, list(map(int, line.split())))
                  for line in body.splitlines() if name]
    return f"(and {' '.join(parts)})"


def check_polyhedra(arguments: argparse.Namespace) -> int:
    wrong = refused = 0
    for seed in range(arguments.count):
        rng = random.Random(seed)
        width, whole = rng.randint(2, 4), bool(seed % 2)
        kept = width if whole else rng.randint(1, width - 1)
        rows = [[*(rng.randint(-5, 5) for _ in range(width)), rng.randint(-3, 20)]
                for _ in range(rng.randint(width, 3 * width))]
        script = declarations(width, "Int" if whole else "Real")
        script += "".join(f"(assert {relation('>=', row)})" for row in rows)
        found, _ = deduce(arguments, script, "--onto=" + ",".join(f"x{i}" for i in range(kept)))
        try:
            theirs = ask_normaliz(arguments, rows, kept, whole)
        except subprocess.SubprocessError:
            refused += 1
            continue
        # Over the reals, so that equal integer points are not enough.
        query = f"{declarations(width, 'Real')}(assert (distinct {found} {theirs}))(check-sat)\n"
        if answers([arguments.z3, "-in"], [query]) != ["unsat"]:
            print(f"seed {seed}: the polyhedra differ", flush=True)
            wrong += 1
    print(f"{arguments.count} polyhedra, {wrong} differ, Normaliz failed on {refused}")
    return int(wrong > 0)


def points(rng: random.Random, _: int, width: int) -> list[str]:
    return [f"(= x{i} {rng.randint(0, 9)})" for i in range(width)]


def boxes(_: random.Random, index: int, width: int) -> list[str]:
    return [f"(<= {index * (i + 1)} x{i} {index * (i + 1) + 1 + i % 2})" for i in range(width)]


def pieces(rng: random.Random, index: int, width: int) -> list[str]:
    return [f"(<= {index} x0 {index + 1})", "(= x1 (* x0 x0))",
            *(f"(>= x{i} (+ x{i - 1} (* {rng.randint(0, 9)} x0)))" for i in range(2, width))]


FAMILIES: list[Callable[[random.Random, int, int], list[str]]] = [points, boxes, pieces]


def measure(arguments: argparse.Namespace, script: str) -> str:
    result = subprocess.run(["/usr/bin/time", "-f", "%U %S %M", arguments.conifer, "consequences",
                             "--pretty", f"--time-limit={arguments.time_limit}"],
                            input=script, capture_output=True, text=True, check=True)
    user, system, kilobytes = map(float, result.stderr.splitlines()[-1].split())
    size = "incomplete" if "incomplete" in result.stderr else len(result.stdout.splitlines())
    return f"{user + system:.2f} s, {kilobytes / 1024:.0f} MB, {size}"


def tabulate(arguments: argparse.Namespace) -> int:
    widths = (3, 6, 12)
    print("| Disjuncts | " + " | ".join(f"{width} variables" for width in widths) + " |")
    print("|---" * (len(widths) + 1) + "|")
    for family in FAMILIES:
        for count in (10, 30, 100):
            cells = []
            for width in widths:
                rng = random.Random(count)
                cases = " ".join(f"(and {' '.join(family(rng, i, width))})" for i in range(count))
                cells.append(measure(arguments,
                                     f"{declarations(width, 'Int')}(assert (or {cases}))"))
            print(f"| {count} {family.__name__} | {' | '.join(cells)} |", flush=True)
    return 0


def main() -> int:
    tasks = {"entailed": check_entailed, "polyhedra": check_polyhedra, "scaling": tabulate}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("task", choices=tasks)
    parser.add_argument("--conifer", type=Path, default=CONIFER, metavar="PROGRAM")
    parser.add_argument("--z3", default="z3", metavar="PROGRAM")
    parser.add_argument("--normaliz", default="normaliz", metavar="PROGRAM")
    parser.add_argument("--count", type=int, default=1000)
    parser.add_argument("--time-limit", type=float, default=30, metavar="SECONDS")
    arguments = parser.parse_args()
    try:
        return tasks[arguments.task](arguments)
    except (OSError, subprocess.CalledProcessError) as error:
        parser.exit(2, f"consequences: {error}\n")
