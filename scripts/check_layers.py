"""Checks from the #include lines that each folder of the source uses only lower layers."""
import re
import sys
from pathlib import Path

# Lowest first. Folders in one layer may not use each other, and nor may two engines.
LAYERS = [["base"], ["number"], ["poly"], ["lp"], ["algebra"], ["expr"], ["term"], ["lower"],
          ["proof"], ["simplify"],
          ["cdcl"], ["theory"], ["smt"], ["nra"], ["project"], ["weak"], ["engine"], ["solver"],
          ["instantiate", "consequence", "optimise", "eliminate"],
          ["context"], ["program"], ["verify"],
          ["smtlib", "cfront"], ["api"], ["creport"], ["cli"], ["verifier"]]
HEIGHT = {folder: height for height, layer in enumerate(LAYERS) for folder in layer}
# The front ends build expressions, and know nothing of the solver's terms.
FRONT_ENDS = {"api", "smtlib"}
INCLUDE = re.compile(r'\s*#\s*include\s*"([^"]+)"')


def unit(path: Path) -> tuple[str, ...]:
    return path.parts[:2] if path.parts[0] == "engine" else path.parts[:1]


def may_use(user: Path, used: Path) -> bool:
    if user.parts[0] not in HEIGHT or used.parts[0] not in HEIGHT or ".." in used.parts:
        return False
    if user.parts[0] in FRONT_ENDS and HEIGHT["expr"] < HEIGHT[used.parts[0]] < HEIGHT["smtlib"]:
        return used == Path("context/context.h")
    return unit(user) == unit(used) or HEIGHT[used.parts[0]] < HEIGHT[user.parts[0]]


def violations(root: Path) -> list[str]:
    found = []
    for path in sorted(root.rglob("*.[ch]")):
        for number, line in enumerate(path.read_text().splitlines(), 1):
            match = INCLUDE.match(line)
            if match and not may_use(path.relative_to(root), Path(match[1])):
                found.append(f"{path}:{number}: {match[1]} is not in a layer that it may use")
    return found


if __name__ == "__main__":
    sys.exit("\n".join(violations(Path(sys.argv[1]))) or 0)
