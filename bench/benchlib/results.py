"""The index of files to run, and the table of results. Both are tab-separated text."""
import csv
from dataclasses import asdict, dataclass, fields
from pathlib import Path

ANSWERS = ("sat", "unsat", "true", "false")
SCRAMBLED = "~"  # between a solver's name and the seed of the scrambled form that it was given


class BenchError(Exception):
    """A fault in what the user gave, to be reported without a traceback."""


@dataclass(frozen=True)
class Task:
    logic: str
    family: str
    file: str
    status: str
    arguments: tuple[str, ...] = ()


@dataclass(frozen=True)
class Result:
    logic: str
    family: str
    file: str
    status: str
    solver: str
    answer: str  # one of ANSWERS, unknown, timeout, error or crash
    seconds: float
    limit: float
    megabytes: float = 0  # the peak; a table need not have this column

    @property
    def solved(self) -> bool:
        return self.answer in ANSWERS and not self.wrong

    @property
    def wrong(self) -> bool:
        return self.answer in ANSWERS and self.status in ANSWERS and self.answer != self.status

    @property
    def par2(self) -> float:
        return self.seconds if self.solved else 2 * self.limit


def _read_header(path: Path) -> list[str]:
    with path.open(encoding="utf-8-sig") as stream:
        return stream.readline().split()


def _read_rows(path: Path, columns: list[str]) -> list[tuple[int, list[str]]]:
    """The named columns of each row, with the number of its line."""
    with path.open(encoding="utf-8-sig", newline="") as stream:
        reader = csv.DictReader(stream, delimiter="\t")
        missing = [name for name in columns if name not in (reader.fieldnames or [])]
        if missing:
            raise BenchError(f"{path}:1: no tab-separated column named {', '.join(missing)}")
        rows = []
        for row in reader:
            values = [(row[name] or "").strip() for name in columns]
            if all(values):
                rows.append((reader.line_num, values))
            elif any(values):
                empty = columns[values.index("")]
                raise BenchError(f"{path}:{reader.line_num}: the column {empty} is empty")
        return rows


def read_index(path: Path) -> list[Task]:
    return [Task(logic, family, file, status) for _, (logic, family, file, status)
            in _read_rows(path, ["logic", "family", "file", "status"])]


def read_programs(path: Path) -> list[Task]:
    """Verification tasks. The suite stands for the logic, and the folder for the family."""
    columns = ["suite", "property", "expected", "integers", "file"]
    has_model = "data_model" in _read_header(path)
    return [Task(suite, Path(file).parent.name, file, expected,
                 (f"--property={wanted}", f"--integers={integers}",
                  f"--data-model={model[0] if model else 'ILP32'}"))
            for _, (suite, wanted, expected, integers, file, *model)
            in _read_rows(path, columns + ["data_model"] * has_model)]


def read_results(path: Path) -> list[Result]:
    results = []
    columns = [field.name for field in fields(Result)]
    for line, row in _read_rows(path, columns if "megabytes" in _read_header(path)
                                else columns[:-1]):
        logic, family, file, status, solver, answer, *figures = row
        try:
            results.append(Result(logic, family, file, status, solver, answer,
                                  *map(float, figures)))
        except ValueError as error:
            raise BenchError(f"{path}:{line}: {error}") from error
    return results


def append_result(path: Path, result: Result) -> None:
    """Adds one whole line, so that an interrupted run can be resumed."""
    row = asdict(result)
    known = _read_header(path) if path.exists() else []
    header = "" if known else "\t".join(row) + "\n"
    with path.open("a", encoding="utf-8") as stream:
        stream.write(header + "\t".join(str(row.get(name, "")) for name in known or row) + "\n")
