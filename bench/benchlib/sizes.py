"""Time and memory for each shape of input, at a size and at a tenth of it."""
import argparse
import tempfile
from pathlib import Path
from statistics import mean

from .measure import Measure, measure
from .shapes import SHAPES


def compare(repeats: int, command: list[str], small: str,
            large: str) -> tuple[Measure, float, float]:
    """A run of the large script, and its time and memory over those of the small one. Ten small
    runs surround each large one, so that noise hits both alike."""
    with tempfile.TemporaryDirectory() as folder:
        paths = Path(folder, "small.smt2"), Path(folder, "large.smt2")
        for path, script in zip(paths, (small, large)):
            path.write_text(script)
        rounds = []
        for _ in range(repeats):
            runs = [measure([*command, paths[i == 5]]) for i in range(11)]
            run = runs.pop(5)
            rounds.append((run, run.cpu / mean(other.cpu for other in runs),
                           run.megabytes / mean(other.megabytes for other in runs)))
        return sorted(rounds, key=lambda each: each[1])[repeats // 2]


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("shapes", nargs="*", default=list(SHAPES), help=", ".join(SHAPES))
    parser.add_argument("--conifer", default="build/conifer")
    parser.add_argument("--repeats", type=int, default=3, help="the median counts")
    parser.add_argument("--percent", type=int, default=100, help="of each shape's usual size")
    parser.add_argument("--option", action="append", default=[], help="one more for conifer")
    asked = parser.parse_args()
    if set(asked.shapes) - set(SHAPES):
        parser.error(f"the shapes are {', '.join(SHAPES)}")
    command = [asked.conifer, "--time-limit=60", *asked.option]
    print("| Shape | Size | Answer | CPU seconds | Times a tenth | MB | Times a tenth |")
    print("|---|---|---|---|---|---|---|")
    for name in asked.shapes:
        shape, size = SHAPES[name]
        size = size * asked.percent // 100
        run, seconds, memory = compare(asked.repeats, command, shape(size // 10), shape(size))
        print(f"| `{name}` | {size:,} | {run.answer} | {run.cpu:.2f} | {seconds:.1f} | "
              f"{run.megabytes:.0f} | {memory:.1f} |", flush=True)
    return 0
