"""Every command that the manual shows, run in order on a small town."""

import re
import shlex
import shutil
from pathlib import Path

import pandas as pd
import pytest
from inspections import survey
from towns import command, curve, saved

from cityshake.sample.files import write_sample

ROOT = Path(__file__).parents[1]


def commands(page):
    blocks = re.findall(r"^```sh\n(.*?)^```$", page.read_text("utf-8"), re.MULTILINE | re.DOTALL)
    lines = (shlex.split(line, comments=True) for block in blocks for line in block.splitlines())
    return [words[1:] for words in lines if words[:1] == ["cityshake"]]


# The tutorial asks for edits between its commands, and has a test of its own.
PAGES = [
    page
    for page in (ROOT / "README.md", *sorted((ROOT / "docs").rglob("*.md")))
    if commands(page) and page.name != "tutorial.md"
]


@pytest.fixture(scope="module")
def desk(tmp_path_factory):
    """The sample, and the files that the manual takes a reader to have."""
    folder = tmp_path_factory.mktemp("desk")
    write_sample(folder / "sample_gis", blocks=60)
    buildings = survey({}, t=4, size=300)
    saved(folder, buildings={"data": buildings, "district": "district"})
    buildings[["building_id", "grade"]].to_csv(folder / "survey.csv", index=False)
    own = pd.DataFrame([curve("MY-FRAME", (0.1, 0.2, 0.3, 0.4, 0.5), 0.6)])
    own.to_csv(folder / "my_curves.csv", index=False)
    return folder


@pytest.mark.parametrize("page", PAGES, ids=lambda page: str(page.relative_to(ROOT)))
@pytest.mark.slow
def test_its_commands_succeed(page, desk, tmp_path, monkeypatch):
    monkeypatch.chdir(shutil.copytree(desk, tmp_path / "desk"))
    for words in commands(page):
        outcome = command(*words)
        assert (outcome.code, outcome.err) == (0, ""), words
