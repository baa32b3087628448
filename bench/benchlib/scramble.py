"""Rewrites an SMT-LIB script without changing what it asks. Nothing here recurses."""
import random
import re
from collections.abc import Iterator
from itertools import count, groupby
from typing import Union

from .results import BenchError

Node = Union[str, list["Node"]]

TOKEN = re.compile(r';[^\n]*|"(?:[^"]|"")*"|\|[^|]*\||[()]|[^\s()";|]+')
COMMUTATIVE = {"and", "or", "xor", "=", "distinct", "+", "*",
               "bvand", "bvor", "bvxor", "bvadd", "bvmul"}
BINDERS = {"let", "forall", "exists"}
SORTS = {"declare-sort", "define-sort", "declare-sort-parameter", "declare-datatype",
         "declare-datatypes"}
DECLARATIONS = {"declare-fun", "declare-const"}
DEFINITIONS = {"define-fun", "define-const", "define-fun-rec", "define-funs-rec"}
MOVABLE = SORTS | DECLARATIONS | DEFINITIONS | {"assert"}
# A script may take one of these names in one scope, and mean the theory's in another.
PREDEFINED = re.compile(r"abs|div|mod|rem|select|store|const|is|concat|extract|repeat|bv[a-z2]+|"
                        r"to_int|to_real|is_int|Array|_")


def parse(script: str) -> list[list[Node]]:
    stack: list[list[Node]] = [[]]
    for token in TOKEN.findall(script):
        if token == "(":
            stack.append([])
        elif token == ")":
            if len(stack) == 1:
                raise BenchError("a script closes a parenthesis that is not open")
            closed = stack.pop()
            stack[-1].append(closed)
        elif token[0] != ";":
            stack[-1].append(token)
    if len(stack) > 1:
        raise BenchError("a script ends inside a command")
    return [command for command in stack[0] if isinstance(command, list) and command]


def lists_in(root: list[Node]) -> Iterator[list[Node]]:
    stack = [root]
    while stack:
        node = stack.pop()
        yield node
        stack += [child for child in node if isinstance(child, list)]


def head(node: list[Node]) -> str:
    return node[0] if node and isinstance(node[0], str) else ""


def firsts(pairs: list[Node]) -> list[Node]:
    return [pair[0] for pair in pairs if isinstance(pair, list) and pair]


def names_bound(node: list[Node]) -> list[Node]:
    """What this list itself declares, defines, binds or labels."""
    names = [name for key, name in zip(node, node[1:]) if key == ":named"]
    if head(node) in SORTS | DECLARATIONS | DEFINITIONS:
        names += node[1:2]
    if head(node).startswith("declare-datatype"):
        names += [head(part) for part in lists_in(node[1:]) if head(part) not in ("", "par")]
    has_pairs = head(node) in BINDERS | {"define-funs-rec"}
    has_parameters = head(node) in ("define-fun", "define-fun-rec")
    for pairs in node[1:2] if has_pairs else node[2:3] if has_parameters else []:
        names += firsts(pairs) if isinstance(pairs, list) else []
    return names


def new_names(commands: list[list[Node]], rng: random.Random) -> dict[str, str]:
    """One renaming for all scopes, so shadowing stays as it is. |x| and x are one name."""
    bound = {name.strip("|") for command in commands for node in lists_in(command)
             for name in names_bound(node) if isinstance(name, str)}
    old = sorted(name for name in bound if not PREDEFINED.fullmatch(name))
    kept = {word.strip("|") for command in commands for node in lists_in(command)
            for word in node if isinstance(word, str)} - bound
    rng.shuffle(old)
    names = dict(zip(old, (f"v{number}" for number in count() if f"v{number}" not in kept)))
    return {f"is-{name}": f"is-{new}" for name, new in names.items()} | names


def shuffle_arguments(command: list[Node], rng: random.Random) -> None:
    for node in lists_in(command):
        if head(node) in COMMUTATIVE:
            node[1:] = rng.sample(node[1:], len(node) - 1)
        elif head(node) in BINDERS and len(node) > 1 and isinstance(node[1], list):
            rng.shuffle(node[1])


def stage(command: list[Node]) -> int:
    """Sorts, declarations, what gives a name to a term, and other assertions, in this order."""
    if head(command) in SORTS:
        return 0
    if head(command) in DECLARATIONS:
        return 1
    labels = any(":named" in node for node in lists_in(command))
    return 2 if labels or head(command) in DEFINITIONS else 3


def shuffle_commands(run: list[list[Node]], rng: random.Random) -> list[list[Node]]:
    stages: list[list[list[Node]]] = [[], [], [], []]
    for command in run:
        stages[stage(command)].append(command)
    rng.shuffle(stages[1])
    rng.shuffle(stages[3])
    return [command for commands in stages for command in commands]


def show(command: list[Node], names: dict[str, str]) -> str:
    words = []
    stack: list[Node] = [command]
    while stack:
        node = stack.pop()
        if isinstance(node, list):
            words.append("(")
            stack += [")", *reversed(node)]
        else:
            words.append(node if node in ("(", ")") else names.get(node.strip("|"), node))
    return " ".join(words) + "\n"


def scramble(script: str, seed: int) -> str:
    """Renames, shuffles declarations, assertions and arguments, and adds a push before them."""
    rng = random.Random(seed)
    commands = [command for command in parse(script) if head(command) != "set-info"]
    names = new_names(commands, rng)
    lines = []
    push = "(push 1)\n"
    for movable, run in groupby(commands, lambda command: head(command) in MOVABLE):
        if not movable:
            lines += [show(command, {} if head(command).startswith("set-") else names)
                      for command in run]
            continue
        lines.append(push)
        push = ""
        for command in shuffle_commands(list(run), rng):
            shuffle_arguments(command, rng)
            lines.append(show(command, names))
    return "".join(lines)
