"""The table of bugs, their saved cases and the scripts that confirm them name the same bugs."""

import re
from pathlib import Path

ROOT = Path(__file__).parents[2]
BUG = r"[a-z]+-\d+"
PAGE = (ROOT / "docs/findings.md").read_text()
WRONG, CRASHES = (re.findall(rf"^\| ({BUG}) \|", part, re.M) for part in PAGE.split("## Crashes and hangs"))


def test_each_bug_has_a_saved_case():
    saved = {re.match(BUG, case.name)[0] for case in ROOT.glob("adapters/known/*/*.case")}
    assert sorted(saved) == sorted(WRONG + CRASHES)


def test_each_bug_is_confirmed_without_syncrete():
    scripts = [*ROOT.glob("adapters/confirm/*.py"), ROOT / "adapters/patronus/examples/confirm.rs"]
    source = "".join(script.read_text() for script in scripts)
    assert sorted(set(re.findall(f'"({BUG})"', source))) == sorted(WRONG + CRASHES)
    assert not re.search(r"(import|from|use) syncrete", source)


def test_the_counts_are_those_of_the_rows():
    counts = re.findall(r"^\| (\w+) .*\| (\d+) \| (\d+) \|$", PAGE.split("## Method")[0], re.M)
    for engine, *numbers in counts:
        rows = [sum(bug.startswith(engine.lower()) for bug in bugs) for bugs in (WRONG, CRASHES)]
        assert list(map(int, numbers)) == rows, engine
    total = len(WRONG + CRASHES)
    assert f"{total} in all, of which {len(WRONG)} are wrong results and {len(CRASHES)} are" in " ".join(PAGE.split())
    assert f"{total} confirmed bugs" in (ROOT / "README.md").read_text()
