"""What an engineer would not believe of a stock is warned of, and ordinary stock is not."""

import pandas as pd
import pytest
import shapely
from towns import blocks, box, inventory, layer, point, refusal, run, warned

COST = {"replacement_cost": 1000}
ROW = [box(30 * place, 0, 10) for place in range(4)]


def houses(shapes=ROW, keys=None, **columns):
    """Of 100 m² on the ground."""
    frame = layer(shapes, **{"typology": "BELL", "storeys": 2} | columns)
    return run(buildings={"data": frame} | (keys or {}), losses=COST)


def test_an_ordinary_town_gets_no_warning():
    terrace = [box(10 * place, 0, 10) for place in range(3)] + [box(29.5, 0, 10)]
    figures = {"floor_area": 190, "volume": 600, "value": 250_000, "occupants": 4}
    assert houses(terrace, footprint_area=104, **figures).summary["warnings"] == []
    stock = inventory(**{name: 10 * figure for name, figure in figures.items()})
    assert run(inventory=stock, losses=COST).summary["warnings"] == []


@pytest.mark.parametrize("inner", [box(0, 0, 5), box(-1, 1, 6), point(5, 5)])
def test_a_building_inside_another_is_named(inner):
    (warning,) = warned(houses([*ROW, inner]), "inside one another")
    assert "features 1 and 5" in warning


def test_a_house_in_a_courtyard_is_inside_nothing():
    court = box(0, 0, 30).difference(box(5, 5, 20))
    assert not warned(houses([court, box(10, 10, 10)]), "inside")


def test_a_town_among_its_own_blocks_is_named():
    town = blocks([box(0, 0), box(100, 0), box(0, 0, 200, 100)])
    assert warned(run(blocks=town), "these blocks lie inside one another")


def test_buildings_count_in_the_smaller_of_nested_districts():
    shapes = [box(0, 0, 300, 100), box(0, 0, 160, 100), box(160, 0, 140, 100)]
    results = run(districts=layer(shapes, district=["All", "West", "East"]))
    found = results.districts.set_index("district")["buildings"]
    assert (found["West"], found["East"], found.sum()) == (20, 10, 30)
    assert warned(results, '"East" and "West" lie inside "All"')


def test_districts_that_partly_overlap_are_named():
    """They share 30 m of the narrower one's 160 m."""
    districts = layer([box(0, 0, 160, 100), box(130, 0, 170, 100)], district=["West", "East"])
    results = run(districts=districts)
    assert warned(results, '"East" and "West" partly overlap, by up to 19% of one')
    assert results.districts["buildings"].sum() == 30


def test_districts_side_by_side_get_no_warning():
    districts = layer([box(0, 0, 160, 100), box(159, 0, 141, 100)], district=["West", "East"])
    assert not warned(run(districts=districts), "overlap")


@pytest.mark.parametrize("stray", [(0, 0), (38.0, 21.0), (-21.0, 38.0), (21.0, 39.0)])
def test_a_building_far_from_all_is_named(stray):
    shapes = shapely.points([(21 + place / 1000, 38) for place in range(4)] + [stray])
    results = run(buildings=layer(shapes, "EPSG:4326", typology="BELL"))
    assert "feature 5:" in warned(results, "km or more from the other buildings")[0]


def test_the_villages_of_a_region_are_not_far():
    villages = [point(east * 1000, 0) for east in (0, 0.1, 0.2, 0.3, 0.4, 0.5, 6, 20, 45, 90)]
    assert not warned(houses(villages), "km or more")


@pytest.mark.parametrize(
    ("columns", "words"),
    [
        ({"Value": 200}, "typical value is 1 per m²"),
        ({"value": 1100}, "in place of replacement_cost"),
        ({"value": [2e5, 2e5, 2e5, 2e8]}, 'feature 4, column "value": the value per m²'),
        ({"floor_area": 2153}, "11 times what the drawn footprint can hold"),
        ({"footprint_area": 1076}, 'set area_unit = "ft2"'),
        ({"floor_area": 2153, "storeys": None}, "22 times the drawn footprint"),
        ({"floor_area": [200, 200, 200, 2e6]}, "over 500,000 m²"),
        ({"volume": 6}, "typical storey 0.03 m high"),
        ({"occupants": [4, 4, 4, 900]}, "more people than fit"),
        ({"storeys": [2, 2, 2, 99]}, "hardly any building of this size has 99 storeys"),
        ({"storeys": [2, 2, 2, 60]}, "has 60 storeys"),
    ],
)
def test_a_figure_that_no_building_has_is_named(columns, words):
    assert warned(houses(**columns), words)


def test_square_feet_that_are_declared_get_no_warning():
    assert houses(keys={"area_unit": "ft2"}, floor_area=2153).summary["warnings"] == []


def test_more_floor_than_a_block_can_hold_is_warned_of():
    assert warned(run(inventory=inventory(floor_area=200_000)), "20 m² of floor on each m²")


def test_each_column_that_is_used_without_a_key_is_announced_in_one_note():
    notes = houses(keys={"storeys": "storeys"}, Value=2e5, owner="me").summary["notes"]
    (note,) = [each for each in notes if "no key names" in each]
    assert note.endswith('"Value", "typology".')


@pytest.mark.parametrize("cells", [["3,4", "2"], ["4,5", "2.5"], ["3;4", "2"]])
def test_a_list_of_storeys_is_refused(cells):
    assert 'feature 1, column "storeys"' in refusal(houses, ROW[:2], storeys=cells)
    stock = inventory("AB", typology="brick", storeys=cells)
    assert 'row 1, column "storeys"' in refusal(inventory=stock, classes={"country": "GR"})


@pytest.mark.parametrize(
    ("cell", "keys", "area"), [("2,5", {}, 250), ("3,4", {"decimal": ","}, 340)]
)
def test_half_a_storey_and_a_declared_decimal_comma_stand(cell, keys, area):
    assert houses(ROW[:1], keys, storeys=cell).blocks["floor_area"].sum() == pytest.approx(area)


def joined(known, *names):
    stock = pd.DataFrame({"block_id": names, "typology": "BELL", "count": range(1, len(names) + 1)})
    return run(blocks=blocks([box(0, 0)], block_id=[known]), inventory=stock)


@pytest.mark.parametrize("names", [["Phú Hòa", "Phụ Hòa"], ["Phụ Hòa"], ["Phú Hòa", "Phu Hòa"]])
def test_a_name_with_other_accents_does_not_join(names):
    assert names[-1] in refusal(joined, "Phú Hòa", *names)


def test_two_spellings_that_join_one_block_are_named():
    assert warned(joined("Şişli", "Şişli", "Sisli"), '"Şişli" and "Sisli" all join')
    assert warned(joined("7", "7", "007"), "all join")


@pytest.mark.parametrize("names", [["ŞİŞLİ", "Şişli", "şişli "], ["Sisli", "SISLI"], ["Șișli"]])
def test_one_name_in_another_case_or_without_accents_joins_in_silence(names):
    assert not warned(joined("Şişli", *names), "join")


def test_warnings_that_can_change_the_answer_come_first():
    bowtie = shapely.Polygon(
        [each.coords[0] for each in map(point, (0, 9, 9, 0), (50, 59, 50, 59))]
    )
    warnings = houses([bowtie, *ROW], value=200).summary["warnings"]
    assert "typical value" in warnings[0]
    assert "was repaired" in warnings[-1]


@pytest.mark.parametrize(("value", "is_named"), [(180, True), (0.18, True), (180_000, False)])
def test_a_value_in_thousands_is_named_where_no_area_is_known(value, is_named):
    results = houses([point(0, 0), point(30, 0)], value=value)
    assert bool(warned(results, "the typical building is worth")) == is_named
