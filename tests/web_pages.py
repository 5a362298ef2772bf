"""A row of blocks to put on the web map, and ways to read the page."""

import geopandas as gpd
import pandas as pd
import shapely

from cityshake.columns import EXPECTED_STATES, STATES, TAGS

GROUND = "#f1f3f5"
STEPS = (0, 0.001, 0.002, 0.003)
DAMAGED, SOUND, EMPTY, UNASSESSED = ((23.0002 + step, 0.0002) for step in STEPS)
COURTYARD = (23.00157, 0.00042)
AWKWARD = ["{{ 1+1 }}", "Lot {#3", "</script><b>", "O'Neil & Co", "<!--", "<!--<script>"]
SUMMARY = {
    "name": "North fault",
    "buildings": 36,
    "assessed": 29,
    "unassessed": 7,
    "expected": [8.3, 4.7, 5.1, 4.0, 4.2, 2.7],
    "counts": [8, 5, 5, 4, 4, 3],
    "tags": {"green": 13, "yellow": 9, "red": 7},
    "floor_area": None,
    "mean_damage": 1.9724,
    "damage_index": 0.2714,
    "repair_cost": 12_345_678.9,
    "currency": "EUR",
    "warnings": ["2 footprints are duplicates."],
    "notes": ["Intensity comes from PGA."],
    "provenance": {"version": "1.2.3", "models": {"RC1LL": "Kappos et al."}},
}


def town(west=23.0):
    """A row of five blocks: damaged, with a courtyard, empty, unassessed, and with no shape."""
    counts = [[0, 2, 4, 4, 4, 3], [8, 2, 0, 0, 0, 0], [0] * 6, [None] * 6, [0, 1, 1, 0, 0, 0]]
    expected = [[0.25, 1.75, 4.1, 4, 4.2, 2.7], [8, 1.999, 0.001, 0, 0, 0], *counts[2:]]
    tags = [[2, 8, 7], [10, 0, 0], [0] * 3, [None] * 3, [1, 1, 0]]
    shapes = [shapely.box(west + step, 0, west + step + 0.0009, 0.001) for step in STEPS]
    shapes[1] -= shapely.Point(west + 0.0015, 0.0005).buffer(0.00015)
    columns = {
        "block_id": ["A-10", "A-1", "Πάρκο", "B-7", "lost"],
        "district": ["Harbour", "Harbour", "Hill", "Hill", None],
        "buildings": [19, 10, 0, 5, 2],
        "unassessed": [2, 0, 0, 5, 0],
        "damage_index": [0.5432, 0.004, None, None, 0.06],
        "repair_cost": [11_876_543, 43_210, 0, None, 425_925.9],
        **pd.DataFrame(counts, columns=STATES, dtype="Int64"),
        **pd.DataFrame(tags, columns=TAGS, dtype="Int64"),
        **pd.DataFrame(expected, columns=EXPECTED_STATES, dtype=float),
    }
    blocks = gpd.GeoDataFrame(columns, geometry=[*shapes, None], crs=4326).to_crs(3832)
    districts = blocks.dissolve("district", {"damage_index": "max"}, as_index=False)
    return {"blocks": blocks, "districts": districts}


def on_screen(page, place):
    script = """(node, [longitude, latitude]) => {
        const {x, y} = window[node.id].latLngToContainerPoint([latitude, longitude]);
        return [x + node.getBoundingClientRect().x, y + node.getBoundingClientRect().y];
    }"""
    return page.locator(".folium-map").evaluate(script, list(place))


def colour(shown, place):
    return shown.colour_at(*on_screen(shown.page, place))


def texts(locator):
    locator.first.wait_for(state="attached")
    return [" ".join(text.split()) for text in locator.all_inner_texts()]


def search(page, text):
    page.get_by_role("searchbox").fill(text)
    page.get_by_role("searchbox").press("Enter")
    return page.get_by_role("dialog")
