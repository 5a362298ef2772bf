"""Reading results back, and comparing two of them.

At 0.2 g every FIRM building is in DS1 and loses a tenth; every WEAK one is in DS4 and loses 0.8.
"""

import json
import re
import sqlite3
from contextlib import closing
from dataclasses import replace

import pandas as pd
import pytest
from pandas.testing import assert_frame_equal
from towns import (
    blocks,
    box,
    command,
    contents,
    hazard,
    inventory,
    layer,
    point,
    raster,
    refusal,
    run,
    warned,
)

import cityshake
from cityshake import Results, compare
from cityshake.outputs.webmap.content import page_content

EUROS = {"replacement_cost": 10, "currency": "EUR"}


def town(typology, ids="ABC", shapes=None, **changes):
    stock = inventory(ids, typology, floor_area=100)
    place = blocks(shapes, block_id=list(ids), district=["West", "West", "East"][: len(ids)])
    usual = {"blocks": {"data": place, "district": "district"}, "inventory": stock, "losses": EUROS}
    return run(**usual | changes)


def by_id(comparison, column):
    values = comparison.blocks.set_index("block_id")[column]
    return {name: None if pd.isna(value) else value for name, value in values.items()}


def near(**values):
    return pytest.approx(values, abs=1e-6)


def test_b_minus_a_by_block_district_and_city():
    found = compare(town(["WEAK", "WEAK", "FIRM"]), town(["FIRM", "WEAK", "WEAK"]))
    assert by_id(found, "expected_red_change") == near(A=-10, B=0, C=10)
    assert by_id(found, "repair_cost_change") == near(A=-700, B=0, C=700)
    assert by_id(found, "repair_cost_a") == near(A=800, B=800, C=100)
    table = found.table.set_index(["level", "name"])["damage_index_change"]
    assert table["district"].to_dict() == near(East=0.7, West=-0.35)
    assert table["city"].to_dict() == {"Whole city": 0}
    assert not {"red_change", "ds4_change"} & set(found.blocks)


def test_blocks_are_matched_by_id_in_any_order_and_coordinate_system():
    stock = inventory("ABC", ["WEAK", "FIRM", "FIRM"])
    other = run(blocks=blocks().iloc[::-1].to_crs(4326), inventory=stock)
    found = compare(run(inventory=stock), other)
    assert by_id(found, "damage_index_change") == {"A": 0, "B": 0, "C": 0}
    assert found.blocks.crs == blocks().crs


def test_a_block_in_only_one_is_kept_with_no_change_and_the_city_is_given_both_ways():
    found = compare(town("WEAK"), town("FIRM", "AD", [box(0, 0), box(400, 0)]))
    assert by_id(found, "expected_red_change") == near(A=-10, B=None, C=None, D=None)
    assert by_id(found, "match")["D"] == "only in B"
    assert found.blocks.geometry.notna().all()
    assert warned(found, 'Only A has 2 blocks ("B" and "C")')
    city = found.table.query("level == 'city'").set_index("name")["expected_red_change"]
    assert city.to_dict() == pytest.approx({"Whole city": -30, "Comparable blocks": -10})


def test_another_shape_under_one_id_is_not_compared_but_a_redrawn_one_is():
    found = compare(town("WEAK"), town("FIRM", shapes=[box(1, 0, 99), box(100, 0), box(200, 50)]))
    assert by_id(found, "expected_red_change") == near(A=-10, B=-10, C=None)
    assert warned(found, 'different shapes under the ids of 1 block ("C")')


def test_stock_that_one_leaves_unassessed_is_not_shown_as_a_gain(tmp_path):
    raster(tmp_path, [[0.2, 0.2]])
    partial = hazard("raster", path=tmp_path / "pga.tif", outside="skip")
    found = compare(town("WEAK"), town("WEAK", hazard=partial))
    assert by_id(found, "match")["C"] == "unassessed differ"
    assert warned(found, 'different stock unassessed in 1 district ("East")')
    assert warned(found, "The city's totals are each run's own")
    assert found.table.set_index("name").loc["Comparable blocks", "repair_cost_change"] == 0


def test_new_buildings_count_in_the_change_and_are_named():
    found = compare(town("WEAK"), town("WEAK", inventory=inventory("ABC", "WEAK", [10, 10, 14])))
    assert by_id(found, "expected_red_change") == near(A=0, B=0, C=4)
    assert warned(found, 'count different buildings in 1 block ("C")')
    assert warned(found, "Known only in A, and so not compared: repair cost")


@pytest.mark.parametrize("losses", [EUROS | {"currency": "USD"}, {"replacement_cost": 10}])
def test_costs_in_two_currencies_are_not_subtracted(losses):
    found = compare(town("WEAK"), town("FIRM", losses=losses))
    assert not [name for name in (*found.table, *found.blocks, *found.summary) if "cost" in name]
    assert warned(found, "Costs are not compared: A is in EUR")


def sheltering(places_in_the_east):
    """60 people lose their home in the west, which has 20 places."""
    stock = inventory("ABC", ["WEAK", "FIRM", "FIRM"], occupants=100)
    shelters = layer([point(50, 50), point(250, 50)], capacity=[20, places_in_the_east])
    return town("WEAK", inventory=stock, shelters=shelters)


def test_readers_get_the_people_without_a_place_and_the_files_keep_the_shortfall(tmp_path):
    a, b = sheltering(10), sheltering(35)
    found = compare(a, b)
    west = found.table.set_index("name").loc["West"]
    assert west[["unsheltered_change", "shelter_shortfall_change"]].tolist() == pytest.approx(
        [-25, 0]
    )
    page = page_content(found.layers, found.summary)
    for shown in (page["totals"], page["districts"]["values"]):
        assert "unsheltered_change" in shown
        assert "shelter_shortfall_change" not in shown
    a.write(tmp_path / "a", "gpkg")
    b.write(tmp_path / "b", "gpkg")
    said = command("compare", tmp_path / "a", tmp_path / "b", "--out", tmp_path).out
    assert re.search(r"Without a place \(people\) +30.0 +5.0 +-25.0", said)
    assert "shortfall" not in said


def test_results_stored_with_the_shortfall_alone_compare():
    """A column of that name in their districts is then the user's own."""
    new = sheltering(10)
    kept = new.summary.keys() - {"unsheltered", "sheltered", "further_columns"}
    found = compare(replace(new, summary={key: new.summary[key] for key in kept}), sheltering(35))
    assert found.summary["unsheltered_change"] == pytest.approx(-25)
    assert list(found.layers["districts"].filter(regex="shelter.*_change")) == [
        "shelter_shortfall_change"
    ]
    assert any("only the shelter shortfall" in note for note in found.summary["notes"])


def test_two_cities_with_no_block_in_common_are_refused():
    assert "No block can be compared" in refusal(compare, town("WEAK"), town("WEAK", "XYZ"))


def test_results_read_back_as_they_were_written(tmp_path):
    raster(tmp_path, [[0.2, 0.2]])
    written = town("BELL", hazard=hazard("raster", path=tmp_path / "pga.tif", outside="skip"))
    written.write(tmp_path, "gpkg")
    read = Results.read(tmp_path)
    assert read.summary == json.loads(json.dumps(written.summary))
    assert set(read.layers) == set(written.layers)
    assert read.blocks["red"].dtype == "Int64"
    for name, frame in written.layers.items():
        assert_frame_equal(read.layers[name], frame, check_dtype=False)


def test_what_is_not_a_folder_of_results_is_refused(tmp_path):
    assert "no such folder" in refusal(Results.read, tmp_path / "missing")
    assert "holds no results.gpkg" in refusal(Results.read, tmp_path)
    (tmp_path / "results.gpkg").write_text("not a database")
    assert "holds no summary" in refusal(Results.read, tmp_path)
    compare(town("WEAK"), town("FIRM")).write(tmp_path)
    assert "not the results of a run" in refusal(Results.read, tmp_path / "comparison.gpkg")


def test_a_later_format_is_refused(tmp_path):
    town("WEAK").write(tmp_path, "gpkg")
    with closing(sqlite3.connect(tmp_path / "results.gpkg")) as database, database:
        database.execute(
            "UPDATE gpkg_metadata SET metadata = json_set(metadata, '$.format_version', 99)"
        )
    assert "format_version 99" in refusal(Results.read, tmp_path)


def test_the_command_writes_beside_a_run_and_replaces_none_of_its_files(tmp_path):
    a, b = tmp_path / "a", tmp_path / "b"
    town("WEAK").write(a, "gpkg,map,csv,json")
    town("FIRM").write(b, "gpkg")
    before = contents(a)
    outcome = command("compare", a, b, "--out", a)
    assert (outcome.code, outcome.err) == (0, "")
    assert re.search(r"Repair cost \(EUR\) +2,400 +300 +-2,100", outcome.out)
    assert re.search(r"West +-20.00 +-1,400", outcome.out)
    assert contents(a).items() > before.items()
    table = pd.read_csv(a / "comparison.csv")
    assert table["name"].tolist() == ["Whole city", "East", "West", "A", "B", "C"]


def test_the_command_names_both_missing_folders(tmp_path):
    outcome = command("compare", tmp_path / "one", tmp_path / "two", "--out", tmp_path / "out")
    assert (outcome.code, outcome.err.count("no such folder")) == (2, 2)
    assert "compare" in cityshake.__all__
