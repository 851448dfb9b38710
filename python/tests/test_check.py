"""`syncrete.check`, which needs the program: install the wheel, or set SYNCRETE_PROGRAM."""

import os
import signal
import time
from fractions import Fraction

import pytest
import syncrete

QUICK = {"seed": 1, "cases": 400, "jobs": 1}


class Identity(syncrete.Engine):
    def simplify(self, term):
        return term


def failure_of(engine, spec="while", **options):
    with pytest.raises(syncrete.CheckFailed) as caught:
        syncrete.check(spec, engine, **{**QUICK, **options})
    return caught.value


def test_a_spec_and_a_right_engine_pass():
    assert syncrete.check("while", **QUICK)["verdict"] == "passed"
    report = syncrete.check("while", Identity, **QUICK)
    assert (report["verdict"], report["engine"]) == ("passed", "Identity")


def test_a_wrong_engine_fails_with_its_finding_which_the_corpus_keeps(tmp_path):
    class Wrong(syncrete.Engine):
        def simplify(self, term):
            return term[2] if term[:2] == ["-", ["int", "0"]] else term

    failure = failure_of(Wrong(), corpus=tmp_path, cases=5000)
    assert "failed[simplify-sound]: the engine simplifies `0 - " in str(failure)
    assert "replay " not in str(failure)
    assert failure_of(Wrong(), corpus=tmp_path, cases=1).report["failures"][0]["law"] == "simplify-sound"


def test_an_exception_is_a_finding_with_its_traceback():
    class Raises(syncrete.Engine):
        def simplify(self, term):
            self.note = "about to divide"
            return 1 // 0 if term.op == "*" else term

    text = str(failure_of(Raises()))
    assert "error: ZeroDivisionError: " in text and 'test_check.py", line ' in text and "about to divide" in text
    assert "_session.py" not in text


@pytest.mark.parametrize(
    ("end", "words"),
    [
        (lambda: os.kill(os.getpid(), signal.SIGSEGV), "SIGSEGV"),
        (lambda: os._exit(7), "exit status: 7"),
        (lambda: 1 << 2**36, "MemoryError"),
    ],
)
def test_an_engine_that_dies_is_a_finding_that_says_how(end, words):
    class Dies(syncrete.Engine):
        def simplify(self, term):
            return end() if term.op == "*" else term

    assert words in str(failure_of(Dies()))


def test_a_hang_is_a_finding_and_leaves_no_process(tmp_path):
    class Hangs(syncrete.Engine):
        def simplify(self, term):
            if term.op == "*":
                (tmp_path / str(os.getpid())).touch()
                time.sleep(600)
            return term

    assert "no reply in 0.5 s" in str(failure_of(Hangs(), timeout=0.5))
    for file in tmp_path.iterdir():
        status = f"/proc/{file.name}/status"
        if os.path.exists(status):
            with open(status) as lines:
                assert "zombie" in lines.read()


def test_a_bug_in_a_cache_is_confirmed_after_a_reset_with_its_history():
    class Stale(syncrete.Engine):
        cache = {}

        def simplify(self, term):
            return self.cache.setdefault(term.op, term) if term.op == "*" else term

    assert failure_of(Stale()).report["failures"][0]["history"]


def test_an_engine_that_declines_everything_fails():
    class Declines(syncrete.Engine):
        def simplify(self, term):
            raise syncrete.Unsupported("anything at all")

    assert "vacuous" in str(failure_of(Declines()))


def test_a_thin_run_warns_or_fails():
    with pytest.warns(syncrete.PartialPass):
        syncrete.check("while", Identity(), seed=1, cases=5)
    failure_of(Identity(), cases=5, fail_partial=True)


def test_what_cannot_be_checked_is_another_error():
    for spec, engine, options, words in [
        ("whlie", None, {}, "whlie"),
        ("while", None, {"casse": 3}, "--casse"),
        ("while", syncrete.Engine(), {}, "has none of the methods"),
    ]:
        with pytest.raises(syncrete.UsageError, match=words):
            syncrete.check(spec, engine, **options)


def test_the_environment_replaces_the_budget(monkeypatch):
    monkeypatch.setenv("SYNCRETE_CASES", "321")
    assert syncrete.check("while", time=60)["cases"] == 321


def test_python_values_are_literals_where_the_sort_is_known(tmp_path):
    spec = tmp_path / "a.sos"
    spec.write_text("language A\nvars x: Bv<8>\nvars r: Rat\nvars p: Bool\nuses + !")

    class Interpreter(syncrete.Engine):
        def __init__(self, add):
            self.add = add

        def evaluate(self, term, states):
            leaves = {"bv": lambda value, _: value, "rat": Fraction, "bool": bool}
            rules = {**leaves, "+": self.add, "!": lambda truth: not truth}
            values = [{name: literal.value for name, literal in state.items()} for state in states]
            return [syncrete.fold(term, rules, self.language, state) for state in values]

    syncrete.check(spec, Interpreter(lambda left, right: left + right), **QUICK)
    failure_of(Interpreter(lambda left, right: left - right), spec)


def test_an_untracked_variable_is_not_compared_and_the_report_says_so(tmp_path):
    spec = tmp_path / "a.sos"
    spec.write_text("language A\nvars x, n: Int\nop tick\nrule tick: (tick, s) => s[x := s(x + 1), n := s(n + 1)]")

    class Forgets(syncrete.Engine):
        def explore(self, program, state, unroll):
            yield syncrete.Path("done", {"x": ["+", state["x"], ["int", "1"]]})

        def run(self, program, state):
            return "done", {"x": state["x"].value + 1}

    engine = Forgets()
    failure_of(engine, spec)
    engine.untracked = ["n"]
    assert "does not track `n`" in " ".join(syncrete.check(spec, engine, **QUICK)["warnings"])
    engine.untracked = ["x"]
    failure_of(engine, spec)
    for untracked, words in [(["x", "n"], "leaves no variable"), (["m"], "`m`, which is no variable")]:
        engine.untracked = untracked
        with pytest.raises(syncrete.UsageError, match=words):
            syncrete.check(spec, engine, **QUICK)
