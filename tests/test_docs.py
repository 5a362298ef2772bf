"""The manual: its reference is current, its links lead somewhere and its examples work."""

import re
import runpy
import shutil
import tomllib
from pathlib import Path
from typing import Annotated, Literal
from urllib.parse import unquote

import geopandas as gpd
import pytest
from pydantic import Field, TypeAdapter

import cityshake
from cityshake.inputs.settings import FileSection, Positive, Section
from cityshake.risk.settings import Risk

ROOT = Path(__file__).parents[1]
DOCS, SAMPLE = ROOT / "docs", ROOT / "sample_gis"
PAGES = [ROOT / "README.md", SAMPLE / "README.md", *sorted(DOCS.rglob("*.md"))]
NOTEBOOKS = sorted((ROOT / "notebooks").glob("*.ipynb"))
CODE = re.compile(r"^```(\w*)\n(.*?)^```$", re.MULTILINE | re.DOTALL)


@pytest.fixture(scope="module")
def reference():
    return runpy.run_path(str(DOCS / "make_reference.py"))


def read(page):
    return page.read_text(encoding="utf-8")


def examples(page, language):
    found = [code for tag, code in CODE.findall(read(page)) if tag == language]
    assert found
    return found


def anchors(page):
    """As GitHub makes them from headings."""
    headings = re.findall(r"^#+ (.*)", CODE.sub("", read(page)), re.MULTILINE)
    return {re.sub(r"[^\w\- ]", "", heading.lower()).replace(" ", "-") for heading in headings}


def test_the_reference_is_current(reference):
    for name, text in reference["pages"]().items():
        assert read(DOCS / name) == text, "run `make docs`"


def test_every_key_has_a_meaning(reference):
    pages = [text for name, text in reference["pages"]().items() if name != "columns.md"]
    rows = "\n".join(pages).splitlines()
    assert [row for row in rows if row.endswith("|  |")] == [], "write a docstring under the key"


def test_the_reference_follows_lists_tables_and_unions_of_sections(reference):
    class Fault(FileSection):
        """A fault."""

        kind: Literal["fault"]
        dip: Annotated[Positive, Field(le=90)] | None = None
        """In degrees."""

    class Point(Section):
        """A point."""

        kind: Literal["point"]
        at: tuple[float, float]
        """West | east."""

    class Top(Section):
        sources: list[Annotated[Fault | Point, Field(discriminator="kind")]]
        named: dict[str, Point] | None = None

    lines = "\n".join(reference["describe_keys"](reference["keys_of"](Top), ())).splitlines()
    assert [line for line in lines if line.startswith("#")] == [
        "## `[[sources]]`",
        '### `[[sources]] kind = "fault"`',
        '### `[[sources]] kind = "point"`',
        "## `[named.NAME]`",
    ]
    assert "| `dip` | number > 0 and ≤ 90 |  | In degrees. |" in lines
    assert r"| `at` | [number, number] | required | West \| east. |" in lines
    assert not any("`encoding`" in line for line in lines)


@pytest.mark.parametrize("page", PAGES + NOTEBOOKS, ids=lambda page: str(page.relative_to(ROOT)))
def test_relative_links_resolve(page):
    broken = []
    for link in re.findall(r"\]\(([^\s():]+)\)", CODE.sub("", read(page))):
        path, _, anchor = unquote(link).partition("#")
        target = page.parent / path if path else page
        if not target.exists() or (anchor and anchor not in anchors(target)):
            broken.append(link)
    assert broken == []


def test_the_contents_link_to_every_page():
    names = [page.name for page in DOCS.glob("*.md") if page.name != "README.md"]
    assert [name for name in names if f"({name}" not in read(DOCS / "README.md")] == []


def test_the_readme_scenario_runs(tmp_path):
    buildings = gpd.read_file(SAMPLE / "town.gpkg", layer="buildings")
    names = {"material": "structure", "residents": "occupants"}
    buildings.rename(columns=names).to_file(tmp_path / "buildings.gpkg")
    scenario = tmp_path / "scenario.toml"
    scenario.write_text(examples(ROOT / "README.md", "toml")[0], encoding="utf-8")
    summary = cityshake.run(scenario).summary
    assert summary["warnings"] == []
    assert summary["repair_cost_p95"] > summary["repair_cost"] > 0


@pytest.mark.parametrize(
    "name",
    [
        *("plan.md", "classes.md", "stock.md", "hazard.md", "emergency.md", "retrofit.md"),
        *("validation.md", "risk.md", "files.md", "results.md"),
    ],
)
def test_the_sections_shown_are_valid(name):
    keys = (Risk if name == "risk.md" else cityshake.Scenario).model_fields
    for example in examples(DOCS / name, "toml"):
        for key, section in tomllib.loads(example).items():
            TypeAdapter(keys[key].rebuild_annotation()).validate_python(section)


def test_the_python_examples_run(tmp_path, monkeypatch, capsys):
    shutil.copytree(SAMPLE, tmp_path / "sample_gis")
    monkeypatch.chdir(tmp_path)
    exec("\n".join(examples(DOCS / "python.md", "python")), {})
    assert (tmp_path / "results" / "results.gpkg").exists()
    assert "Did you mean" in capsys.readouterr().out
