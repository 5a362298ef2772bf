"""The plan on paper and in the workbook."""

import re

import openpyxl
import pytest
from PIL import Image
from towns import blocks, hazard, inventory, layer, point, refusal, run

import cityshake
from cityshake.outputs.report.district_sheets import district_sheets
from cityshake.outputs.report.parts import Facts
from cityshake.sample.files import write_sample

TOWN_HALL = "<b>Δήμος</b> & {{ 1+1 }}"


@pytest.fixture(scope="module", params=["en", "el"])
def plan(request, tmp_path_factory):
    folder = tmp_path_factory.mktemp("plan")
    Image.new("RGB", (900, 300), "navy").save(folder / "logo.jpg")
    scenario = cityshake.Scenario.from_file(write_sample(folder, 200).with_name("emergency.toml"))
    own = {"municipality": TOWN_HALL, "logo": folder / "logo.jpg", "language": request.param}
    cityshake.run(scenario.changed(needs={"items": {"=tents": 0.2}}, **own)).write(folder, "gpkg")
    results = cityshake.Results.read(folder)
    results.write(folder, "report")
    return results, folder


def test_each_district_has_one_page(plan, visit):
    results, folder = plan
    page = visit(folder / "district_sheets.html").page
    names = results.districts["district"].tolist()
    assert page.locator("h1").all_inner_texts() == names
    assert page.locator(".municipality").all_inner_texts() == [TOWN_HALL] * len(names)
    assert len(re.findall(rb"/Type\s*/Page\b", page.pdf(prefer_css_page_size=True))) == len(names)
    page.emulate_media(media="print")
    spills = "sheets => sheets.map((each) => each.scrollHeight > each.clientHeight + 8)"
    assert not any(page.locator(".sheet").evaluate_all(spills))


def test_the_plan_stands_between_the_mayors_page_and_the_evidence(plan, visit):
    results, folder = plan
    page = visit(folder / "report.html").page
    assert page.locator("header .logo").evaluate("logo => logo.naturalWidth") == 480
    assert page.locator(".chapter").count() == 2
    text, first = page.locator("main").inner_text(), results.layers["rescue_first"].iloc[0]
    evidence = text.index(page.locator(".chapter").last.inner_text())
    assert 0 < text.index(f"{first['latitude']:.5f}, {first['longitude']:.5f}") < evidence


def test_no_table_is_wider_than_the_page(plan, visit):
    page = visit(plan[1] / "report.html").page
    page.set_viewport_size({"width": 673, "height": 900})  # 178 mm
    page.emulate_media(media="print")
    assert page.evaluate("document.documentElement.scrollWidth") <= 675


def test_the_workbook_has_the_needs_and_both_lists_in_full(plan):
    results, folder = plan
    sheets = [list(sheet.values) for sheet in openpyxl.load_workbook(folder / "tables.xlsx")]
    cells = [cell for sheet in sheets for row in sheet for cell in row]
    needs = results.summary["needs"]
    for figure in (needs["items"]["=tents"], *results.districts["truck_loads"]):
        assert pytest.approx(figure) in [cell for cell in cells if isinstance(cell, float)]
    for name in ("rescue_first", "inspect_first"):
        blocks = results.layers[name]["block_id"].tolist()
        assert any([row[0] for row in sheet[1:21]] == blocks for sheet in sheets)


def test_a_sheet_does_not_promise_a_place_that_the_range_puts_in_doubt():
    results = run(
        blocks=blocks(district="West"),
        inventory=inventory("ABC", "stone", occupants=100),
        classes={"country": "GR"},
        hazard=hazard("uniform", value=0.2),
        shelters=layer([point(50, 50)], capacity=[50]),
        needs={},
    )
    assert results.summary["unsheltered"] == 0 < results.summary["unsheltered_p95"]
    (sheet,) = district_sheets(Facts(results.layers, results.summary))
    assert "find a place. In the whole city, the likely range of those with no place" in sheet.lead


def test_without_needs_there_are_no_sheets_and_one_line_says_how(tmp_path):
    assert "district_sheets.html" not in [path.name for path in run().write(tmp_path, "report")]
    assert "Add an empty <code>[needs]</code>" in (tmp_path / "report.html").read_text("utf-8")


def test_a_logo_that_is_no_picture_is_refused(tmp_path):
    (tmp_path / "logo.svg").write_text("<svg/>")
    assert "Save it as PNG or JPEG" in refusal(logo=tmp_path / "logo.svg")
