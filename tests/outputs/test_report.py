"""The report as its reader meets it: in a browser, on paper and in a spreadsheet."""

import re
from decimal import Decimal

import openpyxl
import pytest
from playwright.sync_api import expect
from towns import blocks, contents, curve, curves, hazard, inventory, layer, point, run

import cityshake
from cityshake.outputs.report.files import PICTURES
from cityshake.outputs.report.parts import Facts, Missing
from cityshake.outputs.report.sections import basis, damage, response, retrofit
from cityshake.outputs.report.sections.front import front
from cityshake.sample.files import write_sample

AWKWARD = ["{{ 1+1 }}</style><b>$\\x$", "=1+1", "<r>Şişli & Άνω</r>"]
TITLE = '"; } </style><script>alert(1)</script> $\\x$ 東京\x07'
OF_RISK = {
    *("cover", "hazard_pga", "annual_loss", "annual_loss_ratio", "annual_fatalities"),
    *("design_level", "cheapest_level", "design_limits", "benefit_cost_ratio"),
    *("loss_curve", "total_cost_curves"),
}
TABLES = """() => [...document.querySelectorAll("table:has(.total)")].map((table) =>
    [...table.tBodies[0].rows].map((row) =>
        [...row.querySelectorAll(".figure span")].map((cell) => cell.textContent)))"""
MEANS = """() => [...document.querySelectorAll("table:has(.total)")].map((table) =>
    [...table.querySelectorAll("th.figure")].map((cell) => cell.textContent.includes("0 to 1")))"""


@pytest.fixture(scope="module")
def full(tmp_path_factory):
    """A town with every section, and the folder of its report."""
    folder = tmp_path_factory.mktemp("full")
    results = cityshake.run(write_sample(folder, blocks=300).with_name("retrofit.toml"))
    results.write(folder / "out", "report")
    return results, folder / "out"


@pytest.fixture(scope="module")
def bare(tmp_path_factory):
    """The report of a town with no sizes or people, and with awkward names."""
    folder = tmp_path_factory.mktemp("bare")
    town = {"data": blocks(block_id=AWKWARD, ward=AWKWARD), "district": "ward"}
    run(name=TITLE, blocks=town, inventory=inventory(AWKWARD)).write(folder, "report")
    return folder


def findings(results, **summary):
    return Facts(results.layers, results.summary | summary)


def test_it_opens_offline_with_every_map_and_no_script(full, visit):
    page = visit(full[1] / "report.html").page
    assert page.locator("script").count() == 0
    assert page.locator(".headline").count() == 5
    assert page.locator(".missing").count() == 0
    widths = page.evaluate("[...document.images].map((image) => image.naturalWidth)")
    pictures = {
        PICTURES[name] for name in PICTURES.keys() - OF_RISK - {"worst_by_models", "assumed_share"}
    }
    assert len(widths) == len(pictures)
    assert min(widths) > 900
    tables = {"tables.xlsx", "losses_by_intensity.csv"}
    assert contents(full[1]).keys() == {"report.html", "district_sheets.html", *tables, *pictures}


def test_risk_studies_draw_the_other_pictures(tmp_path):
    write_sample(tmp_path, blocks=60)
    risk, design, works = (
        (tmp_path / f"{name}.toml").read_text(encoding="utf-8")
        for name in ("risk", "design_levels", "retrofit")
    )
    drawn = set()
    for study in (risk + "".join(works.partition("\n[retrofit]")[1:]), design):
        short = re.sub(r"\nyears = \S+", "\nyears = 500", study)
        (tmp_path / "short.toml").write_text(short, encoding="utf-8")
        cityshake.assess_risk(tmp_path / "short.toml").write(tmp_path / "out", "report")
        drawn |= {path.stem for path in (tmp_path / "out" / "maps").iterdir()}
    assert drawn == {*OF_RISK, "worst_blocks"}


def test_it_prints_on_a4_with_page_one_on_one_page(full, visit):
    page = visit(full[1] / "report.html").page
    page.locator("h1").evaluate("(title) => title.append(' and a long name'.repeat(12))")
    page.add_style_tag(content="main { display: none } header { break-after: auto }")
    page.emulate_media(media="print")
    picture, caveats = (page.locator(part).bounding_box() for part in ("header img", "aside"))
    assert picture["y"] + picture["height"] < caveats["y"]
    boxes = re.findall(rb"/MediaBox \[0 0 ([\d.]+) ([\d.]+)\]", page.pdf(prefer_css_page_size=True))
    assert [tuple(map(float, box)) for box in boxes] == [pytest.approx((595.3, 841.9), abs=1)]


def test_it_fits_a_phone(full, visit):
    page = visit(full[1] / "report.html", phone=True).page
    assert page.evaluate("document.documentElement.scrollWidth") <= 390


def test_every_printed_column_adds_up_to_its_total(full, visit):
    page = visit(full[1] / "report.html").page
    tables = page.evaluate(TABLES)
    assert len(tables) == 11
    for rows, means in zip(tables, page.evaluate(MEANS), strict=True):
        for cells, is_mean in zip(zip(*rows, strict=True), means, strict=True):
            if not is_mean:
                *parts, total = (Decimal(re.sub(r",|<.*", "", cell) or 0) for cell in cells)
                assert sum(parts) == total


def test_what_is_not_known_is_left_out_with_its_cure(bare, visit):
    page = visit(bare / "report.html").page
    expect(page.locator(".missing dt")).to_have_text(
        [
            "Relief needs",
            "Shelter",
            "Schools and hospitals",
            "Blocked streets",
            "Retrofit",
            "Repair cost",
            "Casualties and the homeless",
        ]
    )
    assert page.locator(".headline").count() == 5
    shown = " ".join(page.locator(".headline h2, th").all_inner_texts())
    assert not re.search("cost|Casualties|Homeless", shown)
    assert not re.search(r"\bnan\b", page.inner_text("body"))


def test_users_text_stays_text_on_the_page(bare, visit):
    page = visit(bare / "report.html").page
    expect(page.locator("h1")).to_have_text(TITLE[:-1])
    assert page.locator("script, td b").count() == 0
    assert set(page.locator("td").all_inner_texts()) >= set(AWKWARD)


def test_users_text_stays_text_in_the_workbook(bare):
    sheet = openpyxl.load_workbook(bare / "tables.xlsx")["Districts by damage index"]
    names = [row[0] for row in sheet["A2:A4"]]
    assert {cell.data_type for cell in names} == {"s"}
    assert {cell.value.lstrip("\u2060") for cell in names} == set(AWKWARD)


def test_the_workbook_holds_unrounded_numbers_and_more_rows(full):
    results, folder = full
    book = openpyxl.load_workbook(folder / "tables.xlsx")
    headings, *rows, total = book["Blocks by expected red tags"].values
    cost = headings.index("Repair cost (EUR)")
    expected = results.blocks.set_index("block_id")["repair_cost"].to_dict()
    assert {row[0]: row[cost] for row in rows} == pytest.approx(expected)
    assert total[cost] == pytest.approx(results.summary["repair_cost"])


def test_page_one_rounds_its_five_numbers():
    stock = inventory(typology="WEAK", count=411, floor_area=100_000, occupants=2000)
    results = run(inventory=stock, losses={"replacement_cost": 700, "currency": "EUR"})
    first = front(findings(results))
    said = {each.label: (each.qualifier, each.figure, each.scale) for each in first.headlines}
    assert said["Expected red tags"] == ("about", "1,200", "")  # 3 × 411
    assert said["Homeless"] == ("about", "3,600", "")  # 0.6 × 6,000
    assert said["Repair cost"] == ("about", "170", "million EUR")  # 0.8 × 300,000 × 700
    assert "the same shaking everywhere: PGA 0.2 g" in first.event


def test_page_one_takes_the_event_from_the_summary():
    event = front(findings(run(), event="An M6.5 earthquake strikes offshore.")).event
    assert event.startswith("An M6.5 earthquake strikes offshore. Across the city")


def test_page_one_says_what_changes_the_reading(full):
    caveats = " ".join(front(findings(full[0])).caveats)
    assert "after a retrofit" in caveats
    assert "Kappos's curves are severe" in caveats
    assert not re.search("retrofit|Kappos|too low", " ".join(front(findings(run())).caveats))

    partial = run(blocks=blocks([*blocks().geometry[:2], None]))
    assert "leave out 10 buildings (33%)" in " ".join(front(findings(partial)).caveats)


def test_only_a_built_in_typology_gets_its_description():
    def note(**changes):
        found = findings(run(inventory=inventory(typology="RC1LL"), **changes))
        (section,) = (each for each in damage.sections(found) if "Typologies" in each.title)
        return section.tables[0].note

    own = curves(curve("RC1LL", (0.05, 0.1, 0.2, 0.4, 0.8), 0.7))
    assert note().startswith("RC1LL: ")
    assert note(vulnerability={"curves": own}) == ""


def test_bands_stand_under_their_headline():
    results = run(inventory=inventory(typology="M3", count=1000), vulnerability={"bands": True})
    bands = {"low": 123, "high": 456, "lowest": 0.2, "highest": 1789}
    found = findings(results, **{f"expected_red_{end}": value for end, value in bands.items()})
    assert front(found).headlines[0].ranges == [
        ("plausible", "120 to 460"),
        ("possible", "<1 to 1,800"),
    ]


def test_percentiles_stand_under_their_headline():
    results = run(inventory=inventory(value=1e7))
    spread = {"repair_cost_p05": 4.24e6, "repair_cost_p50": 9e6, "repair_cost_p95": 2.66e7}
    ranges = {each.label: each.ranges for each in front(findings(results, **spread)).headlines}
    assert ranges["Repair cost"] == [
        ("median", "9\u00a0million"),
        ("5th to 95th percentile", "4.2 to 27\u00a0million"),
    ]


def test_districts_have_percentiles_in_the_page_and_the_workbook(tmp_path, visit):
    write_sample(tmp_path, blocks=60)
    results = cityshake.run(tmp_path / "earthquake.toml")
    results.write(tmp_path / "out", "report")
    page = visit(tmp_path / "out" / "report.html").page
    worst = results.districts.loc[results.districts["damage_index"].idxmax()]
    for title, stem, place, step in (
        ("Districts by damage index", "red", 0, 1),
        ("Districts by damage index", "repair_cost", 1, 1e6),
        ("People by district", "casualties", 0, 1),
    ):
        table = page.get_by_role("table", name=title)
        for name, figures in ((worst["district"], worst), ("Total", results.summary)):
            shown = table.locator("tr", has_text=name).locator("small").nth(place).inner_text()
            assert [float(each.replace(",", "")) for each in shown.split(" · ")] == pytest.approx(
                [figures[f"{stem}_{end}"] / step for end in ("p05", "p50", "p95")], abs=0.5
            )
    book = openpyxl.load_workbook(tmp_path / "out" / "tables.xlsx")
    headings, first, *_ = book["Districts by damage index"].values
    median = first[headings.index("Expected red tags, 50th percentile")]
    assert median == pytest.approx(worst["red_p50"])


@pytest.mark.parametrize("given", [{}, {"intensity_relation": "koliopoulos1998"}])
def test_the_settings_hold_no_default_that_was_overruled(given):
    shaking = hazard("uniform", value=0.2, **given)
    results = run(inventory=inventory("ABC", "stone"), classes={"country": "GR"}, hazard=shaking)
    (listing,) = list(basis.sections(findings(results), ""))[1].listings
    stated, used = dict(listing.entries), given.get("intensity_relation", "faenza-michelini2010")
    assert re.findall(r'intensity_relation\s=\s"(.+?)"', stated["[hazard]"]) == [used]
    assert results.summary["provenance"]["settings"]["hazard"]["intensity_relation"] == used
    assert "[grid]" not in stated


def test_shelters_without_residents_are_left_out():
    results = run(shelters=layer([point(50, 50)], capacity=[10]))
    (shelter,) = (each for each in response.sections(findings(results)) if each.title == "Shelter")
    assert isinstance(shelter, Missing)
    assert "[population]" in shelter.cure


@pytest.mark.parametrize("budget", [{}, {"budget": 1}])
def test_a_retrofit_that_does_harm_says_so(budget, tmp_path):
    works = {"replace": {"FIRM": "WEAK"}, "cost": 1, "priority": "red"} | budget
    results = run(inventory=inventory(typology="FIRM", floor_area=100), retrofit=works)
    (section,) = retrofit.sections(findings(results))
    assert "it would add about 30 red tags" in section.paragraphs[0]
    assert results.write(tmp_path, "report")[0].exists()


def test_a_town_that_is_not_shaken_has_a_report(tmp_path):
    run(hazard=hazard("uniform", value=0)).write(tmp_path, "report")
    assert "No red tag is expected" in (tmp_path / "report.html").read_text(encoding="utf-8")


def test_where_there_are_no_earlier_results_nothing_is_removed(tmp_path):
    (tmp_path / "shaking.tif").write_text("mine")
    run().write(tmp_path, "gpkg")
    assert (tmp_path / "shaking.tif").read_text() == "mine"


def test_an_earlier_runs_maps_go_and_the_users_own_stay(tmp_path):
    run(inventory=inventory(occupants=20)).write(tmp_path, "report")
    assert (tmp_path / "maps" / "homeless.png").exists()
    (tmp_path / "maps" / "mine.png").write_text("old")
    written = run().write(tmp_path, "report")
    names = ["report.html", "tables.xlsx", "losses_by_intensity.csv", "maps"]
    assert [path.name for path in written] == names
    assert not (tmp_path / "maps" / "homeless.png").exists()
    assert (tmp_path / "maps" / "mine.png").read_text() == "old"
