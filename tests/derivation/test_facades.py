import json
from pathlib import Path

import geopandas as gpd
import numpy as np
import pandas as pd
import pytest
import towns
from hypothesis import given, settings
from hypothesis import strategies as st
from pandas.testing import assert_frame_equal
from scipy.stats import lognorm
from shapely import LineString, box

import cityshake
from cityshake.columns.palettes import DAMAGE
from cityshake.outputs.qgis.layers import describe
from cityshake.outputs.qgis.styles import styles_of

EXAMPLE = Path(__file__).parents[2] / "sample_gis" / "derive" / "facades.toml"
WALL = {"facade_id": "w", "height": 4, "length": 5, "thickness": 0.4, "storeys": 1}
OWN = {"kind": "table", "table": pd.DataFrame({"period": [0, 0.1, 1], "sa": [1, 3, 3]})}


def derived(keys=None, **columns):
    survey = pd.DataFrame(WALL | columns, index=range(np.size(columns.get("facade_id", 1))))
    usual = {"masonry": {"unit_weight": 20}, "least_buildings": 1, "added_beta": 0.5}
    return cityshake.derive_facades(survey=survey, **usual | (keys or {}))


def test_the_example_gives_curves_that_a_scenario_takes_unchanged(tmp_path):
    assert towns.command("derive", EXAMPLE, "--out", tmp_path / "derived").code == 0
    assert json.loads((tmp_path / "derived" / "derivation.json").read_text())["warnings"] == []
    assert gpd.read_file(tmp_path / "derived" / "derived.gpkg", layer="facades").count().min() == 96
    classes = [f"OLD-TOWN-{kind}" for kind in ("out-of-plane", "combined", "in-plane")]
    damage = []
    for name in ("curves_low", "curves", "curves_high"):
        scenario = towns.saved(
            tmp_path,
            vulnerability={"curves": f"derived/{name}.csv"},
            inventory=towns.inventory(typology=classes),
        )
        out = tmp_path / name
        assert towns.command("run", scenario, "--out", out, "--formats", "csv").code == 0
        damage.append(pd.read_csv(out / "blocks.csv")["mean_damage"])
    assert (np.diff(damage, axis=0) < 0).all()


def test_a_joint_that_opens_earns_a_green_tag():
    stock = towns.inventory(typology="FACADES-out-of-plane", count=1)
    curves = derived({"added_beta": 0.1}).curves
    town = towns.run(
        vulnerability={"curves": curves},
        inventory=stock,
        hazard=towns.hazard("uniform", value=0.03),
    )
    # Sd = 0.669 cm: past the opening at 0.427 cm, and half of the way to the peak.
    assert town.blocks.loc[0, ["expected_ds1", "expected_green"]].tolist() == pytest.approx(
        [1, 1], abs=1e-4
    )


def test_a_scenario_moves_a_wall_as_far_as_the_derivation_does():
    curves = derived().curves
    stock = towns.inventory(typology="FACADES-out-of-plane", count=1)
    results = towns.run(vulnerability={"curves": curves}, inventory=stock)
    # Sd = 4.458 cm against near collapse at 13.33 cm: Φ(−2.191).
    assert results.blocks.loc[0, "expected_red"] == pytest.approx(0.01422, abs=1e-4)


@pytest.mark.parametrize("spectrum", [{"type": 2, "ground": "D"}, OWN])
def test_a_spectrum_is_written_as_in_a_scenario_and_means_the_same(spectrum):
    result = derived({"pga": 0.2, "spectrum": spectrum})
    stock = towns.inventory(typology="FACADES-out-of-plane", count=1)
    town = towns.run(vulnerability={"curves": result.curves}, inventory=stock, spectrum=spectrum)
    moved = result.tables["facades"].loc[0, "displacement"]
    assert town.blocks.loc[0, "expected_red"] == pytest.approx(lognorm.cdf(moved, 0.5, 0, 40 / 3))


def shapes(**columns):
    count = len(next(iter(columns.values())))
    lines = [LineString([(x, 4112000), (x + 5, 4112000)]) for x in 482000 + 10 * np.arange(count)]
    return gpd.GeoDataFrame(columns, geometry=lines, crs=2100)


TWO = {"facade_id": ["thin", "thick"], "thickness": [0.4, 0.8]}


def test_each_shape_gets_its_own_facade_and_the_rest_stay_unknown(tmp_path):
    layer = shapes(facade_id=["thick", "unseen", "thin"], load_factor=[7, 7, 7])
    derived({"map": layer, "pga": 0.1}, **TWO).write(tmp_path)
    mapped = gpd.read_file(tmp_path / "derived.gpkg", layer="facades")
    assert mapped.geometry.tolist() == layer.geometry.tolist()
    assert mapped["load_factor"].tolist() == pytest.approx([0.2, np.nan, 0.1], nan_ok=True)
    styles = gpd.read_file(tmp_path / "derived.gpkg", layer="layer_styles")["styleName"].tolist()
    assert styles == ["Collapse load factor", "Class of mechanism", "Limit state reached"]


def test_an_earlier_map_does_not_stay_beside_new_curves(tmp_path):
    derived({"map": shapes(facade_id=["w"])}).write(tmp_path)
    derived(thickness=0.8).write(tmp_path)
    assert not (tmp_path / "derived.gpkg").exists()


def test_the_weakest_facades_are_drawn_boldest():
    (layer,) = describe(derived({"map": shapes(facade_id=["w"])}).layers, None)
    boldest = max(styles_of(layer)[0].rules, key=lambda rule: rule.level)
    assert (boldest.label, boldest.colour) == ("under 0.05", DAMAGE[-1])


def test_a_footprint_gets_the_facade_that_governs_its_building():
    layer = gpd.GeoDataFrame({"ref": [1]}, geometry=[box(482e3, 4112e3, 482010, 4112010)], crs=2100)
    result = derived({"map": {"data": layer, "building_id": "ref"}}, building_id=1, **TWO)
    assert result.layers["buildings"]["facade_id"].tolist() == ["thin"]


@pytest.mark.parametrize("name", ["survey.gpkg", "survey.csv"])
def test_a_survey_with_shapes_is_its_own_map(tmp_path, name):
    survey, path = shapes(**WALL | TWO), tmp_path / name
    survey.to_file(path) if name.endswith("gpkg") else survey.to_csv(path, index=False)
    keys = {"least_buildings": 1, "added_beta": 0.5, "map": {"path": path, "crs": 2100}}
    result = cityshake.derive_facades(survey=path, **keys)
    assert result.layers["facades"]["load_factor"].tolist() == pytest.approx([0.1, 0.2])
    assert result.summary["warnings"] == []


def test_ties_that_hold_prevent_overturning():
    mechanisms = derived(ties="Eaves", gable_height=2).tables["mechanisms"]
    assert set(mechanisms["mechanism"]) == {"tied", "gable", "in_plane"}


def test_a_given_factor_replaces_the_computed_one_only_where_it_is_filled():
    facades = derived(facade_id=["a", "b"], lambda_overturning=[0.25, None]).tables["facades"]
    assert facades["load_factor"].tolist() == pytest.approx([0.25, 0.1])
    assert facades["factor_from"].tolist() == ["the survey", "virtual work"]


def test_a_mechanism_of_the_users_own_can_govern():
    result = derived({"like": {"corner": "side_walls"}}, side_walls=1, lambda_corner=0.05)
    assert result.tables["facades"]["mechanism"].tolist() == ["corner"]
    assert result.curves["typology"].tolist() == ["FACADES-combined"]


@pytest.mark.parametrize(("margin", "governs"), [(0, "short"), (0.04, "short"), (0.1, "long")])
def test_of_nearly_equal_factors_the_heavier_mechanism_governs_a_building(margin, governs):
    walls = {"facade_id": ["short", "long"], "length": [5, 10], "thickness": [0.4, 0.42]}
    buildings = derived({"margin": margin}, building_id=1, **walls).tables["buildings"]
    assert buildings["facade_id"].tolist() == [governs]


def test_groups_have_their_own_curves_and_a_small_one_is_reported():
    result = derived({"least_buildings": 2}, facade_id=list("abc"), group=["RS3", "RS3", "MS"])
    assert result.curves["typology"].tolist() == ["FACADES-RS3-out-of-plane"]
    assert towns.warned(result, 'no curve for "FACADES-MS-out-of-plane" (1 building)')


def test_the_order_of_the_survey_does_not_matter():
    survey = pd.read_csv(EXAMPLE.with_name("facades_survey.csv")).drop(columns="lambda_corner")
    first, second = (cityshake.derive_facades(survey=rows) for rows in (survey, survey[::-1]))
    assert_frame_equal(first.curves, second.curves)


@pytest.mark.parametrize(
    ("keys", "columns", "words"),
    [
        ({}, {"thickness": 40}, 'column "thickness": "40" is out of range'),
        ({}, {"height": None}, 'column "height": it is blank'),
        ({}, {"storeys": 1.5}, "whole number of storeys"),
        ({}, {"facade_id": ["a", "a"]}, "Give each façade its own id"),
        ({}, {"facade_id": []}, "has no rows"),
        ({}, {"ties": "yes"}, '"yes" is not one of none, eaves or floors'),
        ({}, {"tie_force": 20}, "the façade has no ties"),
        ({}, {"side_walls": 1.5}, "0, 1 or 2"),
        ({}, {"openings": 0.2}, "most slender pier"),
        ({}, {"pier_height": 5}, "taller than its wall"),
        ({}, {"modulus": 1e6}, 'column "modulus"'),
        ({}, {"lambda_corner": 0.1}, "this mechanism is not computed"),
        ({}, {"lambda_gable": 0.1}, "the façade has no gable"),
        ({}, {"reliability": "good"}, "high, medium or low"),
        ({"map": shapes(facade_id=["v"])}, {}, 'The layer has "v" and the survey "w"'),
        ({"map": shapes(facade_id=["w", "w"])}, {}, "Join the shapes"),
        ({"map": shapes(ref=["w"])}, {}, "Name its column of ids"),
        ({"map": {"path": "m.gpkg", "facade_id": "a", "building_id": "b"}}, {}, "not both"),
        ({"like": {"corner": "tied"}}, {}, 'no column "lambda_corner"'),
        ({"like": {"Gable": "tied"}}, {}, "a name of its own"),
        ({"reliability_weights": {"height": 2}}, {}, "not a column of reliability"),
        ({"masonry": {"unit_weight": 1900}}, {}, "unit_weight must be from 5 to 30"),
        ({"least_buildings": 2}, {}, "No class of mechanism has 2 buildings"),
        ({"added_beta": 0}, {}, "they fix no β"),
        ({"pga": 0.2, "spectrum": {"table": "s.csv"}}, {}, 'needs kind = "table"'),
        ({"pga": 0.2, "spectrum": {"kind": "table"}}, {}, 'needs the key "table"'),
        ({"pga": 0.2, "spectrum": OWN | {"ground": "C"}}, {}, "ground does not go with"),
        ({"spectrum": {"ground": "C"}}, {}, 'needs "pga"'),
        ({}, {"facade_id": ["a", "b"], "group": ["RS", "rs"]}, "More than one typology"),
    ],
)
def test_bad_input_is_refused(keys, columns, words):
    assert words in towns.refusal(derived, keys, **columns)


@pytest.mark.parametrize(
    ("keys", "columns", "words"),
    [
        ({}, {"gable_hieght": 2}, 'no use was made of "gable_hieght"'),
        ({}, {"modulus": 50}, "nears collapse before its peak"),
        ({"added_beta": 0.1}, {}, "are steep"),
        ({"map": shapes(facade_id=["thin"])}, TWO, 'no shape for 1 id of the survey: "thick"'),
    ],
)
def test_doubtful_input_brings_a_warning(keys, columns, words):
    assert towns.warned(derived(keys, **columns), words)


@settings(max_examples=15, deadline=None, derandomize=True)
@given(
    storeys=st.integers(1, 6),
    thickness=st.floats(0.1, 1.5),
    gable_height=st.sampled_from([0, 0.5, 4]),
    side_walls=st.integers(0, 2),
    ties=st.sampled_from(["none", "eaves", "floors"]),
    ductility=st.floats(3, 6),
)
def test_every_capacity_curve_rises_and_never_stiffens(**columns):
    each = derived(height=3 * columns["storeys"], **columns).tables["mechanisms"]
    assert (each["load_factor"] > 0).all()
    for rising in (["ds1", "ds2", "ds3", "ds4"], ["dy", "equivalent_dy", "du"], ["ay", "au"]):
        assert (np.diff(each[rising]) > -1e-9).all()
    assert (each["au"] / each["du"] <= each["ay"] / each["dy"] * (1 + 1e-9)).all()
