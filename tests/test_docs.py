"""Run the examples of the README and the docs, each page top to bottom in an empty folder.

A `python` block is executed, as a doctest if it has prompts, or saved if it starts `# file: NAME`.
In a `console` block each `$ legdiff` line is run, and must print the lines shown under it.
"""

import doctest
import os
import re
import shlex
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").rglob("*.md"))]
each_page = pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)


def run_python(block, namespace, page):
    if saved := re.match(r"# file: (\S+)", block):
        Path(saved[1]).write_text(block)
    elif ">>>" in block:
        test = doctest.DocTestParser().get_doctest(block, namespace, page.name, None, 0)
        runner = doctest.DocTestRunner(optionflags=doctest.ELLIPSIS | doctest.NORMALIZE_WHITESPACE)
        assert not runner.run(test, clear_globs=False).failed
        namespace.update(test.globs)
    else:
        exec(block, namespace)


def run_console(block):
    for step in re.split(r"^\$ ", block.replace("\\\n", ""), flags=re.MULTILINE)[1:]:
        command, *shown = step.splitlines()
        program, *arguments = shlex.split(command, comments=True)
        assert program == "legdiff", f"A console block may only run legdiff: {command}"
        done = subprocess.run(
            [sys.executable, "-u", "-m", "legdiff_cli", *arguments],
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
            text=True,
            env=os.environ | {"COLUMNS": "100"},
        )
        assert "Traceback" not in done.stdout
        assert shown or done.returncode == 0, f"{command}\n{done.stdout}"
        rest = " ".join(done.stdout.split())
        for piece in (" ".join(piece.split()) for line in shown for piece in line.split("...")):
            assert piece in rest, f"{command} does not print {piece!r} there:\n{done.stdout}"
            rest = rest[rest.index(piece) + len(piece) :]


@each_page
def test_examples_run_as_shown(page, tmp_path, monkeypatch):
    shutil.copytree(ROOT / "examples", tmp_path / "examples")
    monkeypatch.chdir(tmp_path)
    monkeypatch.syspath_prepend(tmp_path)
    namespace = {"__name__": "example"}
    for language, block in re.findall(r"^```(\w*)\n(.*?)^```", page.read_text(), re.M | re.S):
        if language == "python":
            run_python(block, namespace, page)
        elif language == "console":
            run_console(block)


@each_page
def test_links_lead_somewhere(page):
    prose = re.sub(r"```.*?```|`[^`]*`", "", page.read_text(), flags=re.S)
    targets = re.findall(r"\]\((?!https?:)([^)#]+)", prose)
    assert [target for target in targets if not (page.parent / target).exists()] == []


def test_every_page_is_listed():
    """In the README, or for the maintainers' pages in the one on architecture."""
    lists = {"docs": PAGES[0].read_text(), "internals": (ROOT / "docs/architecture.md").read_text()}
    links = {f"({page.parent.name}/{page.name})": lists[page.parent.name] for page in PAGES[1:]}
    assert [link for link, text in links.items() if link not in text] == []
