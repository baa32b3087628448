"""Undefined behaviour and memory in `conifer verify`."""
from random_memory import DENIER, HIDDEN_INPUTS, INPUTS, PRINTER, MemoryProgram
from verifying import HEADERS, SANITIZERS, SEEDS, Verifying

BEFORE = HEADERS + """int nondet(void); void assume(int), assert(int);
struct pair { int a; char b; };
static int *local(void) { int gone = 1; return &gone; }
static int result(int n) { if (n != 5) return 1; }"""
# The kind of a check, and a program that fails it only if n is 5.
FAULTS = [
    ("overflow", "return INT_MAX - (n != 5) * 9 + 1;"),
    ("overflow", "if (n == 5) return 2147483647 + 1;"),
    ("overflow", "return (INT_MIN + (n != 5)) / (n > 0 ? -1 : 1);"),
    ("overflow", "return abs(INT_MIN + (n != 5));"),
    ("division-by-zero", "return 9 % (n - 5);"),
    ("division-by-zero", "if (n == 5) return 1 / 0;"),
    ("shift", "return 1u << (n == 5 ? 32 : n);"),
    ("shift", "return 1 << (n == 5 ? 31 : n);"),
    ("float-conversion", "if (n == 5) return (int)(n * 1e10);"),
    ("unreachable", "if (n == 5) __builtin_unreachable();"),
    ("argument", "return __builtin_clz(n != 5);"),
    ("array-length", "int a[n != 5]; a[0] = 1;"),
    ("uninitialised", "int x; if (n != 5) x = 1; if (x) puts(\"\");"),
    ("uninitialised", "struct pair p, q; p.a = 1; if (n != 5) p.b = 2; q = p;"
     "if (q.b) puts(\"\");"),
    ("uninitialised", "if (result(n)) puts(\"\");"),
    ("overlap", "char s[20] = \"\"; memcpy(s, s + 6, n == 5 ? 7 : 6);"),
    ("null-pointer", "int x = 1, *p = n == 5 ? 0 : &x; return *p;"),
    ("null-pointer", "int *p = malloc(4); if (p || n == 5) *p = 1; free(p);"),
    ("dangling-pointer", "int x = 1, *p = &x; if (n == 5) p = local(); return *p;"),
    ("dangling-pointer", "int x = 1, *p = &x; { int y = 2; if (n == 5) p = &y; } return *p;"),
    ("dangling-pointer", "char *p = calloc(1, 4); if (n == 5) free(p); return p ? *p : 0;"),
    ("out-of-bounds", "int a[5] = {0}; return a[n % 6];"),
    ("out-of-bounds", "char *p = malloc(n + 1); if (p) p[n + (n == 5)] = 0; free(p);"),
    ("out-of-bounds", "char *p = __builtin_alloca(n + 1); memset(p, 0, n + 1 + (n == 5));"),
    ("out-of-bounds", "char s[5]; strcpy(s, n == 5 ? \"abcde\" : \"abcd\");"),
    ("out-of-bounds", "char s[2] = {1, 1}; if (n != 5) s[1] = 0; return strlen(s) > 5;"),
    ("write-to-constant", "char s[] = \"a\", *p = n == 5 ? \"a\" : s; *p = 0;"),
    ("bad-free", "char *p = malloc(4); free(p); if (n == 5) free(p);"),
    ("bad-free", "char *p = malloc(4); if (p) free(p + (n == 5));"),
]


class Checks(Verifying):
    def test_each_fault_is_found_and_shown_and_its_absence_is_proved(self):
        harness = self.folder / "harness.c"
        for number, (kind, body) in enumerate(FAULTS):
            with self.subTest(body=body):
                start = "int n = nondet(); assume(0 <= n && n < 10);"
                found = self.expect("false", start + body, f"--harness={harness}", before=BEFORE)
                self.assertEqual([e["kind"] for e in found["failure"]], [kind])
                compiler, flags = ("gcc", "clang-19")[number % 2], SANITIZERS
                if kind == "uninitialised":
                    compiler, flags = "clang-19", ["-fsanitize=memory"]
                elif kind == "overflow" or "local()" in body:
                    # gcc folds these away.
                    compiler = "clang-19"
                shown = self.run_natively(compiler, *flags, self.folder / "p.c", harness)
                self.assertRegex(shown.stderr, "runtime error|Sanitizer")
                self.expect("true", start + "assume(n != 5);" + body, before=BEFORE)

    def test_each_property_has_its_own_checks(self):
        faults = {"unreach-call": "assert(0);", "no-overflow": "return nondet() + 1;",
                  "valid-memsafety": "int a[2] = {0}; return a[nondet()];"}
        for asked in faults:
            for broken, body in faults.items():
                self.expect("false" if asked == broken else "true", body, f"--property={asked}",
                            before=BEFORE)
        self.expect("false", "int x; assert(x != 7);", "--property=unreach-call")
        self.expect("true", "assert(malloc(4) != 0);", "--property=unreach-call", before=BEFORE)

    def test_no_proof_rests_on_a_pointer_that_a_run_shows_to_be_null(self):
        found = self.expect("unknown", """int x = 1, *p[20] = {&x}, n = nondet() & 1;
            if (*p[n] != 1) assert(0);""", "--property=unreach-call", "--tick-limit=60000000")
        self.assertEqual([e["kind"] for e in found["open"]], ["premise"])

    def test_leaks(self):
        for verdict, body in [
                ("false", "malloc(1);"),
                ("false", "char *p = malloc(1); p = 0; for (;;);"),
                ("false", "char *p = 0; while (nondet()) p = malloc(1); free(p);"),
                ("true", "static char *kept; kept = malloc(1); nondet();"),
                ("true", "char *p = malloc(1); if (nondet()) exit(0); free(p);"),
                ("true", "while (nondet()) { char *p = malloc(1); *p = 0; free(p); }"),
                ("true", "char **p = malloc(8); *p = malloc(1); while (nondet());"
                 "free(*p); free(p);")]:
            self.expect(verdict, body, "--property=valid-memsafety", before=BEFORE)

    def test_fields_and_tables_are_exact(self):
        before = BEFORE + """static const short squares[] = {0, 1, 4, 9, 16, 25, 36, 49, 64, 81};
        struct ring { struct pair *at; unsigned size : 4; };
        static struct pair turned(struct pair p) { return (struct pair){p.b, p.a & 7}; }
        static int one(void) { return 1; } static int two(void) { return 2; }"""
        for steps, fact in [
                ("struct pair p = {n, 1}; struct ring r = {&p, 17}; r.at->a += r.size;",
                 "p.a == n + 1"),
                ("struct pair p = turned((struct pair){n, 3});", "p.a == 3 && p.b <= 7"),
                ("", "squares[n] == n * n"),
                ("union { unsigned u; unsigned char c[4]; } u = {256 * n};", "u.c[1] == n"),
                ("int (*f)(void) = n ? one : two;", "f() == 1 + !n"),
                ("int *p = calloc(2, 4), *q = p ? realloc(p, 12) : 0; if (!q) return 0; q[2] = n;",
                 "q[2] == n"),
                ("char *p = 0, *q = p + n + 1;", "p != q && q != p + n")]:
            start = f"int n = nondet(); assume(0 <= n && n < 10); {steps}"
            self.expect("true", f"{start} assert({fact});", before=before)
            self.expect("false", f"{start} assert(!({fact}));", before=before)

    def test_the_library_agrees_with_the_real_one(self):
        body = """char s[32] = "a,b,,c", t[8], *end;
        assert(!strcmp(strtok(s, ","), "a") && *strtok(0, ",") == 'b' && *strtok(0, ",") == 'c');
        assert(!strtok(0, ",") && strlen(strcat(strcpy(s, "abc"), "ab")) == 5);
        assert(strrchr(s, 'a') == s + 3 && strstr(s, "ca") == s + 2 && !strstr(s, "cb"));
        assert(strspn(s, "ba") == 2 && strcspn(s, "c") == 2 && strpbrk(s, "xb") == s + 1);
        assert(strncpy(t, "xy", 8)[7] == 0 && !strcmp(strncat(t, s, 2), "xyab"));
        assert(memcmp(s, t, 2) < 0 && !strncmp(s, "abx", 2) && memchr(s, 'c', 9) == s + 2);
        assert(strnlen(s, 3) == 3 && !strcasecmp(s, "ABCAB") && strchr(s, 0) == s + 5);
        assert(__builtin_popcount(strlen(s)) == 2 && __builtin_bswap32(strlen(s)) == 5 << 24);"""
        before = HEADERS + "#include <assert.h>"
        self.assertEqual(self.expect("true", body, before=before)["checks"]["open"], 0)
        self.assertEqual(self.run_natively("gcc", self.folder / "p.c").returncode, 0)

    def test_a_stream_has_to_be_open(self):
        start = 'FILE *f = fopen("in", "r"); int items[4];'
        for kind, body in [
                (None, "if (!f) return 1; fprintf(f, \"%d\", fgetc(f) + 1); return fclose(f);"),
                (None, "FILE *to = f ? f : stderr; fputs(\"a\", to); fflush(0); fflush(stdout);"),
                (None, "if (f && fread(items, sizeof *items, 4, f) > 2) return items[2] > 0;"),
                ("uninitialised", "if (f && fread(items, 4, 4, f) > 2 && items[3]) puts(\"\");"),
                ("out-of-bounds", "if (f) fread(items, sizeof *items, 5, f);"),
                ("null-pointer", "return fgetc(f);"),
                ("dangling-pointer", "if (f) { fclose(f); fputc(1, f); }"),
                ("bad-free", "free(f);")]:
            with self.subTest(body=body):
                found = self.verify(start + body, "--tick-limit=60000000", before=BEFORE)
                self.assertEqual(found["verdict"], "unknown" if kind else "true")
                self.assertIn(kind, [e.get("kind") for e in found["open"]] or [None])
        found = self.expect("false", 'fprintf(0, "a");', before=BEFORE)
        self.assertEqual(found["failure"][0]["kind"], "null-pointer")

    def test_a_function_without_a_body_may_do_all_that_it_can(self):
        before = BEFORE + """int seen; static int own, calls; void tick(void), take(void *);
        _Noreturn void panic(void); static void count(void) { calls = 1; }"""
        for verdict, body in [
                ("unknown", "tick(); assert(!seen);"),
                ("true", "own = 1; tick(); assert(own == 1);"),
                ("unknown", "int x = 0, *p = &x; take(&p); x = 0; tick(); assert(!x);"),
                ("unknown", "take(count); calls = 0; tick(); assert(!calls);"),
                ("true", "take(count); tick(); assert(!own);"),
                ("true", "void (*f)(void) = count; tick(); assert(!calls); f();"),
                ("unknown", "int x; take(&x); return x;"),
                ("true", "if (nondet()) panic(); else return 0; assert(0);")]:
            self.expect(verdict, body, before=before)
        self.expect("unknown", "while (!seen) tick();", "--property=termination",
                    "--tick-limit=20000000", before=before)


class Generated(Verifying):
    def setUp(self):
        super().setUp()
        self.printer = self.write("printer.c", INPUTS + PRINTER)

    def test_runs_agree_with_native_ones_and_proofs_with_both(self):
        plain, hidden = self.write("a.c",
                                   INPUTS + DENIER), self.write("b.c", HIDDEN_INPUTS + DENIER)
        for seed in SEEDS[:len(SEEDS) // 2]:
            with self.subTest(seed=seed):
                path = self.write("p.c", MemoryProgram(seed).text())
                total = "-DTOTAL=" + self.run_natively("gcc", path, self.printer).stdout
                found = self.report("--method=runs", "--tick-limit=6000000", total, path, plain)
                self.assertEqual([e["kind"] for e in found["failure"]], ["assertion"])
                found = self.report(f"--method={('unrolling', 'guesses')[seed % 2]}",
                                    "--tick-limit=20000000", total, path, hidden)
                self.assertIn("assertion", [e["kind"] for e in found["failure"] + found["open"]])
                self.assertLessEqual({e["kind"] for e in found["failure"]}, {"assertion"})

    def test_what_a_sanitizer_finds_is_found_and_never_proved(self):
        quiet = self.write("quiet.c", INPUTS + "void finish(unsigned long sum) {}")
        faulty = 0
        for seed in SEEDS[:len(SEEDS) // 2]:
            with self.subTest(seed=seed):
                path = self.write("p.c", MemoryProgram(seed, risky=True).text())
                found = self.report("--method=runs", "--tick-limit=6000000", path, quiet)
                if found["verdict"] != "false":
                    shown = self.run_natively("gcc", *SANITIZERS, "-fno-sanitize=null", path,
                                              self.printer)
                    self.assertEqual(shown.stderr, "")
                    continue
                faulty += 1
                proof = self.report("--method=induction", "--tick-limit=20000000", path, quiet)
                self.assertLessEqual(
                    {(e["line"], e["kind"]) for e in found["failure"]},
                    {(e["line"], e["kind"]) for e in proof["failure"] + proof["open"]})
        self.assertGreater(faulty, len(SEEDS) // 40)
