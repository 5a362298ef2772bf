"""Relief needs, where to go first and places in shelters, against cases worked by hand.

WEAK is certainly in DS4, where 0.6 of the residents lose their home and none is hurt.
"""

import numpy as np
import pandas as pd
import pytest
import shapely
from hypothesis import given
from hypothesis import strategies as st
from towns import (
    EAST,
    NORTH,
    blocks,
    box,
    curve,
    curves,
    hazard,
    inventory,
    layer,
    point,
    refusal,
    run,
)

from cityshake.response.shelter_places import placed

NEEDS = (
    *("water_litres_per_day", "food_kcal_per_day", "covered_area", "toilets"),
    *("inspection_team_days", "debris_tonnes", "truck_loads"),
)
WARDS = {"data": blocks(ward=["West", "West", "East"], old=[40, 0, 5], pop=100), "district": "ward"}
STOCK = inventory(
    typology=["WEAK", "FIRM", "WEAK"], count=12, floor_area=2000, occupants=[100, 100, 50]
)


def plan(needs=None, **changes):
    return run(**{"blocks": WARDS, "inventory": STOCK, "needs": needs or {}} | changes)


def test_needs_match_a_worked_case():
    """90 homeless. 36 damaged buildings. 4,000 m² pulled down at 1,165 kg, 2,000 cracked at 10."""
    found = plan().summary["needs"]
    expected = [90 * 15, 90 * 2100, 90 * 3.5, 90 / 20, 36 / 12, 4680, 4680 / 22.7]
    assert [found[name] for name in NEEDS] == pytest.approx(expected)


def test_every_rate_is_a_key_and_items_can_be_added():
    rates = {
        "seeking_share": 0.5,
        "water": 20,
        "food": 2000,
        "covered_area": 5,
        "people_per_toilet": 9,
    }
    rates |= {"buildings_per_team_day": 8, "inspect_from": 2, "truck_load": 10}
    rates |= {"debris": {"concrete": [0, 0, 0, 1000]}, "items": {"tents": 0.2}}
    found = plan(rates).summary["needs"]
    assert [found[name] for name in NEEDS] == pytest.approx([900, 90_000, 225, 5, 3, 4000, 400])
    assert found["items"] == {"tents": pytest.approx(9)}
    assert found["districts"]["East"]["items"] == {"tents": pytest.approx(3)}


@pytest.mark.parametrize(("name", "kg"), [("URML", 884), ("RC1", 1165), ("W1", 328), ("S1L", 530)])
def test_debris_goes_by_material(name, kg):
    own = {"curves": curves(curve(name, (0.01, 0.02, 0.03, 0.04, 2), 0.1))}
    results = plan(inventory=inventory("A", name, floor_area=1000), vulnerability=own)
    assert results.summary["needs"]["debris_tonnes"] == pytest.approx(kg)


def test_districts_add_up_to_the_city_and_have_ranges_where_the_run_does():
    stock = STOCK.drop(columns="typology").assign(
        structure=["stone", "concrete", "timber"], storeys=2
    )
    results = plan(inventory=stock, classes={"country": "GR"}, vulnerability=None)
    found, districts = results.summary["needs"], results.districts
    assert districts[list(NEEDS)].sum().tolist() == pytest.approx([found[name] for name in NEEDS])
    assert found["water_litres_per_day_p95"] == pytest.approx(15 * results.summary["homeless_p95"])
    assert districts["toilets_p05"].tolist() == pytest.approx(districts["homeless_p05"] / 20)
    assert "toilets_p05" not in plan().districts


def test_what_is_unknown_is_null_and_not_zero():
    found = plan(inventory=inventory()).summary["needs"]
    assert [found[name] is None for name in NEEDS] == [True] * 4 + [False, True, True]


def test_demand_is_broken_down_by_the_populations_groups():
    """The old are 40 of A's residents, none of B's and 5 of C's."""
    found = plan(population={"column": "pop", "groups": ["old"]}).summary["needs"]
    assert found["groups"] == {"old": pytest.approx(0.6 * 45)}
    assert found["districts"]["East"]["groups"] == {"old": pytest.approx(3)}
    own = plan(inventory=STOCK.assign(young=[10, 99, 10]), population={"groups": "young"})
    assert own.summary["needs"]["groups"] == {"young": pytest.approx(12)}


@pytest.mark.parametrize(("young", "words"), [(0.2, "holds shares"), (70, "more people than")])
def test_a_group_must_be_a_count_of_residents(young, words):
    assert words in refusal(
        plan, inventory=STOCK.assign(young=young), population={"groups": "young"}
    )


def test_a_users_column_keeps_its_name_until_needs_are_asked_for():
    town = blocks(toilets=7)
    assert "toilets" in run(blocks=town).blocks
    assert (
        "input_toilets"
        in run(blocks={"data": town.assign(ward="W"), "district": "ward"}, needs={}).blocks
    )


def test_the_lists_rank_blocks_by_people_and_give_streets_and_coordinates():
    street = shapely.LineString([(EAST, NORTH - 5), (EAST + 300, NORTH - 5)])
    stock = inventory(count=[10, 10, 30], occupants=[50, 200, 30], floor_area=2000)
    layers = plan(
        {"places": 2}, inventory=stock, streets=layer([street], name=["Mill Lane"])
    ).layers
    rescue, inspect = layers["rescue_first"], layers["inspect_first"]
    assert rescue["block_id"].tolist() == inspect["block_id"].tolist() == ["B", "A"]
    assert rescue["people_in_collapses"][0] == pytest.approx(200 * 0.02275013)
    assert inspect["residents_waiting"][0] == pytest.approx(200 * 0.84134475)
    assert rescue.loc[0, ["priority", "district", "street_names"]].tolist() == [
        1,
        "West",
        "Mill Lane",
    ]
    place = layer([shapely.Point(rescue["longitude"][0], rescue["latitude"][0])], "EPSG:4326")
    assert place.to_crs(rescue.crs).within(box(100, 0)).all()


def test_without_residents_the_lists_go_by_buildings_and_with_no_damage_there_are_none():
    assert plan(inventory=inventory(count=[1, 2, 3])).layers["rescue_first"]["block_id"][0] == "C"
    assert "rescue_first" not in plan(hazard=hazard("uniform", value=0)).layers


@pytest.mark.parametrize(("far", "without"), [(70, 0), (20, 50)])
def test_people_go_on_from_a_full_shelter_and_every_level_agrees(far, without):
    """60 of A and 30 of C seek shelter. The one in A has 20 places."""
    results = plan(shelters=layer([point(50, 50), point(250, 50)], capacity=[20, far]))
    shelters, districts = results.layers["shelters"], results.districts
    assert shelters["sheltered"].tolist() == pytest.approx([20, far])
    for level in (shelters, districts, pd.DataFrame([results.summary])):
        assert level[["sheltered", "unsheltered"]].sum().tolist() == pytest.approx(
            [20 + far, without]
        )
    assert shelters["shelter_shortfall"].tolist() == pytest.approx([40, max(30 - far, 0)])


def test_one_share_seeks_shelter():
    shelters = {"data": layer([point(50, 50)], capacity=[20]), "seeking_share": 0.5}
    assert plan(shelters=shelters).summary["needs"]["people_in_need"] == pytest.approx(45)
    assert "the same people" in refusal(plan, {"seeking_share": 0.8}, shelters=shelters)


@given(st.integers(0, 10**6), st.integers(1, 8))
def test_nobody_is_left_out_while_there_is_room_whatever_the_order(seed, count):
    random = np.random.default_rng(seed)
    homes, shelters = (
        random.integers(0, 9, (20, 2)),
        random.permutation(np.mgrid[:3, :3].reshape(2, -1).T)[:count],
    )
    demand, capacity = random.uniform(0, 5, 20), random.integers(0, 25, count)
    left, taken = placed(homes, demand, shelters, capacity)
    assert left.sum() == pytest.approx(max(demand.sum() - capacity.sum(), 0), abs=1e-9)
    assert (taken <= capacity).all()
    assert placed(homes, demand, shelters[::-1], capacity[::-1])[1] == pytest.approx(taken[::-1])


def test_shelters_take_the_share_of_the_needs():
    """180 of the 300 residents lose their home, and half of them seek the 20 places."""
    shelters, stock = layer([point(50, 50)], capacity=[20]), inventory("ABC", "WEAK", occupants=100)
    summary = run(inventory=stock, shelters=shelters, needs={"seeking_share": 0.5}).summary
    assert summary["unsheltered"] == pytest.approx(summary["homeless"] / 2 - 20)
    assert summary["needs"]["people_in_need"] == pytest.approx(90, rel=0.05)
    assert summary["provenance"]["settings"]["shelters"]["seeking_share"] == 0.5
