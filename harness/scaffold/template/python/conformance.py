"""SYNCRETE_SEED, SYNCRETE_CASES and SYNCRETE_TIME change what these tests try."""

from pathlib import Path

import syncrete
from engine import MyEngine

ROOT = Path(__file__).parent.parent
SPEC = ROOT / "@SPEC@"
# A finding is saved here, and replayed first from then on. Commit this folder.
CORPUS = ROOT / "corpus"


def test_the_rules_are_sound() -> None:
    syncrete.check(SPEC, corpus=CORPUS, fail_partial=True)


def test_the_engine_conforms() -> None:
    syncrete.check(SPEC, MyEngine(), corpus=CORPUS, fail_partial=True)
