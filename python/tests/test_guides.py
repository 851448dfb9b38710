"""What the guide shows and what `syncrete init --python` writes, run as a user would."""

import re
import subprocess
import sys
from pathlib import Path

import syncrete
from syncrete._check import program

ROOT = Path(__file__).parents[2]


def pytest_in(folder):
    words = [sys.executable, "-m", "pytest", "-p", "no:cacheprovider"]
    return subprocess.run(words, cwd=folder, capture_output=True, text=True)


def test_the_first_test_of_the_guide_fails_as_it_says_until_it_is_mended(tmp_path, monkeypatch):
    monkeypatch.setenv("SYNCRETE_CASES", "2000")
    monkeypatch.setenv("SYNCRETE_SEED", "1")
    guide = (ROOT / "docs/python.md").read_text()
    source = re.search(r"```python\n(.*?)```", guide, re.DOTALL)[1]
    (tmp_path / "test_mine.py").write_text(source)
    ended = pytest_in(tmp_path)
    assert ended.returncode == 1
    assert re.search(r"failed\[simplify-sound\].*", guide)[0] in ended.stdout
    (tmp_path / "test_mine.py").write_text(source.replace('"-"', '"+"'))
    assert pytest_in(tmp_path).returncode == 0


def test_a_new_project_passes_until_its_engine_has_a_bug(tmp_path, monkeypatch):
    monkeypatch.setenv("SYNCRETE_CASES", "2000")
    monkeypatch.setenv("SYNCRETE_SEED", "1")
    subprocess.run([program(), "init", "--python", tmp_path, "--from", "arrays", "--path", ROOT], check=True)
    assert "2 passed" in pytest_in(tmp_path).stdout
    engine = tmp_path / "engine.py"
    engine.write_text(engine.read_text().replace("return args[0].args[0]", "return args[0]"))
    assert "failed[simplify-sound]" in pytest_in(tmp_path).stdout
    assert list((tmp_path / "corpus/arrays").glob("*.case"))


def test_both_manifests_have_the_version_of_the_program():
    version = syncrete.check("while", cases=300)["syncrete"]
    assert f'version = "{version}"' in (ROOT / "python/pyproject.toml").read_text()
