"""Small networks with known answers. HALF buildings collapse with a probability of one half."""

import numpy as np
import pytest
import shapely
import towns
from hypothesis import given
from hypothesis import strategies as st
from towns import EAST, NORTH, blocks, box, curve, inventory, layer, point, refusal, warned

from cityshake.response.streets.isolation import Access
from cityshake.response.streets.network import network_of

HALF = curve("HALF", (0.2,) * 5, 0.5)


def line(*corners):
    return shapely.LineString([(EAST + x, NORTH + y) for x, y in corners])


def house(x, y=2):
    """10 m square and 15 m high: its debris reaches 6.4 m."""
    return box(x, y, 10)


def run(lines, houses, typologies, width=4, depots=((0, 0),), order=slice(None), **keys):
    buildings = layer(houses, typology=typologies, storeys=5, occupants=10).iloc[order]
    streets = {"data": layer(lines).assign(width=width).iloc[order], "samples": 20_000, **keys}
    if depots:
        streets["depots"] = layer([point(*place) for place in depots])
    return towns.run(
        buildings=buildings,
        grid={"size": 100},
        streets=streets,
        vulnerability={"curves": towns.curves(HALF), "unmatched": "skip"},
    )


CHAIN = [line((0, 0), (100, 0)), line((100, 0), (200, 0)), line((200, 0), (300, 0))]
ALONG = [house(30), house(60), house(150), house(250)], ["HALF", "HALF", "HALF", "FIRM"]


def test_a_dead_end_is_cut_off_by_any_collapse_on_the_way():
    results = run(CHAIN, *ALONG)
    streets = results.layers["streets"]
    assert streets["blocked_probability"].tolist() == pytest.approx([0.75, 0.5, 0])
    chances = results.blocks["cut_off_probability"].tolist()
    assert chances == pytest.approx([0.75, 0.875, 0.875], abs=0.01)
    assert results.summary["cut_off_people"] == pytest.approx(32.5, abs=0.3)
    # The first: 0.75 × (its own 20 + 0.5 × the 20 beyond). The second: 0.25 × 0.5 × 20.
    assert streets["reconnected_people"].tolist() == pytest.approx([22.5, 2.5, 0], abs=0.3)


def test_a_second_depot_gives_a_second_way():
    results = run(CHAIN, *ALONG, depots=[(0, 0), (300, 0)])
    chances = results.blocks["cut_off_probability"].tolist()
    assert chances == pytest.approx([0.75, 0.5, 0], abs=0.01)


def test_a_corner_building_blocks_both_its_streets_at_once():
    ways = [line((0, 0), (100, 0)), line((0, 0), (0, 100))]
    ways += [line((100, 0), (100, 100)), line((0, 100), (100, 100)), line((100, 100), (300, 100))]
    results = run(ways, [house(2), house(250, 102)], ["HALF", "FIRM"])
    assert results.blocks["cut_off_probability"].tolist() == pytest.approx([0.5, 0.5], abs=0.01)


@pytest.mark.parametrize(
    ("width", "wall", "blocked"), [(9.8, 4.9, 0.5), (10, 5, 0), (4, 7.5, 0.5), (4, 8.2, 0)]
)
def test_blockage_follows_width_and_setback(width, wall, blocked):
    results = run(CHAIN[:1], [house(30, wall)], ["HALF"], width, depots=None)
    assert results.layers["streets"]["blocked_probability"].tolist() == pytest.approx([blocked])
    assert "cut_off_probability" not in results.blocks


def test_a_width_is_measured_between_the_facades():
    sides = [box(0, 2, 100, 10), box(0, -15, 100, 10)]
    results = run(CHAIN[:2], sides, ["FIRM"] * 2, width=np.nan, depots=None)
    assert results.layers["streets"]["street_width"].tolist() == pytest.approx(
        [7, np.nan], nan_ok=True
    )


def test_a_street_of_unassessed_buildings_is_unknown_and_not_safe():
    results = run(CHAIN[:2], [house(30), house(150)], ["HALF", None])
    chances = results.layers["streets"]["blocked_probability"].tolist()
    assert chances == pytest.approx([0.5, np.nan], nan_ok=True)
    assert warned(results, "leaves them out")


def test_a_gap_in_the_lines_is_reported_and_not_taken_for_damage():
    results = run([CHAIN[0], CHAIN[2]], [house(30), house(250)], ["FIRM"] * 2)
    assert results.blocks["cut_off_probability"].tolist() == pytest.approx([0, np.nan], nan_ok=True)
    assert warned(results, "Even with no damage")


def test_the_order_of_the_rows_changes_no_sample():
    first, second = (
        run(CHAIN, *ALONG, samples=50, order=slice(None, None, step)) for step in (1, -1)
    )
    assert first.blocks["cut_off_probability"].equals(second.blocks["cut_off_probability"])


def test_a_depot_far_from_every_street_is_refused():
    assert "no street within 200 m" in refusal(run, CHAIN, *ALONG, depots=[(0, 900)])


def test_blocks_without_buildings_line_their_streets():
    """Two buildings share the frontage of the one street, so it is blocked unless both stand."""
    results = towns.run(
        blocks=blocks([box(0, 2, 20)]),
        inventory=inventory("A", "HALF", 2, volume=3000),
        streets={
            "data": layer(CHAIN[:1], width=[4]),
            "depots": layer([point(0, 0)]),
            "samples": 9000,
        },
        vulnerability={"curves": towns.curves(HALF)},
    )
    assert results.layers["streets"]["blocked_probability"].tolist() == pytest.approx([0.75])
    assert results.summary["cut_off_probability"] == pytest.approx(0.75, abs=0.02)
    assert warned(results, "rough")


@pytest.mark.parametrize(("at_crossings", "segments"), [(True, 6), (False, 4)])
def test_lines_are_cut_where_they_meet(at_crossings, segments):
    lines = [line((0, 0), (100, 0)), line((30, -50), (30, 50)), line((70, 0.3), (70, 50))]
    network = network_of(np.array(lines), 0.5, at_crossings=at_crossings)
    assert len(network.lines) == segments
    assert shapely.length(network.lines).sum() == pytest.approx(249.7)
    assert np.bincount(network.ends.ravel()).max() == (4 if at_crossings else 3)


def reached(ends, open_segments, depot):
    seen = {depot}
    for _ in ends:
        seen |= {end for each in open_segments if seen & {*ends[each]} for end in ends[each]}
    return {each for each in open_segments if ends[each][0] in seen}


@given(st.integers(0, 10_000))
def test_gains_equal_those_found_by_clearing_each_segment_and_walking_the_network(seed):
    random = np.random.default_rng(seed)
    ends, blocked = random.integers(0, 7, (9, 2)), random.random(9) < 0.5
    block, segment = np.unique([random.integers(0, 5, 8), random.integers(0, 9, 8)], axis=1)
    weight = 2.0 ** np.arange(5)

    def served(open_segments):
        ways = reached(ends.tolist(), open_segments, ends[0, 0])
        return sum(
            weight[each] for each in {b for b, s in zip(block, segment, strict=True) if s in ways}
        )

    now = set(np.flatnonzero(~blocked).tolist())
    cut, gains = Access(ends, ends[0, :1], block, segment, 5).reconnected(
        blocked[None], weight[None]
    )
    assert (1 - cut) @ weight == served(now)
    assert gains[0].tolist() == [served(now | {each}) - served(now) for each in range(9)]


def test_a_depot_serves_both_ways_from_where_it_stands():
    lines = [line((0, 0), (500, 0)), line((500, 0), (600, 0))]
    results = run(lines, [house(50), house(550)], ["HALF", "FIRM"], depots=[(240, -5)])
    assert results.blocks["cut_off_probability"].tolist() == pytest.approx([0.5, 0], abs=0.01)


def test_buildings_in_no_block_are_reached_one_by_one():
    houses = layer(
        [house(30), house(60), house(150), house(250)], typology=["FIRM", "FIRM", "HALF", "FIRM"]
    )
    results = towns.run(
        blocks=blocks([box(25, 1, 20)]),
        buildings=houses.assign(storeys=5, occupants=10),
        streets={
            "data": layer(CHAIN).assign(width=4),
            "depots": layer([point(0, 0)]),
            "samples": 20_000,
        },
        vulnerability={"curves": towns.curves(HALF)},
    )
    assert results.blocks["cut_off_people"].tolist() == pytest.approx([0, 10], abs=0.2)


def test_a_word_that_may_mean_no_is_not_quietly_taken_for_a_tunnel():
    streets = {"data": layer(CHAIN, under=["hayır", "No", "yes"]), "tunnel": "under"}
    buildings = layer(ALONG[0], typology="FIRM", storeys=5)
    results = towns.run(buildings=buildings, grid={"size": 100}, streets=streets)
    assert warned(results, 'feature 1, column "under": lines marked "hayır" were taken as tunnels')
