"""What Conifer's own programs say: the check of a certificate, and the verdict on C."""
from __future__ import annotations

import os

from ._build import Not
from ._native import FOLDER, ConiferError, decode, encode
from ._objects import expect, spread
from ._solver import Solver

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any, Iterable

__all__ = ["Certificate", "CertificateCheck", "Finding", "Verification", "certify", "verify"]


def _run(program: str, arguments: list[str]) -> tuple[int, str, str]:
    import subprocess
    try:
        done = subprocess.run([os.path.join(FOLDER, program), *arguments], capture_output=True,
                              stdin=subprocess.DEVNULL)
    except OSError as fault:
        raise ConiferError(f"cannot start {program}: {fault}") from None
    return done.returncode, decode(done.stdout), decode(done.stderr)


def _word(value: object, what: str) -> str:
    return decode(encode(os.fspath(value) if isinstance(value, os.PathLike) else value, what))


class CertificateCheck:
    """The `verdict` is "valid", "partial" if some steps are trusted, or "invalid". Only the first
    counts as true. The `details` are the rest of what the checker says."""

    def __init__(self, verdict: str, details: str) -> None:
        self.verdict, self.details = verdict, details

    def __bool__(self) -> bool:
        return self.verdict == "valid"

    def __repr__(self) -> str:
        return self.verdict


class Certificate:
    """A query as an SMT-LIB `script`, and the `text` of the steps that refute it."""

    def __init__(self, script: str, text: str) -> None:
        self.script, self.text = expect(script, str, "a script"), expect(text, str, "a text")

    def save(self, script_file: str | os.PathLike[str], proof_file: str | os.PathLike[str]) -> None:
        """Writes the two arguments of `conifer-check`."""
        for path, text in ((script_file, self.script), (proof_file, self.text)):
            try:
                with open(_word(path, "the name of a file"), "wb") as file:
                    file.write(encode(text, "a text"))
            except OSError as fault:
                raise ConiferError(f"cannot save the certificate: {fault}") from None

    def check(self) -> CertificateCheck:
        """Runs `conifer-check`, which shares no code with the solver."""
        import tempfile
        with tempfile.TemporaryDirectory() as folder:
            files = [os.path.join(folder, name) for name in ("query.smt2", "query.proof")]
            self.save(*files)
            status, output, errors = _run("conifer-check", files)
        verdict, _, details = output.partition("\n")
        if (status, verdict) not in ((0, "valid"), (1, "invalid"), (2, "partial")):
            raise ConiferError(f"conifer-check failed with status {status}: {errors.strip()}")
        return CertificateCheck(verdict, details.strip())

    def __repr__(self) -> str:
        return f"<certificate of {len(self.text.splitlines())} lines>"


def certify(claim: object, **options: object) -> Certificate:
    """A certificate that the claim always holds. The options are those of a solver."""
    solver = Solver()
    solver.set(**options)
    solver.add(Not(claim))
    return solver.certificate()


class Finding:
    """Something at a place in the C: a check, an input, a step of a run, or an invariant. Only a
    check has a `kind`, and only one that fails has `inputs` and a `trace`."""

    def __init__(self, entry: dict[str, Any]) -> None:
        self.file: str = entry.get("file", "")
        self.line: int = entry.get("line", 0)
        self.column: int = entry.get("column", 0)
        self.function: str = entry.get("function", "")
        self.kind: str = entry.get("kind", "")
        self.name: str = entry.get("name", "")
        self.value: str = entry.get("value", "")
        self.inputs = _findings(entry, "inputs")
        self.trace = _findings(entry, "trace")

    def __repr__(self) -> str:
        return f"line {self.line}: " + (f"{self.name} = " if self.name else "") + self.value


def _findings(entry: dict[str, Any], key: str) -> list[Finding]:
    return [Finding(each) for each in entry.get(key, [])]


class Verification:
    """The `verdict` is "true", "false" or "unknown". Only the first counts as true."""

    def __init__(self, report: dict[str, Any]) -> None:
        self.verdict: str = report["verdict"]
        self.property: str = report["property"]
        self.method: str = report.get("method", "")
        self.reason: str = report.get("reason", "")  # for "unknown"
        self.assumed: str = report.get("assumed", "")
        self.checks: dict[str, int] = report.get("checks", {})
        self.failures = _findings(report, "failure")
        self.open = _findings(report, "open")
        self.invariants = _findings(report, "invariants")
        self.ranking = _findings(report, "ranking")
        self.recurrent = _findings(report, "recurrent")
        self.notes = _findings(report, "notes")

    def __bool__(self) -> bool:
        return self.verdict == "true"

    def __repr__(self) -> str:
        return "\n".join(map(str, [self.verdict, *self.failures, *self.open]))


def verify(*files: str | os.PathLike[str] | Iterable[str | os.PathLike[str]],
           flags: Iterable[str] = (), **options: object) -> Verification:
    """Runs `conifer verify` on C files. `flags` are for the compiler. The options are those of the
    command, such as `property="termination"`, `entry="f"`, `leaks=True` or `time_limit=10`."""
    import json
    names = [_word(file, "the name of a file") for file in spread(files)]
    if not names:
        raise ConiferError("verify needs a file")
    words = [f"--{name.replace('_', '-')}" + ("" if value is True else f"={value}")
             for name, value in options.items() if value is not None and value is not False]
    words += [os.path.join(os.curdir, name) if name.startswith("-") else name for name in names]
    words += ["--", *spread([flags])]
    status, output, errors = _run("conifer-verify",
                                  ["--json", *(_word(word, "an option") for word in words)])
    report = json.loads(output) if output.startswith("{") else {}
    if "verdict" not in report:
        raise ConiferError(report.get("error") or errors.strip()
                           or f"conifer verify failed with status {status}")
    return Verification(report)
