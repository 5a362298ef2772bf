"""`validate`, on a town small enough to work by hand."""

import json

import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from towns import blocks as town_blocks
from towns import command, inventory, layer, point, refusal, saved, sections, warned

import cityshake
from cityshake.validation.observations import state_of

GRADES = [1, 1, 0, 4, 5, 1, 4, 2]
TAGS = ["green", "Green", "green", "red", "RED", "green", "red", "yellow"]


def buildings(spacing=100, **columns):
    """FIRM is certainly DS1 and WEAK DS4, so the districts' red shares are 0, 1/3 and 1."""
    usual = {
        "building_id": range(1, 9),
        "district": list("NNNMMMSS"),
        "typology": ["FIRM"] * 3 + ["WEAK", "FIRM", "FIRM"] + ["WEAK"] * 2,
        "grade": GRADES,
    }
    places = [point(spacing * each, 0) for each in range(8)]
    return {"data": layer(places, **usual | columns), "district": "district"}


def validate(observed="grade", town=None, **changes):
    given = sections(buildings=town or buildings(), **changes)
    return cityshake.validate(cityshake.Scenario(**given), observed)


def by_district(observed, **changes):
    town = {"data": town_blocks(district=["N", "N", "S"])}
    stock = inventory("ABC", ["FIRM", "WEAK", "WEAK"], [30, 10, 10])
    given = sections(blocks=town, inventory=stock, **changes)
    return cityshake.validate(cityshake.Scenario(**given), pd.DataFrame(observed))


@pytest.mark.parametrize("columns", [{}, {"floor_area": [0, None, *[100] * 6]}])
def test_sizes_and_costs_concern_a_run_but_not_a_validation(columns):
    town = buildings(**columns)
    assert warned(cityshake.run(cityshake.Scenario(**sections(buildings=town))), "repair cost")
    assert validate(town=town).summary["warnings"] == []


def test_the_figures_are_those_worked_by_hand():
    found = validate()
    summary = found.summary
    assert [summary["observed"][f"ds{k}"] for k in range(6)] == [1, 3, 1, 0, 2, 1]
    assert [summary["predicted"][tag] for tag in ("green", "red")] == pytest.approx([5, 3])
    assert summary["red_ratio"] == pytest.approx(1)
    # In the order M, N, S the observed red shares are 2/3, 0 and 1/2.
    assert found.districts["red_share_error"].tolist() == pytest.approx([-1 / 3, 0, 1 / 2])
    assert summary["red_share"] == pytest.approx(
        {
            "rank_correlation": 0.5,
            "mean_error": 1 / 18,
            "mean_absolute_error": 5 / 18,
            "root_mean_square_error": (13 / 108) ** 0.5,
        }
    )
    assert summary["mean_damage"]["mean_absolute_error"] == pytest.approx((4 / 3 + 1 / 3 + 1) / 3)


@pytest.mark.parametrize("observed", [[f"DS{k}" for k in GRADES], [f"d{k}" for k in GRADES], TAGS])
def test_every_spelling_gives_the_same_red_tags(observed):
    summary = validate(town=buildings(grade=observed)).summary
    assert (summary["observed"]["red"], summary["observed"]["yellow"]) == (3, 1)
    assert summary["red_share"]["rank_correlation"] == pytest.approx(0.5)
    assert ("mean_damage" in summary) == (observed is not TAGS)


@given(st.text())
def test_only_a_grade_or_a_tag_is_read_as_one(text):
    assert state_of(text) in (None, "green", "yellow", "red", *(f"ds{k}" for k in range(6)))
    assert state_of(f"x{text}") is None


def test_only_buildings_both_observed_and_assessed_are_compared():
    town = buildings(typology=[None, *["FIRM"] * 5, "WEAK", "WEAK"])
    table = pd.DataFrame(
        {"building_id": ["99", "007", "4", "2", "1"], "found": ["5", "4", None, "1", "5"]}
    )
    vulnerability = sections()["vulnerability"] | {"unmatched": "skip"}
    found = validate(table, town, vulnerability=vulnerability)
    summary = found.summary
    assert summary["compared"] == 2
    assert summary["left_out"] == {"not_observed": 5, "not_assessed": 1, "not_in_scenario": 1}
    assert (summary["observed"]["red"], summary["red_ratio"]) == (1, pytest.approx(1))
    assert summary["red_share"]["rank_correlation"] is None
    assert found.districts["red_share_error"].isna().tolist() == [True, False, False]
    assert len(warned(found, "Left out")) == 3


def test_a_share_of_ds3_is_red_on_both_sides():
    summary = validate(town=buildings(grade=3), damage={"ds3_red_share": 0.25}).summary
    assert summary["observed"]["red"] == 2


def test_a_district_is_predicted_for_as_many_buildings_as_were_observed():
    found = by_district({"district": ["S", "N"], "green": [2, 10], "yellow": [0, 6], "red": [8, 4]})
    assert found.districts["predicted_red"].tolist() == pytest.approx([5, 10])
    assert found.summary["left_out"]["not_observed"] == 20
    assert warned(found, 'In "N", 20 buildings were observed and 40 assessed')


def test_a_district_with_no_damage_at_all_is_suspect():
    counts = {f"ds{k}": [0 if k else 40, 2] for k in range(6)}
    assert warned(by_district({"district": ["N", "S"], **counts}), '"N" every observed building')


@pytest.mark.parametrize(
    ("observed", "words"),
    [
        ("gradee", "Did you mean grade?"),
        ("typology", '"FIRM" and "WEAK" is neither a grade'),
        ("missing.csv", "missing.csv"),
        ({"building_id": [1, 2], "grade": [1, 6]}, 'row 2, column "grade": "6" is neither'),
        ({"building_id": [1, 2], "grade": ["1", "red"]}, "mixes 1 grade and 1 tag"),
        ({"building_id": ["1", "01"], "grade": [1, 2]}, "used more than once"),
        ({"building_id": ["x"], "grade": [1]}, "no id is in the scenario"),
        ({"building_id": [1], "grade": [None]}, "nothing to compare"),
        ({"name": [1], "grade": [1]}, "--id"),
        ({"building_id": [1], "a": [1], "b": [1]}, "--column"),
        ({"district": ["N"], "green": [1], "red": [1]}, 'no column "yellow"'),
        ({"district": ["N"], "green": [1], "yellow": [None], "red": [1]}, "counts are blank"),
        ({"district": ["N"], "green": [1], "yellow": [-1], "red": [1]}, "out of range"),
    ],
)
def test_bad_observations_are_refused(observed, words):
    assert words in refusal(
        validate, pd.DataFrame(observed) if isinstance(observed, dict) else observed
    )


def test_an_id_that_two_buildings_share_is_refused():
    town = buildings(building_id=[1, 1, 3, 4, 5, 6, 7, 8])
    table = pd.DataFrame({"building_id": [1], "grade": [2]})
    assert "fits more than one" in refusal(validate, table, town)


def test_counted_stock_cannot_be_compared_by_building():
    assert "counts by district" in refusal(by_district, {"building_id": [1], "grade": [2]})


def test_the_command_writes_its_files(tmp_path):
    path = saved(tmp_path, buildings=buildings(spacing=5000))
    table, out = tmp_path / "seen.csv", tmp_path / "out"
    pd.DataFrame({"n": range(1, 9), "by": "x", "found": TAGS}).to_csv(table, index=False)
    options = "--observed", table, "--id", "n", "--column", "found", "--out", out
    outcome = command("validate", path, *options)
    assert outcome.code == 0, outcome.err
    assert "8 buildings in 3 districts, 0 left out" in outcome.out
    assert "seen.csv" in json.loads((out / "validation.json").read_text())["provenance"]["inputs"]
    assert pd.read_csv(out / "validation.csv")["observed_red"].tolist() == [2, 0, 1]
    assert len(list(out.glob("validation_*.png"))) == 2


def test_laquila_with_the_published_indices(real_data):
    summary = cityshake.validate(real_data / "cases" / "laquila.toml", "DamageState").summary
    observed = [summary["observed"][f"ds{k}"] for k in range(6)]
    assert observed == [15891, 5995, 2141, 2873, 3348, 2469]
    assert summary["red_ratio"] == pytest.approx(0.68, abs=0.005)
    assert summary["mean_damage"]["rank_correlation"] == pytest.approx(0.75, abs=0.005)
    assert summary["red_share"]["rank_correlation"] == pytest.approx(0.75, abs=0.01)


@pytest.mark.parametrize("green", [{}, {"green": [None, None]}])
def test_counts_of_damaged_buildings_alone_are_compared_with_the_whole_stock(green):
    found = by_district({"district": ["N", "S"], "yellow": [6, 0], "red": [4, 0]} | green)
    assert found.districts["observed_green"].tolist() == [30, 10]
    assert found.districts["observed_red_share"].tolist() == pytest.approx([0.1, 0])
    assert found.summary["compared"] == 50
    assert any("whole stock" in note for note in found.summary["notes"])
    assert not warned(found, "fair sample")


def test_grades_without_ds0_are_too_and_a_blank_district_is_not_inspected():
    found = by_district({"district": ["N", "S"], **{f"ds{k}": [k, None] for k in range(1, 6)}})
    assert (found.summary["observed"]["ds0"], found.summary["compared"]) == (25, 40)


def test_more_damaged_buildings_than_the_stock_are_refused():
    counts = {"district": ["N", "S"], "yellow": [1, 6], "red": [1, 5]}
    assert "row 2: it counts 11 damaged buildings" in refusal(by_district, counts)


def test_red_counts_alone_are_not_taken_for_grades():
    assert 'no column "yellow"' in refusal(by_district, {"district": ["N"], "red": [3]})


def test_whole_counts_are_taken_as_they_are():
    found = by_district({"district": ["N"], "green": [30], "yellow": [6], "red": [4]})
    assert not any("whole stock" in note for note in found.summary["notes"])


def test_a_gzipped_table_is_a_file_and_not_a_column(tmp_path):
    path = tmp_path / "seen.csv.gz"
    pd.DataFrame({"building_id": range(1, 9), "tag": TAGS}).to_csv(path, index=False)
    assert validate(str(path)).summary["compared"] == 8
