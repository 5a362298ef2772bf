"""Residents are shared among homes by floor area, and add up."""

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from towns import blocks, box, inventory, layer, raster, refusal, run, warned

STOCK = inventory(floor_area=[1000, 3000, 4000], use=["home", "home", "works"])


def residents(population, **changes):
    return run(population=population, **{"inventory": STOCK} | changes).blocks["occupants"].tolist()


def test_a_total_goes_by_floor_area():
    assert residents({"total": 80}) == [10, 30, 40]
    assert residents({"total": 80, "homes": {"use": "home"}}) == [20, 60, 0]


def test_without_areas_it_goes_by_buildings_and_says_so():
    results = run(population={"total": 90}, inventory=inventory(count=[1, 2, 6], occupants=5))
    assert results.blocks["occupants"].tolist() == [10, 20, 60]
    assert warned(results, "residents of an average building")
    assert warned(results, "[population] replaced them")


def test_a_column_of_the_blocks_stays_in_its_block():
    assert residents({"column": "pop"}, blocks=blocks(pop=[5, 0, 9])) == [5, 0, 9]


def test_a_polygon_gives_each_block_its_part():
    """The first zone holds 1,000 m² of A and 1,500 of B; the second 1,500 of B and 4,000 of C."""
    zones = layer([box(0, 0, 150, 100), box(150, 0, 150, 100)], pop=[50, 110])
    assert residents({"data": zones, "column": "pop"}) == pytest.approx([20, 60, 80])


def test_a_zone_with_no_building_loses_nobody_in_silence():
    shapes = [box(0, 0, 300, 100), box(210, 110, 50), box(5000, 0)]
    results = run(
        inventory=STOCK, population={"data": layer(shapes, pop=[80, 7, 999]), "column": "pop"}
    )
    assert results.blocks["occupants"].tolist() == pytest.approx([10, 30, 47])
    assert warned(results, "7 residents. They went to the nearest homes")
    assert warned(results, "999 residents. They live outside the city")


def test_homes_in_no_zone_have_unknown_residents():
    results = run(
        inventory=STOCK, population={"data": layer([box(0, 0)], pop=[9]), "column": "pop"}
    )
    assert results.blocks["occupants"].isna().tolist() == [False, True, True]
    assert warned(results, "occupants of 20 buildings is unknown")


def test_a_regions_people_are_not_put_in_one_town_in_silence():
    region = layer([box(-5000, -5000, 10_000)], pop=[800])
    assert warned(run(inventory=STOCK, population={"data": region, "column": "pop"}), "lies beyond")


def test_a_raster_counts_people_by_cell(tmp_path):
    assert residents({"path": raster(tmp_path, [[12.5, 0, 30]])}) == pytest.approx([12.5, 0, 30])


@settings(max_examples=10)
@given(st.lists(st.floats(1, 50), min_size=8, max_size=8))
def test_the_cells_of_a_raster_add_up_exactly(tmp_path_factory, cells):
    path = raster(tmp_path_factory.mktemp("people"), [cells[:4], cells[4:]], cell=75)
    houses = layer(
        [box(x, y, 20) for x, y in ((5, 5), (65, 70), (280, 0))], typology="BELL", storeys=2
    )
    found = run(buildings=houses, population={"path": path}).blocks["occupants"].sum()
    assert found == pytest.approx(sum(cells), rel=1e-12)


@pytest.mark.parametrize(
    ("population", "words"),
    [
        ({}, "give one of"),
        ({"total": 5, "column": "pop"}, "give one of"),
        ({"total": 5, "homes": {"use": "hom"}}, "Did you mean home"),
        ({"data": layer([box(0, 0)], pop=[9])}, "needs `column`"),
        ({"data": layer([box(0, 0), box(0, 0, 50)], pop=9), "column": "pop"}, "count twice"),
        ({"data": layer([box(90_000, 0)], pop=[9]), "column": "pop"}, "population frame"),
    ],
)
def test_a_population_that_cannot_be_shared_is_refused(population, words):
    assert words in refusal(residents, population)


def test_a_code_for_no_data_in_a_raster_is_refused(tmp_path):
    assert "NODATA" in refusal(residents, {"path": raster(tmp_path, [[9, -99, 9]])})


@pytest.mark.parametrize(("total", "each"), [(2, "1,500"), (60, None), (300, "10")])
def test_a_total_that_does_not_suit_the_homes_is_doubted(total, each):
    results = run(population={"total": total}, inventory=inventory(floor_area=1000))
    assert bool(warned(results, f"each has {each} m²" if each else "each has")) == bool(each)
