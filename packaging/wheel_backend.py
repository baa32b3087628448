"""Builds the wheel of the Python module for pip, as PEP 517 describes, with CMake.

It builds in the folder `build`, as `make` does, or in the one that the setting `build-dir` names.
"""
import base64
import hashlib
import os
import re
import subprocess
import sysconfig
import tarfile
import zipfile
from io import BytesIO
from pathlib import Path
from typing import Mapping, Optional

ROOT = Path(__file__).resolve().parents[1]
VERSION = re.findall(r'CONIFER_VERSION "(.*)"', (ROOT / "src/base/version.h").read_text())[0]
NAME = f"conifer-{VERSION}"
TAG = "py3-none-" + re.sub(r"\W", "_", sysconfig.get_platform())
METADATA = f"""Metadata-Version: 2.1
Name: conifer
Version: {VERSION}
Summary: An exact solver for non-linear integer and real arithmetic
License: MIT
Requires-Python: >=3.9
Provides-Extra: sympy
Requires-Dist: sympy; extra == "sympy"
"""
WHEEL = f"Wheel-Version: 1.0\nGenerator: conifer\nRoot-Is-Purelib: false\nTag: {TAG}\n"
SOURCES = """CHANGELOG.md CMakeLists.txt LICENSE Makefile README.md checker clients docs examples
    headers include packaging pyproject.toml python scripts src""".split()
Settings = Optional[Mapping[str, str]]


def build_library(folder: Path) -> None:
    commands = [["cmake", "--build", str(folder), "--target", "python-module", "--parallel",
                 os.environ.get("CMAKE_BUILD_PARALLEL_LEVEL") or str(os.cpu_count() or 1)]]
    if not (folder / "python" / "conifer").exists():
        commands.insert(0, ["cmake", "-S", str(ROOT), "-B", str(folder)])
    try:
        for command in commands:
            subprocess.run(command, check=True)
    except (OSError, subprocess.CalledProcessError) as fault:
        raise SystemExit(f"Conifer could not be built: {fault}\nOn Debian 12, "
                         "`scripts/install-packages build` installs what that needs.") from None


def module_files(built: Path) -> dict[str, Path]:
    """By their names in the wheel."""
    files = {}
    for folder, _, names in os.walk(built / "python" / "conifer", followlinks=True):
        for path in (Path(folder, name) for name in names if not name.endswith((".py", ".pyc"))):
            files[str(path.relative_to(built / "python"))] = path
    for path in (ROOT / "python" / "conifer").glob("*.py"):
        files[f"conifer/{path.name}"] = path
    return files


def build_wheel(wheel_directory: str, config_settings: Settings = None,
                metadata_directory: Optional[str] = None) -> str:
    built = ROOT / (config_settings or {}).get("build-dir", "build")
    build_library(built)
    entries = {name: (path.read_bytes(), 0o755 if os.access(path, os.X_OK) else 0o644)
               for name, path in sorted(module_files(built).items())}
    for name, text in (("METADATA", METADATA), ("WHEEL", WHEEL),
                       ("LICENSE", (ROOT / "LICENSE").read_text())):
        entries[f"{NAME}.dist-info/{name}"] = (text.encode(), 0o644)
    record = "".join(f"{name},sha256={digest(content)},{len(content)}\n"
                     for name, (content, _) in entries.items()) + f"{NAME}.dist-info/RECORD,,\n"
    entries[f"{NAME}.dist-info/RECORD"] = (record.encode(), 0o644)
    with zipfile.ZipFile(Path(wheel_directory, f"{NAME}-{TAG}.whl"), "w") as wheel:
        for name, (content, mode) in entries.items():
            entry = zipfile.ZipInfo(name)
            entry.external_attr = (0o100000 | mode) << 16
            wheel.writestr(entry, content, zipfile.ZIP_DEFLATED)
    return f"{NAME}-{TAG}.whl"


def digest(content: bytes) -> str:
    return base64.urlsafe_b64encode(hashlib.sha256(content).digest()).rstrip(b"=").decode()


def build_sdist(sdist_directory: str, config_settings: Settings = None) -> str:
    with tarfile.open(Path(sdist_directory, f"{NAME}.tar.gz"), "w:gz") as archive:
        for name in SOURCES:
            archive.add(ROOT / name, f"{NAME}/{name}",
                        filter=lambda entry: None if "__pycache__" in entry.name else entry)
        entry = tarfile.TarInfo(f"{NAME}/PKG-INFO")
        entry.size = len(METADATA)
        archive.addfile(entry, BytesIO(METADATA.encode()))
    return f"{NAME}.tar.gz"
