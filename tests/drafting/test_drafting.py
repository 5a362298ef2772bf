"""`cityshake init` on invented files."""

import json
import re
import tomllib
import zipfile
from functools import partial
from pathlib import Path

import drafts
import numpy as np
import pandas as pd
import pytest
import rasterio
import shapely
import towns
from drafts import Draft, houses
from hypothesis import given, settings
from hypothesis import strategies as st
from towns import EAST, NORTH, blocks, box, command, contents, inventory, layer, point, refusal

from cityshake.drafting.document import Part, document
from cityshake.drafting.found_files import Find
from cityshake.drafting.stock import Stock
from cityshake.drafting.typology_rules import stock_kinds
from cityshake.inputs.layers.vectors import as_table
from cityshake.inputs.settings import FileSection
from cityshake.inputs.settings_file import _parsed
from cityshake.vulnerability.assignment.rules import read_rules

TUTORIAL = Path(__file__).parents[2] / "docs" / "tutorial.md"


@pytest.fixture
def draft(tmp_path):
    return partial(drafts.drafted, tmp_path)


def town():
    return {"blocks.gpkg": blocks(), "stock.csv": inventory(typology="RC1LL")}


def with_curves(**columns):
    return {"survey.gpkg": houses(**columns), "curves.csv": towns.curves()}


def test_a_draft_with_own_curves_is_refused_until_shaking_and_typologies_are_given(draft):
    drafted = draft(with_curves(material=["stone", "brick", "stone"]))
    assert "classes" not in drafted.keys
    assert [(row["material"], row["assign"], row["# buildings"]) for row in drafted.rows] == [
        ("brick", "", "1"),
        ("stone", "", "2"),
    ]
    assert "[hazard] value: this is missing" in refusal(drafted.run)
    assert "rules.csv" in refusal(drafted.shake().run)
    assert command("check", drafted.scenario, "--out", drafted.rules.parent).code == 2
    summary = drafted.assign(lambda row: "riskue:M3").run().summary
    assert (summary["buildings"], summary["unassessed"]) == (3, 0)
    for words in ("building footprints (3 features)", "`assign`", "cityshake check"):
        assert words in drafted.outcome.out


def test_codes_that_happen_to_be_typologies_are_not_assigned(draft):
    drafted = draft(with_curves(structure=["A", "W", "M1"]))
    assert [row["assign"] for row in drafted.rows] == ["", "", ""]


def test_a_typology_column_needs_rules_only_for_the_names_that_are_not_known(draft, tmp_path):
    assert "rules" not in draft(town()).keys["vulnerability"]
    assert not (tmp_path / "rules.csv").exists()
    (tmp_path / "scenario.toml").unlink()
    drafted = draft(town() | {"stock.csv": inventory(typology=["RC1LL", "hut", None])})
    assert [(row["typology"], row["assign"]) for row in drafted.rows] == [
        ("hut", ""),
        ("RC1LL", "RC1LL"),
        ("", ""),
    ]


@pytest.mark.parametrize("name", ["scenario.toml", "rules.csv"])
def test_no_file_is_replaced(tmp_path, name):
    houses(material=["RC"]).to_file(tmp_path / "survey.gpkg")
    (tmp_path / name).write_text("mine")
    before = contents(tmp_path)
    outcome = command("init", tmp_path / "survey.gpkg", "--out", tmp_path)
    assert outcome.code == 2
    assert f"{name} is already there" in outcome.err
    assert contents(tmp_path) == before


def test_paths_lead_from_the_scenario_and_its_folder_is_the_current_one(tmp_path, monkeypatch):
    (tmp_path / "data").mkdir()
    (tmp_path / "work").mkdir()
    houses().to_file(tmp_path / "data" / "σπίτια.shp")
    monkeypatch.chdir(tmp_path / "work")
    outcome = command("init", *Path("../data").iterdir())
    assert outcome.out.count("σπίτια") == 1
    keys = tomllib.loads(Path("scenario.toml").read_text(encoding="utf-8"))
    assert keys["buildings"]["path"] == "../data/σπίτια.shp"


def test_files_that_give_no_buildings_are_listed_with_the_reason(tmp_path):
    for name in ("broken.gpkg", "broken.xlsx", "broken.xml", "broken.zip", "broken.tif"):
        (tmp_path / name).write_text("<not data")
    blocks().to_file(tmp_path / "blocks.gpkg")
    outcome = command("init", tmp_path, "--out", tmp_path / "new")
    assert outcome.code == 2
    assert outcome.err.count("not recognised") == 5
    assert "None of this gives the buildings" in outcome.err
    assert not (tmp_path / "new").exists()
    assert "does not exist" in command("init", tmp_path / "gone.csv", "--out", tmp_path).err


def test_a_rasters_unit_is_never_taken_from_its_name_or_values(draft, tmp_path):
    path = towns.raster(tmp_path, [[0.2, 0.2, 0.2]]).rename(tmp_path / "pga_g.tif")
    drafted = draft(town(), path)
    assert 'PGA needs a "unit"' in refusal(drafted.run)
    assert drafted.edit('unit = ""', 'unit = "g"').run().blocks["pga"].tolist() == [0.2] * 3


def rupture(folder, *, upright):
    """Under the town: an upright fault, or only a hypocentre."""
    lon, lat = layer([point(0, 0)]).to_crs(4326).get_coordinates().iloc[0]
    ring = [
        [lon + east, lat, depth] for east, depth in ((0, 1), (0.1, 1), (0.1, 9), (0, 9), (0, 1))
    ]
    fault = {"type": "MultiPolygon", "coordinates": [[ring]]}
    shape = fault if upright else {"type": "Point", "coordinates": [lon, lat, 8]}
    content = {
        "type": "FeatureCollection",
        "metadata": {"mag": 6, "lon": lon, "lat": lat, "depth": 8, "mech": "SS"},
        "features": [{"type": "Feature", "properties": {}, "geometry": shape}],
    }
    (folder / "rupture.json").write_text(json.dumps(content))
    return folder / "rupture.json"


@pytest.mark.parametrize("upright", [True, False])
def test_a_rupture_is_an_earthquake_whose_soil_the_user_must_give(draft, tmp_path, upright):
    drafted = draft(town(), rupture(tmp_path, upright=upright))
    assert drafted.keys["hazard"] == {"kind": "earthquake", "rupture": "rupture.json"}
    assert "`vs30`" in drafted.outcome.out
    assert "the ground's stiffness" in refusal(drafted.run)
    assert (drafted.uncomment("vs30").run().blocks["pga"] > 0.1).all()


def test_a_raster_of_the_ground_is_offered_as_the_soil_but_not_taken(draft, tmp_path):
    soil = towns.raster(tmp_path, [[300, 500, 800]]).rename(tmp_path / "vs30.tif")
    drafted = draft(town(), rupture(tmp_path, upright=True), soil)
    assert "vs30" not in drafted.keys["hazard"]
    assert drafted.uncomment("vs30").run().blocks["pga"].is_unique


def test_a_map_of_shaking_comes_before_a_rupture(draft, tmp_path):
    shaking = towns.raster(tmp_path, [[0.2, 0.2, 0.2]])
    drafted = draft(town(), rupture(tmp_path, upright=True), shaking)
    assert drafted.keys["hazard"]["kind"] == "raster"
    assert "and not rupture.json" in drafted.text


def test_a_zip_file_is_listed_as_a_scenario_would_read_it(draft, tmp_path):
    with zipfile.ZipFile(tmp_path / "tables.zip", "w") as archive:
        archive.writestr("STOCK.CSV", inventory(typology="RC1LL").to_csv(index=False))
        archive.writestr("mayors.csv", "name,party\na,b\n")
        archive.writestr("README.txt", "Invented.")
    drafted = draft({"blocks.gpkg": blocks()}, tmp_path / "tables.zip")
    assert "README" not in drafted.outcome.out
    assert drafted.shake().run().summary["buildings"] == 30


def test_intensity_is_not_guessed_since_it_needs_no_unit(draft, tmp_path):
    path = towns.raster(tmp_path, [[7, 7, 7]]).rename(tmp_path / "intensity.tif")
    assert "is not a measure" in refusal(draft(town(), path).run)


def test_a_raster_that_states_its_unit_runs_as_drafted(draft, tmp_path):
    with rasterio.open(path := towns.raster(tmp_path, [[20, 20, 20]]), "r+") as file:
        file.descriptions, file.units = ("PGA",), ("%g",)
    assert draft(town(), path).run().blocks["pga"].tolist() == pytest.approx([0.2] * 3)


def ring(radius):
    return point(150, 50).buffer(radius).boundary


@pytest.mark.parametrize(
    ("kind", "shapes", "columns", "unit"),
    [
        ("cells", [box(0, 0, 200), box(200, 0, 200)], {"pga": [20, 20]}, ""),
        ("points", [point(0, 0), point(300, 0)], {"PGA (%g)": [20, 20]}, "%g"),
        ("contours", [ring(900), ring(2000)], {"pga": [20, 10], "unit": "%g"}, "%g"),
    ],
)
def test_layers_of_shaking_are_told_from_the_city(draft, kind, shapes, columns, unit):
    drafted = draft(town() | {"study.gpkg": layer(shapes, **columns)})
    assert (drafted.keys["hazard"]["kind"], drafted.keys["hazard"]["unit"]) == (kind, unit)
    results = drafted.edit(f'unit = "{unit}"', 'unit = "%g"').run()
    assert results.blocks["pga"].tolist() == pytest.approx([0.2] * 3)


def test_a_census_is_found_among_other_numbers_and_joined_by_name(draft):
    names = ["Şişli, İstanbul", "Eyüpsultan, İstanbul", "Fatih, İstanbul"]
    census = pd.DataFrame(
        {
            "area": ["ŞİŞLİ", "ŞİŞLİ", "EYÜP", "FATİH"],
            "postcode": [34360, 34361, 34050, 34080],
            "houses": [10, 20, 7, 9],
            "n_concrete": [4, 15, 0, 2],
            "n_masonry": [6, 5, 7, 7],
            "floors_1_2": [9, 1, 3, 9],
            "floors_3_up": [1, 19, 4, 0],
            "residents": [31, 80, 22, 25],
        }
    )
    areas = blocks(label=names).drop(columns="block_id")
    drafted = draft({"areas.gpkg": areas, "counts.csv": census})
    assert drafted.keys["census"] == {
        "path": "counts.csv",
        "block": "area",
        "aliases": {"EYÜP": "Eyüpsultan"},
        "sum_rows": True,
        "total": "houses",
        "occupants": "residents",
        "attributes": {
            "structure": {"concrete": "n_concrete", "masonry": "n_masonry"},
            "height": {"1..2": "floors_1_2", "3..": "floors_3_up"},
        },
    }
    lines = drafted.text.splitlines()
    for key in ("id", "pattern", "block", "aliases", "sum_rows", "total", "occupants"):
        place = next(place for place, line in enumerate(lines) if line.startswith(f"{key} = "))
        assert lines[place - 1].startswith("# GUESS"), key
    results = drafted.country().shake().run().blocks
    totals = dict(zip(results["block_id"], results["buildings"], strict=True))
    assert totals == {"Şişli": 30, "Eyüpsultan": 7, "Fatih": 9}


@pytest.mark.parametrize("apart", [True, False])
def test_counts_with_strange_names_wait_for_the_user_to_choose_them(draft, apart):
    counts = {"x1": [5, 1, 2], "x2": [1, 0, 9], "cars": [70, 30, 20]}
    table = pd.DataFrame({"block_id": list("ABC"), **counts})
    files = {"blocks.gpkg": blocks(), "t.csv": table} if apart else {"b.gpkg": blocks(**counts)}
    drafted = draft(files).country().shake().assign(lambda row: "stone")
    assert "census.attributes" in refusal(drafted.run)
    assert drafted.uncomment("x1", "x2").run().summary["buildings"] == 18


def test_columns_beside_those_of_known_materials_are_offered(draft):
    drafted = draft({"b.gpkg": blocks(n_stone=[5, 1, 2], n_other=[1, 0, 9])})
    assert drafted.keys["census"]["attributes"] == {"kind": {"n_stone": "n_stone"}}
    assert '# n_other = "n_other"' in drafted.text


def test_a_block_with_another_number_is_no_alias(draft):
    areas = blocks(block_id=["Quarter 101", "Quarter 102", "Quarter 103"])
    stock = inventory(["Quarter 101", "Quarter 102", "Quarter 104"], "RC1LL")
    drafted = draft({"blocks.gpkg": areas, "stock.csv": stock})
    assert "aliases" not in drafted.keys["inventory"]
    assert 'No block is named "Quarter 104"' in drafted.outcome.out


def test_a_number_of_something_else_is_not_taken_for_the_buildings(draft):
    stock = inventory(typology="RC1LL").rename(columns={"count": "number_of_dwellings"})
    drafted = draft(town() | {"stock.csv": stock})
    assert drafted.keys["inventory"]["count"] == ""
    assert "has no column" in refusal(drafted.shake().run)


def test_zeros_are_proposed_as_unknown_and_fall_in_no_range(draft):
    drafted = draft(with_curves(year=[0, 1900, 1990], floors=[2, 3.5, 0]))
    assert drafted.keys["buildings"]["unknown"] == {"year": [0], "floors": [0]}
    cells = [(row["floors"], row["year"]) for row in drafted.rows]
    assert cells == [("3.5..7", "..1919"), ("..3", ""), ("", "1986..1999")]


def test_coordinates_in_metres_need_their_system_from_the_user(draft):
    drafted = draft({"survey.csv": pd.DataFrame({"X": [EAST, EAST + 30], "Y": NORTH})})
    assert "Give its EPSG code" in drafted.outcome.out
    assert "which coordinate system" in refusal(drafted.country().shake().run)
    assert drafted.edit('# crs = "EPSG:"', f'crs = "{towns.UTM}"').run().summary["buildings"] == 2


def test_without_blocks_they_are_drawn_between_the_streets(draft):
    roads = layer([shapely.boundary(box(-5, 0, 40)), shapely.boundary(box(35, 0, 40))])
    drafted = draft({"survey.gpkg": houses(), "roads.gpkg": roads})
    results = drafted.country().shake().run()
    assert results.blocks["buildings"].tolist() == [2, 1]


def test_the_sheets_of_a_workbook_are_told_apart(draft, tmp_path):
    rules = pd.DataFrame({"material": ["stone"], "assign": ["WEAK"]})
    stock = inventory(material="stone").drop(columns="typology")
    with pd.ExcelWriter(tmp_path / "all.xlsx") as book:
        for name, frame in {"one": rules, "two": towns.curves(), "three": stock}.items():
            frame.to_excel(book, sheet_name=name, index=False)
    drafted = draft({"blocks.gpkg": blocks()}, tmp_path / "all.xlsx")
    assert drafted.shake().run().summary["counts"] == [0, 0, 0, 0, 30, 0]


def nrml(path, model):
    path.write_text(f'<nrml xmlns="http://openquake.org/xmlns/nrml/0.5">{model}</nrml>')
    return path


def assets(*taxonomies):
    return pd.DataFrame({"id": ["a", "b"], "lon": 21, "lat": 38, "number": [3, 4]}).assign(
        taxonomy=taxonomies
    )


def test_openquakes_files_run_as_drafted(draft, tmp_path):
    states = ["slight", "moderate", "extensive", "complete"]
    curves = "".join(
        f'<params ls="{state}" mean="{rank}" stddev="0.1"/>' for rank, state in enumerate(states, 1)
    )
    fragility = (
        f"<fragilityModel><limitStates>{' '.join(states)}</limitStates>"
        '<fragilityFunction id="F1" format="continuous" shape="logncdf">'
        f'<imls imt="PGA" minIML="0" maxIML="5"/>{curves}</fragilityFunction></fragilityModel>'
    )
    header = "<exposureModel><assets>assets.csv</assets></exposureModel>"
    mapping = pd.DataFrame({"taxonomy": ["CR/H:2", "W"], "risk_id": "F1", "weight": 1})
    drafted = draft(
        {"assets.csv": assets("CR/H:2", "W"), "mapping.csv": mapping},
        nrml(tmp_path / "exposure.xml", header),
        nrml(tmp_path / "fragility.xml", fragility),
    )
    assert drafted.keys["buildings"] == {"path": "exposure.xml"}
    assert drafted.shake().run().summary["counts"] == [7, 0, 0, 0, 0, 0]


def test_a_taxonomy_is_not_taken_for_a_built_in_typology(draft):
    drafted = draft({"assets.csv": assets("S", "W")})
    types = drafted.country().shake().run().block_typologies.groupby("typology", observed=True)
    assert types["buildings"].sum().to_dict() == {"steel": 3, "timber": 4}


@pytest.mark.slow
def test_the_tutorial_can_be_followed_in_an_empty_folder(tmp_path, monkeypatch):
    page = TUTORIAL.read_text(encoding="utf-8")
    lines = re.findall("^cityshake (.*)", page, re.MULTILINE)
    demo, init, check, run, rerun, compare = (line.split() for line in lines)
    unit, model = re.findall("```toml\n(.*?)\n```", page, re.DOTALL)
    (shown,) = re.findall("```csv\n(.*?)```", page, re.DOTALL)
    monkeypatch.chdir(tmp_path)
    assert command(*demo).code == 0

    drafted = Draft(Path(), *init[1:])
    for section in ("blocks", "buildings", "districts"):
        assert drafted.keys[section]["layer"] == section
    assert '# layer = "streets"' in drafted.text
    assert drafted.rules.read_text() == shown
    drafted.edit('unit = ""', unit)
    assert [command(*words).code for words in (check, run)] == [0, 0]
    drafted.edit(f"# {model}", model)
    assert [command(*words).code for words in (rerun, compare)] == [0, 0]

    quoted = re.findall(r"about\s([0-9,]+)\sred\stags", page)
    for folder, red in zip(compare[1:], quoted, strict=True):
        summary = json.loads(Path(folder, "summary.json").read_text(encoding="utf-8"))
        assert f"{summary['buildings']:,} in the" in page
        assert float(f"{summary['tags']['red']:.2g}") == float(red.replace(",", ""))
    named = set(re.findall(r"`((?:results|comparison)/\S+)`", page))
    assert {name for name in named if not Path(name).exists()} == {"results/problems.gpkg"}


@settings(max_examples=30)
@given(key=st.text(), value=st.text(), why=st.text())
def test_any_text_stays_text_in_the_scenario(key, value, why):
    for text in (value, f'{value}\\new".csv', f'x"\n[hazard]\n{value}'):
        part = Part("census")
        part.guess(key, [{key: text}], why + text)
        part.offer("other", text, why)
        assert _parsed(document([part]), "draft") == {"census": {key: [{key: text}]}}


ODD = ["=1+1", "@a", "+a", "-a", "-1", "a|b", "a", "1..3", "...", "1-4", 'a,"b', "a\nb", "Ş", ""]


@settings(max_examples=25)
@given(
    st.lists(st.tuples(st.sampled_from(ODD), st.floats(0.5, 30) | st.none()), min_size=2),
    st.sampled_from(["material", "=material", "#material"]),
)
def test_each_rule_matches_just_the_buildings_that_it_counts(tmp_path_factory, rows, column):
    frame = pd.DataFrame(rows, columns=[column, "storeys"]).astype({"storeys": float})
    path = tmp_path_factory.getbasetemp() / "rules.csv"
    table = as_table(frame, "survey", FileSection(path=path))
    kinds = stock_kinds(Stock(Find(path, content=table), [], Part(""), np.ones(len(frame))))
    path.write_text(kinds.text([]), encoding="utf-8-sig", newline="")
    matched = read_rules(FileSection(path=path)).first_match(table)
    assert np.bincount(matched).tolist() == kinds.counts.tolist()
    cells = pd.read_csv(path, header=None, dtype=str, keep_default_na=False).to_numpy().ravel()
    assert [cell for cell in cells if cell.startswith(("=", "+", "@", "-a"))] == []


def test_a_plane_with_no_magnitude_asks_for_one(draft, tmp_path):
    path = rupture(tmp_path, upright=True)
    path.write_text(json.dumps(json.loads(path.read_text()) | {"metadata": {"reference": "ours"}}))
    drafted = draft(town(), path)
    assert drafted.keys["hazard"]["kind"] == "earthquake"
    assert "gives no magnitude" in drafted.text


@pytest.mark.parametrize(
    ("columns", "chosen", "measure"),
    [(["pga_std", "pga"], "pga", "PGA"), (["cell", "PSA03"], "PSA03", "SA(0.3)")],
)
def test_a_column_of_shaking_is_named_as_a_run_would_read_it(draft, columns, chosen, measure):
    cells = layer([box(-500, -500, 5000)], **{name: [0.2] for name in columns})
    hazard = draft(town() | {"map.gpkg": cells}).keys["hazard"]
    assert (hazard["column"], hazard["measure"]) == (chosen, measure)
