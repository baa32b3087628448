"""The checker reads a script as the solver does, or refuses it."""
import random

from test_certificates import CHECK, Certifying
from test_programs import CONIFER, run

# It is valid exactly if the checker finds `false` among the assertions of the query.
FALSE = "conifer-certificate 1\nquery 1\nterm 1 true\ninput 1 -1 :\nrup 2 : 1\nend\n"
HALF = "(assert (= (* 2 n) 1))(check-sat)"
REDECLARED = "(push 1)(declare-const n Int)(pop 1)(declare-const n Real)" + HALF


class Script:
    """Commands whose assertions fold to constants. Few names are used, so they often collide, hide
    each other, or are out of scope."""

    FORMS = {
        "Bool": ["(and B B)", "(or B B B)", "(not B)", "(=> B B B)", "(xor B B B)", "(= B B B)",
                 "(distinct N N N)", "(distinct B B)", "(< N N N)", "(>= N N)", "(= N N)",
                 "(<= N N)", "(> N N N)", "(is_int R)", "((_ divisible 3) I)", "(ite B B B)"],
        "Int": ["(+ I I I)", "(- I)", "(- I I I)", "(* I I)", "(div I K K)", "(mod I K)",
                "(rem I K)", "(abs I)", "(to_int R)", "(^ I 2)", "(ite B I I)"],
        "Real": ["(+ R I)", "(- N R)", "(* R N)", "(/ N K K)", "(to_real I)", "(ite B I R)"]}
    CONSTANTS = {"Bool": ["true", "false"], "Int": ["0", "1", "7", "-3", "(- 2)"],
                 "Real": ["0.5", "2.0", "-1.25"]}

    def __init__(self, seed):
        self.rng = random.Random(seed)
        self.levels, self.is_global = [{}], False

    def known(self):
        return {name: sort for level in self.levels for name, sort in level.items()}

    def new_name(self, sort):
        names = ["a", "b", "c", "d", "e", "|f g|", "-5", "abs", "h", "i", "j", "k"]
        free = [name for name in names if name not in self.known()]
        name = self.rng.choice(free if free and self.rng.random() < 0.95 else names)
        self.levels[0 if self.is_global else -1][name] = sort
        return name

    def sort(self, sort):
        return self.rng.choice([sort, sort, f"(Same {sort})", f"(Second Bool {sort})"])

    def term(self, sort, depth, scope):
        rng = self.rng
        names = [name for name, own in scope.items() if own == sort]
        if rng.random() < 0.003:
            return rng.choice(["widht", "(true)", "1x", "(not 1)", "(mod 1 2 3)", "(as a U)"])
        if not depth:
            return rng.choice(names if names and rng.random() < 0.6 else self.CONSTANTS[sort])
        if rng.random() < 0.2:
            bound = {name: rng.choice(list(self.FORMS)) for name in rng.sample("abc", 2)}
            pairs = "".join(f"({name} {self.term(own, 1, scope)})" for name, own in bound.items())
            return f"(let ({pairs}) {self.term(sort, depth - 1, {**scope, **bound})})"
        calls = [f"({name} I B)" for name, own in scope.items() if own == (sort,)]
        sorts = {"B": ["Bool"], "I": ["Int"], "R": ["Real"], "N": ["Int", "Real"]}
        return "".join(rng.choice(["2", "3", "-4"]) if letter == "K"
                       else self.term(rng.choice(sorts[letter]), rng.randrange(depth), scope)
                       if letter in sorts else letter
                       for letter in rng.choice(self.FORMS[sort] + 3 * calls))

    def command(self):
        rng, scope = self.rng, self.known()
        sort = rng.choice(list(self.FORMS))
        kind = rng.randrange(9)
        if kind == 0:
            self.levels += [{}, {}]
            return rng.choice(["(push 2)", "(push)(push 1)"])
        if kind == 1 and (len(self.levels) > 1 or rng.random() < 0.1):
            self.levels = self.levels[:-1] or self.levels
            return "(pop 1)"
        if kind == 2:
            body = self.term(sort, 2, scope)
            return f"(define-const {self.new_name(sort)} {self.sort(sort)} {body})"
        if kind == 3:
            body = self.term(sort, 2, {**scope, "a": "Int", "b": "Bool"})
            return f"(define-fun {self.new_name((sort,))} ((a Int) (b Bool)) {sort} {body})"
        if kind == 4:
            body = self.term(sort, 1, scope)
            return f"(assert (= (! {body} :named {self.new_name(sort)}) {body}))"
        if kind == 5:
            name = self.new_name("unknown")
            return (f"(declare-const {name} {self.sort(rng.choice(['Int', 'Real', 'Real']))})"
                    f"(assert (= (* 2 {name}) 1))")
        if kind == 6:
            return rng.choice(['(set-info :global-declarations true)', '(set-info :a "x"")(")',
                               "; (assert false)\n", "(set-info :b |)(assert false|)"])
        return f"(assert (or {self.term('Bool', 3, scope)} {self.term('Bool', 2, scope)}))"

    def text(self):
        settings = self.rng.choice([[], [], ["true"], ["true", "false"]])
        self.is_global = settings == ["true"]
        return "\n".join([
            *(f"(set-option {self.rng.choice([':global-declarations', ':global-decls'])} {value})"
              for value in settings),
            "(define-sort Same (T) T)(define-sort Second (Int Real) (Same Real))",
            *(self.command() for _ in range(self.rng.randint(2, 9))), "(check-sat)"])


class Reading(Certifying):
    def test_the_two_readers_agree(self):
        seen = {"sat": 0, "unsat": 0, "error": 0}
        for seed in range(600):
            script = Script(seed).text()
            result = run(CONIFER, script=script)
            verdict, detail = self.check_text(script, FALSE)
            if "of the problem" in detail:
                # Z3's forms that the checker refuses are not among those generated on purpose.
                self.assertTrue(result.returncode or "meaning already" in detail
                                or "argument" in detail, (script, detail))
                seen["error"] += 1
                continue
            self.assertEqual(result.returncode, 0, (script, result.stdout))
            answer = result.stdout.split()[-1]
            self.assertEqual(verdict, {"sat": "invalid", "unsat": "valid"}[answer], script)
            seen[answer] += 1
        self.assertGreater(min(seen.values()), 50, seen)

    def test_satisfiable_scripts_that_a_careless_reader_finds_false(self):
        for script in [
                "(set-option :global-declarations true)(set-option :global-decls false)"
                + REDECLARED,
                "(set-info :global-declarations true)" + REDECLARED,
                "(declare-const -1 (_ BitVec 8))(declare-const -2 (_ BitVec 8))"
                "(assert (= -1 -2))(check-sat)",
                "(declare-fun f (Real) Int)(declare-fun f (Int) Int)"
                "(assert (distinct (f 1) (f 1.0)))(check-sat)",
                "(declare-fun abs (Real) Real)(assert (distinct (abs 1) (abs 1.0)))(check-sat)",
                "(declare-datatype T ((-1) (-2)))(assert (not (distinct -1 -2)))(check-sat)",
                "(assert (! (forall ((x Int)) true) :named -1))(assert (= -1 0))(check-sat)",
                "(define-sort S (Int) Int)(declare-const n (S Real))" + HALF,
                "(define-sort A () Real)(define-sort B (Real) A)(declare-const n (B Int))" + HALF,
                "; a comment\r(assert false)\n(check-sat)",
                "(set-info :a |\\|)(assert false)(set-info :b |\\||)(check-sat)",
                "(push 1)(assert false)(pop 0000000001)(check-sat)",
                '(assert false)(include "reset.smt2")(check-sat)']:
            for steps in [FALSE, FALSE.replace("query 1\n", "query 1\ntheories\n")]:
                self.assertEqual(self.check_text(script, steps)[0], "invalid", script)

    def test_what_is_not_understood_is_refused_with_its_line(self):
        for command in ["(assert (> widht 0))", "(frobnicate)", "(pop)", "(assert 1)", "x", ")",
                        "(declare-const x Itn)", "(declare-const and Bool)", "(push -1)",
                        "(declare-sort U 1)(declare-const u U)", "(assert (= (div 1.0 2) 7))",
                        "(declare-sort U)(declare-sort V)(declare-const u U)(declare-const v V)"
                        "(assert (= u v))", "(declare-const x Int)(assert (= (as x Real) 1))",
                        "(assert (= true 1))", "(set-option :global-decls true)"]:
            verdict, detail = self.check_text(f"(assert false)\n{command}\n(check-sat)", FALSE)
            self.assertEqual((verdict, detail[:21]), ("invalid", "line 2 of the problem"), command)

    def test_known_parts_of_other_theories_are_left_out(self):
        script = """(declare-datatypes ((L 1)) ((par (T) ((nil) (cons (hd T) (tl (L T)))))))
        (declare-datatypes () ((Colour red (mix (left Colour)))))(declare-const l (L Int))
        (declare-const a (Array Int Int))(declare-const x Int)(assert (= (select a x) (hd l)))
        (assert (forall ((y Int)) (> (sin y) x)))(assert (= (left red) red))
        (assert (= #x0f (_ bv15 8)))(assert (< x x))(check-sat)"""
        self.assertEqual(self.check_text(script, FALSE)[0], "valid")

    def test_the_forms_of_z3(self):
        for formula in ["(implies true false)", "(iff true false)", "(if true false true)",
                        "(< 1. 0.)", "(> (+ true true) 2)", "(not (distinct p))", "(not (and))",
                        "(and (! p :named q) (not q))", "(= (** 2 3) 9)"]:
            for query in ["(assert {})(check-sat)", "(check-sat true {})"]:
                for written, verdict in [(formula, "valid"), (f"(not {formula})", "invalid")]:
                    found = self.check_text("(declare-const p Bool)" + query.format(written), FALSE)
                    self.assertEqual(found[0], verdict, written)
                    self.assertNotIn("of the problem", found[1])

    def test_sorts_with_parameters(self):
        script = """(declare-sort Pair 2)(define-sort Same (T) T)(define-sort Twin (T) (Pair T T))
        (declare-const x (Same Int))(declare-fun f ((Pair Int Int)) Int)
        (declare-const p (Twin (Same Int)))(assert (< 0 x (f p) 2))(check-sat)"""
        self.assertEqual(self.certify(script)[0], "valid")

    def test_an_earlier_query_has_to_be_named(self):
        proof = self.write("proof", FALSE)
        for rest in ["(check-sat)", "(check-sat-assuming ())", "(frobnicate)"]:
            problem = self.write("p.smt2", f"(push)(assert false)(check-sat)(pop){rest}")
            for options, code in [([], 1), (["--query=1"], 0), (["--query=2"], 1),
                                  (["--query=0"], 1), (["--query=1x"], 1)]:
                self.assertEqual(run(CHECK, *options, problem, proof).returncode, code)
        script = "(assert false)(check-sat)(get-info :name)(exit)(check-sat)"
        self.assertEqual(self.check_text(script, FALSE)[0], "valid")

    def test_no_name_forges_a_line(self):
        start = "conifer-certificate 1\nquery 1\n"
        for script, certificate in [("(check-sat)", start + "term 1 |%0avalid%0d%1b\nend"),
                                    ("(assert |\nvalid\u2028|)(check-sat)", FALSE),
                                    ("(check-sat)", start + "trust 1 : \vvalid\nend")]:
            verdict, detail = self.check_text(script, certificate)
            self.assertEqual(verdict, "invalid")
            self.assertRegex(detail, "^[ -~]+$")

    def test_the_solver_says_when_it_trusts(self):
        for logic, trusts in [("QF_LRR", True), ("QF_NRA", False)]:
            result = run(CONIFER, f"--proof={self.folder / 'proof'}",
                         script=f"(set-logic {logic})(assert false)(check-sat)")
            self.assertEqual("trusted steps" in result.stderr, trusts)
