"""The largest overrun and the largest peak of each engine and command on extreme scripts."""
import argparse
import itertools
import re
import tempfile
from pathlib import Path

from .extremes import EXTREMES, Writer
from .measure import Measure, measure

SHOWN = 5
PATIENCE = 10  # seconds past the limit, after which a run is killed
ENGINES = ["auto", "split", "lemmas", "blast", "mcsat", "vs", "groebner", "lirr", "local", "sos"]
MODES = [*(f"--engine={engine} FILE" for engine in ENGINES), "--threads=2 FILE",
         "--proof=OUT FILE", "consequences FILE", "cubes FILE OUT"]


def run_once(command: list[str], mode: str, script: str, limits: list[str]) -> Measure:
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "FILE").write_text(script)
        words = [re.sub("(?=FILE|OUT)", f"{folder}/", word) for word in mode.split()]
        return measure([*command, *words, *limits])


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--conifer", default="build/conifer")
    parser.add_argument("--time-limit", type=float, default=1)
    parser.add_argument("--memory-limit", type=int, default=0, help="rank by peak too")
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--only", default="", help="a pattern for the names of the runs")
    asked = parser.parse_args()
    command = ["timeout", "-sKILL", str(asked.time_limit + PATIENCE), asked.conifer]
    limits = [f"--time-limit={asked.time_limit}", f"--memory-limit={asked.memory_limit}"]

    runs = {}
    for shape, sort in itertools.product(EXTREMES, ["Int", "Real"]):
        script = EXTREMES[shape](Writer(sort, asked.seed))
        for mode in MODES:
            if re.search(asked.only, name := f"{shape} {sort} {mode}"):
                runs[name] = run_once(command, mode, script, limits)

    faults = [name for name, run in runs.items() if run.status]
    slowest = sorted(runs, key=lambda name: -runs[name].wall)[:SHOWN]
    largest = sorted(runs, key=lambda name: -runs[name].megabytes)[:SHOWN]
    for name in faults + slowest + (largest if asked.memory_limit else []):
        run = runs[name]
        print(f"{1000 * (run.wall - asked.time_limit):+7.0f} ms  {run.megabytes:7.1f} MB  "
              f"exit code {run.status}  {name}")
    print(f"{len(runs)} runs, {len(faults)} failed")
    return 1 if faults else 0
