"""Random C programs with structs, arrays, pointers and conversions, which end with a checksum.

Without `risky`, behaviour is defined by construction. With it, an index may pass its bound by one,
a block may be freed early, and a local may be left unset.
"""
import random

SCALARS = ["signed char", "unsigned char", "short", "unsigned short", "int", "unsigned", "long",
           "unsigned long", "_Bool"]
PRELUDE = """
#include <stdlib.h>
#include <string.h>
typedef unsigned long word;
int input(void);
void finish(word);
static word sum;
static void mix(word v) { sum = sum * 31 + v; }
"""
INPUTS = "int input(void) { static int calls; return 3 + 4 * calls++; }\n"
# The same, but a proof cannot just fold them.
HIDDEN_INPUTS = """int nondet(void);
void assume(int);
int input(void) { static int calls; int v = nondet(); assume(v == 3 + 4 * calls++); return v; }
"""
PRINTER = '#include <stdio.h>\nvoid finish(unsigned long sum) { printf("%luUL", sum); }'
DENIER = "void assert(int);\nvoid finish(unsigned long sum) { assert(sum != TOTAL); }"


class MemoryProgram:
    def __init__(self, seed, risky=False):
        rng = self.rng = random.Random(seed)
        self.risky = risky
        self.types = [rng.choice(SCALARS) for _ in range(6)]
        self.length = rng.choice([2, 3, 5, 12])
        self.loops = 0

    def index(self, bound):
        if self.rng.random() < 0.5:
            return self.rng.randrange(bound)
        bound += self.risky and self.rng.random() < 0.1
        return f"(word){self.rng.choice(['x', 'y', 'g.a', 'sum'])} % {bound}"

    def record(self):
        return self.rng.choice(["g", "s", "(*p)", "(*h)", f"many[{self.index(2)}]", "(*h->link)"])

    def lvalue(self):
        rng, record = self.rng, self.record()
        return rng.choice([
            "x", "y", f"{record}.a", f"{record}.b", f"{record}.low", f"{record}.high", "(*q)",
            f"{record}.in.c", f"{record}.in.row[{self.index(3)}]", f"u.bytes[{self.index(8)}]",
            "u.whole", f"u.halves[{self.index(2)}]", f"line[{self.index(self.length)}]",
            f"block[{self.index(self.length)}]", f"varying[{self.index(self.length)}]",
            f"grid[{self.index(2)}][{self.index(3)}]"])

    def value(self, depth):
        rng = self.rng
        if depth <= 0:
            return rng.choice([self.lvalue(), self.lvalue(), f"({rng.randint(-3, 300)})",
                               f"table[{self.index(4)}]", "strlen(text)"])
        a, b = self.value(depth - 1), self.value(depth - 2)
        return rng.choice([
            f"((word){a} {rng.choice('+-*&|^')} {b})", f"(({rng.choice(SCALARS)}){a})",
            f"({a} {rng.choice(['<', '==', '>='])} {b})", f"({a} >> {rng.randint(0, 7)})",
            f"({a} {rng.choice('/%')} {rng.choice([3, 7, -2])})", f"({a} ? {b} : 1)",
            f"steps[{self.index(2)}]({a})", f"total({self.record()}.in)", f"swapped(({a})).first",
            f"(p == &{self.record()})", f"(long)((short){a} * 0.75f)", f"depth({a} & 3, {b})",
            f"(&line[{self.index(self.length)}] - line)", '(strcmp(text, "abc") > 0)',
            f"(strchr(text, 'a' + ({a} & 3)) != 0)"])

    def statement(self, depth):
        rng = self.rng
        if depth > 0 and rng.random() < 0.35:
            self.loops += 1
            i, body = f"i{self.loops}", self.block(depth - 1)
            return rng.choice([f"if ({self.value(1)}) {body} else {self.block(depth - 1)}",
                               f"for (int {i} = 0; {i} < {rng.randint(1, 4)}; {i}++) {body}"])
        if self.risky and rng.random() < 0.04:
            return rng.choice(["free(h);", "{ int unset; if (x & 1) unset = 1; mix(unset); }",
                               "{ struct record gone = g; p = &gone; }", "h->link = 0;"])
        size = rng.randint(1, self.length)
        return rng.choice([
            *[f"{{ word v = {self.value(2)}; {self.lvalue()} = v; }}"] * 6,
            f"{{ word v = {self.value(1)}; {self.lvalue()} ^= v; }}", f"mix({self.value(2)});",
            f"p = &{self.record()};", f"{self.record()}.in = {self.record()}.in;",
            f"h->link = &{rng.choice(['g', 's', '*h'])};", f"s = {self.record()};",
            f"q = &{rng.choice([self.record() + '.a', 'line[1]', 'block[0]'])};",
            f"memset(&{self.record()}.in, {rng.choice([0, 1])}, sizeof g.in);",
            f"memcpy(block, line, {size} * sizeof *line);",
            f"memmove(line + {self.length - size}, line, {size} * sizeof *line);",
            f"text[{self.index(5)}] = 'a' + ({self.value(0)} & 3);",
            f"strcpy(text, \"{'abcd'[:rng.randint(0, 4)]}\");"])

    def block(self, depth):
        return "{\n" + "\n".join(self.statement(depth) for _ in range(self.rng.randint(1, 4))) + "}"

    def text(self):
        rng, (a, b, c, d, e, f), n = self.rng, self.types, self.length
        return f"""{PRELUDE}
struct inner {{ {c} c; {d} row[3]; }};
struct record {{ {a} a; unsigned low : {rng.randint(1, 9)}; int high : {rng.randint(2, 20)};
                {b} b; struct inner in; struct record *link; }};
struct pair {{ {e} first; {f} second; }};
static struct record g = {{.a = 1, .high = -2, .in.row = {{1, 0, 1}}}}, many[2];
static const {e} table[] = {{1, -7, 100, 0}};
static word total(struct inner in) {{ in.c = !in.c; return (word)in.c + in.row[2]; }}
static struct pair swapped(word v) {{ struct pair r = {{v >> 1, v}}; return r; }}
static word twice(word v) {{ return 2 * v; }}
static word other(word v) {{ return ~v; }}
static word (*const steps[])(word) = {{twice, other}};
static word depth(int n, word v) {{ return n ? depth(n - 1, v + g.b) : v; }}
int main(void) {{
    {e} x = input();
    {f} y = input();
    struct record s = {{.b = x}}, *p = &s, *h = calloc(1, sizeof *h);
    union {{ word whole; int halves[2]; unsigned char bytes[8]; }} u = {{0x123456789abcdef}};
    {a} line[{n}] = {{1}}, *q = line, *block = malloc(sizeof line), varying[{n} + (x & 1)];
    short grid[2][3] = {{{{1, 2}}, {{-3}}}};
    char text[6] = "ab";
    if (!h || !block) return 0;
    h->link = &g;
    for (int i = 0; i < {n}; i++) block[i] = varying[i] = i;
    {self.block(2)} {self.block(1)}
    {" ".join(f"mix({self.lvalue()});" for _ in range(rng.randint(1, 6)))}
    free(block);
    free(h);
    finish(sum);
}}
"""
