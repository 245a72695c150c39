"""Runs the commands and the code in the docs.

A page's blocks run in order in an empty folder. A block that starts with `# name.toml` or `# name.py`, or follows
`<!-- name.csv -->`, is first written to that file.
"""

import re
import runpy
import shlex
import sys
from pathlib import Path
from types import ModuleType

import pytest

import thermoloop as tl
from command import thermoloop

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
BLOCK = re.compile(r"(?:<!-- (\S+) -->\n+)?^```(\w+)\n(.*?)^```", re.S | re.M)
SET_UP = ("make", "pip", "git", "source", "cd")


@pytest.mark.parametrize(
    "page", [p for p in PAGES if re.search("```(sh|python)", p.read_text("utf-8"))], ids=lambda p: p.name
)
def test_examples_run(page, tmp_path, monkeypatch, own_registry):
    monkeypatch.chdir(tmp_path)
    script = ModuleType("example")
    monkeypatch.setitem(sys.modules, "example", script)
    for file_name, language, text in BLOCK.findall(page.read_text("utf-8")):
        named = re.match(r"# (\S+\.(?:toml|py))\n", text)
        if file_name or named:
            Path(file_name or named[1]).write_text(text, "utf-8")
        if language == "python":
            exec(compile(text, page.name, "exec"), vars(script))
        for line in text.replace("\\\n", " ").splitlines() if language == "sh" else ():
            program, *arguments = shlex.split(line, comments=True) or SET_UP
            if program not in SET_UP:
                assert program == "thermoloop"
                run = thermoloop(*arguments)
                assert run.exit_code == 0, f"{line}\n{run.output}"


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    for target, anchor in re.findall(r"\]\((?!https?:)([^)#\s]*)#?([^)\s]*)\)", page.read_text("utf-8")):
        path = page.parent / target if target else page
        assert path.exists()
        if anchor:
            headings = re.findall(r"^#+ (.*)", path.read_text("utf-8"), re.M)
            assert anchor in [re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings]


def test_the_component_reference_is_current(own_registry):
    generator = runpy.run_path(str(ROOT / "docs" / "generate_reference.py"))
    assert generator["PAGE"].read_text("utf-8") == generator["page"]()


def test_the_api_page_lists_exactly_what_is_exported():
    table = (ROOT / "docs" / "api.md").read_text("utf-8").split("## Exported names")[1].split("\n## ")[0]
    assert sorted(
        re.findall(r"`(\w+)`", "".join(line.split("|")[2] for line in table.splitlines() if "|" in line))
    ) == sorted(tl.__all__)
