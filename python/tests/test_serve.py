"""`syncrete.serve`, as a script that is sent lines."""

import json
import os
import subprocess
import sys
import textwrap

import pytest
import syncrete

HELLO = {"op": "hello", "id": 0, "protocol": 1, "vars": {"x": "Int"}, "operators": ["+"], "statements": ["a", "b"]}
ENV = {**os.environ, "PYTHONUNBUFFERED": ""}
X = ["var", "x"]
SIMPLIFY = {"op": "simplify", "term": X, "sort": "Int"}


def script(folder, body, before=""):
    file = folder / "engine.py"
    engine = textwrap.indent(textwrap.dedent(body), "    ")
    file.write_text(f"import os\n{before}\nimport syncrete\nclass E(syncrete.Engine):\n{engine}\nsyncrete.serve(E())\n")
    return str(file)


def replies(file, *requests):
    lines = "".join(json.dumps(request) + "\n" for request in [HELLO, *requests])
    ended = subprocess.run([sys.executable, file], env=ENV, input=lines, capture_output=True, text=True, check=True)
    return [json.loads(line) for line in ended.stdout.splitlines()], ended.stderr


def test_hello_offers_the_methods_that_were_written(tmp_path):
    body = """
    without = ["a"]
    def simplify(self, term): ...
    def concrete_step(self, program, state): ...
    """
    (hello, refusal), _ = replies(script(tmp_path, body), {"op": "step"})
    assert (hello["ops"], hello["statements"]) == (["concrete-step", "simplify", "reset"], ["b"])
    assert "step" in refusal["unsupported"]


def test_prints_go_to_standard_error_and_input_is_not_the_protocol(tmp_path):
    body = """
    def simplify(self, term):
        print("by print")
        os.write(1, b"by descriptor")
        os.system("echo by a child; cat")
        return term
    """
    answers, errors = replies(script(tmp_path, body, "print('on import')"), SIMPLIFY, SIMPLIFY)
    assert answers[1:] == [{"term": X}] * 2
    assert all(words in errors for words in ["on import", "by print", "by descriptor", "by a child"])


def test_what_is_flushed_before_serve_does_not_keep_a_check_from_starting(tmp_path):
    file = script(tmp_path, "def simplify(self, term): return term", "os.write(1, b'a banner\\nand half a line')")
    assert syncrete.check("while", f"'{sys.executable}' '{file}'", seed=1, cases=300)["verdict"] == "passed"


def test_another_engine_with_a_banner_does_not_start():
    engine = """sh -c 'read hello; echo banner; echo "{\\"protocol\\":1,\\"ops\\":[\\"simplify\\"]}"; cat'"""
    with pytest.raises(syncrete.UsageError, match="did not start.*banner"):
        syncrete.check("while", engine)


def test_reset_forgets_requests_and_keeps_what_start_did(tmp_path):
    body = """
    def start(self):
        print("warming up")
        self.count = 10
    def simplify(self, term):
        self.count += 1
        return self.count
    """
    answers, errors = replies(script(tmp_path, body), SIMPLIFY, SIMPLIFY, {"op": "reset", "id": 3}, SIMPLIFY)
    assert [answer["term"][1] for answer in answers if "term" in answer] == ["11", "12", "11"]
    assert errors.count("warming up") == 1


def test_a_deep_and_shared_term_is_written_small_and_flat(tmp_path):
    body = """
    def simplify(self, term):
        for _ in range(5000):
            term = ["+", term, term]
        return term
    """
    (_, answer), _ = replies(script(tmp_path, body), SIMPLIFY)
    assert 500 < len(answer["defs"]) < 2000 and len(json.dumps(answer)) < 2_000_000


@pytest.mark.parametrize("result", ["None", "'x'", "object()", "[]", "['+', term, None]", "1.5"])
def test_what_is_no_term_is_an_error_that_says_so(tmp_path, result):
    (_, answer), _ = replies(script(tmp_path, f"def simplify(self, term): return {result}"), SIMPLIFY)
    assert answer["error"].startswith("TypeError: ") and "is no term" in answer["error"]


@pytest.mark.parametrize("cuts, paths, rest", [(None, 0, "cut"), ("unroll", 2, None)])
def test_late_paths_are_cut_unless_the_engine_says_where_it_cuts(tmp_path, cuts, paths, rest):
    body = f"""
    explore_seconds = -1
    cuts = {cuts!r}
    def explore(self, program, state, unroll):
        yield from [syncrete.Path("done"), syncrete.Path("done")]
    """
    (_, reply), _ = replies(script(tmp_path, body), {"op": "explore", "program": ["a"], "unroll": 1})
    assert (len(reply["paths"]), reply.get("rest")) == (paths, rest)


def test_the_values_of_for_any_are_listed_and_declared(tmp_path):
    body = """
    def step(self, program, state, pc):
        return [syncrete.Successor(program, {}, any={"second": "Int", "first": "Bool"})]
    """
    request = {"op": "step", "program": ["stmt", "a"], "state": {"x": X}, "pc": ["bool", True]}
    (_, reply), _ = replies(script(tmp_path, body), request)
    assert (reply["next"][0]["any"], reply["fresh"]) == (["second", "first"], {"second": "Int", "first": "Bool"})


def test_no_request_gets_no_reply(tmp_path):
    file = script(tmp_path, "def simplify(self, term): ...")
    ended = subprocess.run([sys.executable, file], env=ENV, input="", capture_output=True, text=True, check=True)
    assert (ended.stdout, ended.stderr) == ("", "")
