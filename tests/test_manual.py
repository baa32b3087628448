"""Follows the tutorial, and checks that the pages of the manual hang together."""
import re

from recipes import Recipes, blocks
from test_programs import ROOT

README = ROOT / "README.md"
PAGES = sorted((ROOT / "docs").glob("*.md"))
TUTORIAL = [("Find the settings of a clock", "smt2", "clock.smt2"),
            ("Prove that rounding gives no money away", "smt2", "vault.smt2"),
            ("Find a bug in C, and prove the repair", "c", "c/midpoint.c")]


def prose(page):
    return re.sub(r"```.*?```", "", page.read_text(), flags=re.DOTALL)


def links(page):
    """The file and the anchor of each link within the project."""
    return [((page.parent / path).resolve() if path else page, anchor)
            for path, anchor in re.findall(r"\]\(([^):#]*)#?([^):]*)\)", prose(page))]


def anchors(page):
    return [re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-")
            for heading in re.findall(r"^#+ (.*)", prose(page), re.MULTILINE)]


class Manual(Recipes):
    def test_the_tutorial(self):
        for heading, language, file in TUTORIAL:
            self.follow("tutorial.md", heading)
            source = re.sub(r"\(set-info .*\n", "", (ROOT / "examples" / file).read_text())
            for excerpt in blocks("tutorial.md", heading, language):
                self.assertIn(excerpt, source)

    def test_a_certificate(self):
        self.follow("proofs.md", "A certificate to check")

    def test_the_example_of_the_format_is_valid(self):
        self.write("shown.proof", blocks("certificates.md", "The certificate format", "")[0])
        self.assertRegex(self.shell("conifer-check examples/bound.smt2 shown.proof"), "^valid\n")

    def test_each_link_leads_somewhere(self):
        for page in [README, *PAGES]:
            for path, anchor in links(page):
                self.assertTrue(path.exists(), f"{page.name} links to {path}")
                if anchor:
                    self.assertIn(anchor, anchors(path), f"{page.name} links to {path.name}")

    def test_the_readme_lists_each_page(self):
        self.assertEqual(set(PAGES) - {path for path, _ in links(README)}, set())
