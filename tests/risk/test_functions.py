import numpy as np
import pandas as pd
import pytest
from studies import assess, fields
from towns import curve, inventory, refusal, warned

from cityshake.risk.functions import Function

STOCK = inventory(typology="OWN", value=1000, occupants=100)
NRML = """<?xml version="1.0" encoding="UTF-8"?>
<nrml xmlns="http://openquake.org/xmlns/nrml/0.5">
  <vulnerabilityModel id="m" assetCategory="buildings" lossCategory="{category}">
    <vulnerabilityFunction id="OWN" dist="{dist}">
      <imls imt="PGA">0.1 0.3</imls> <meanLRs>{means}</meanLRs> <covLRs>0 0</covLRs>
    </vulnerabilityFunction>
  </vulnerabilityModel>
</nrml>"""


def table(**changes):
    columns = {"typology": "OWN", "measure": "PGA", "unit": "%g", "level": [10, 30]}
    return pd.DataFrame(columns | {"loss": [0.1, 0.5], "fatalities": [0, 0.02]} | changes)


def nrml(folder, category="structural", dist="LN", means="0.1 0.5"):
    path = folder / f"{category}.xml"
    path.write_text(NRML.format(category=category, dist=dist, means=means))
    return path


def test_a_function_is_straight_between_levels_nothing_below_and_level_above(tmp_path):
    for functions in (table(), [nrml(tmp_path), nrml(tmp_path, "occupants", "BT", "0 0.02")]):
        found = assess(fields=fields([[0.05, 0.2, 0.9]], 1), inventory=STOCK, functions=functions)
        assert found.blocks["annual_loss"].tolist() == pytest.approx([0, 300, 500])
        assert found.blocks["annual_fatalities"].tolist() == pytest.approx([0, 1, 2])


@pytest.mark.parametrize("lognormal", [False, True])
def test_sampled_ratios_have_the_mean_and_spread_of_the_function(lognormal):
    function = Function("PGA", np.array([0.1, 0.3]), np.full(2, 0.1), np.full(2, 0.05), lognormal)
    ratios = function.sample(np.full(20_000, 0.2), (np.arange(20_000) + 0.5) / 20_000)
    assert (ratios.mean(), ratios.std()) == pytest.approx((0.1, 0.05), rel=0.002)


@pytest.mark.parametrize(("correlation", "variances"), [("independent", 3), ("full", 9)])
def test_correlation_sets_the_scatter_of_the_city(correlation, variances):
    """Of three blocks, variances add if they are independent, and spreads if they are not."""
    events = 6000
    summary = assess(
        fields=fields([[0.2] * 3] * events, events),
        inventory=STOCK,
        functions=table(loss_std=0.2),
        loss_correlation=correlation,
    ).summary
    variance = summary["annual_loss_error"] ** 2 * events - summary["annual_loss"] ** 2
    assert summary["annual_loss"] == pytest.approx(900, abs=3 * 600 / np.sqrt(events))
    assert variance == pytest.approx(variances * 200**2, rel=0.06)


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"level": [10, 10]}, "two or more rising levels"),
        ({"loss": [10, 50]}, 'column "loss"'),
        ({"unit": ["g", "%g"]}, "one measure and its unit: its rows have %g and g"),
        ({"unit": "g", "level": [100, 300]}, "levels up to 300 g"),
        ({"level": [0, 30]}, "a loss without any shaking"),
        ({"unit": None}, "one measure and its unit"),
    ],
)
def test_a_bad_table_is_refused(changes, words):
    assert words in refusal(assess, inventory=STOCK, functions=table(**changes))


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"dist": "PM"}, "Only LN and BT"),
        ({"means": "0.1 x"}, "cannot be read"),
        ({"means": "0.1"}, "each with its ratio"),
        ({"category": "contents"}, "the stock has no such cost"),
        ({"category": "cattle"}, "which is not known"),
        ({"category": "occupants"}, "repair cost as well"),
    ],
)
def test_bad_nrml_is_refused(tmp_path, changes, words):
    assert words in refusal(assess, inventory=STOCK, functions=nrml(tmp_path, **changes))


def scattered(*names):
    return pd.concat([table(typology=name, loss_std=0.2) for name in names], ignore_index=True)


@pytest.mark.parametrize("correlation", ["independent", "full"])
def test_chance_avoids_no_loss_where_a_retrofit_does_nothing(correlation):
    """ZED is OWN by another name, so the works in A change nothing either."""
    results = assess(
        fields=fields([[0.2] * 3] * 5),
        inventory=inventory(typology=["OWN", "REST", "REST"], value=1000, floor_area=1),
        functions=scattered("OWN", "REST", "ZED"),
        loss_correlation=correlation,
        retrofit={"replace": {"OWN": "ZED"}, "cost": 1},
    )
    assert results.blocks["annual_loss_avoided"].tolist() == [0, 0, 0]


def test_sampled_losses_do_not_depend_on_the_order_of_rows():
    stock = inventory("AAB", ["OWN", "REST", "OWN"], value=1000)
    given = {"fields": fields([[0.2] * 3] * 5), "functions": scattered("OWN", "REST")}
    first, again = (assess(inventory=rows, **given) for rows in (stock, stock[::-1]))
    assert first.layers["block_typologies"].equals(again.layers["block_typologies"])


def test_design_levels_need_more_than_a_function_of_loss():
    levels = [{"name": "OWN", "cost": 1}, {"name": "FIRM", "cost": 1.1}]
    limits = [{"state": 3, "share": 0.1, "return_period": 475}]
    assert "limits need damage states" in refusal(
        assess, inventory=STOCK, functions=table(), design={"levels": levels, "limits": limits}
    )
    assert 'fatalities for "OWN"' in refusal(
        assess, functions=table().drop(columns="fatalities"), design={"levels": levels}
    )


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"functions": table()}, "`functions` was not used"),
        ({"functions": table(), "inventory": STOCK, "people": {"at_home": 0.5}}, "does not scale"),
        ({"people": {"casualty_rate": 0.5}}, "Deaths follow `fatality_rate`"),
    ],
)
def test_a_setting_that_does_nothing_is_pointed_out(changes, words):
    assert warned(assess(fields=fields([[0.2] * 3]), **changes), words)


def test_mean_losses_draws_nothing():
    given = {"fields": fields([[0.2] * 3], 1), "inventory": STOCK, "functions": table(loss_std=0.2)}
    assert assess(**given, mean_losses=True).blocks["annual_loss"].tolist() == pytest.approx(
        [300] * 3
    )
    assert any("mean_losses = true" in note for note in assess(**given).summary["notes"])


OLD = """<nrml xmlns="http://openquake.org/xmlns/nrml/0.4">
<vulnerabilityModel>{}</vulnerabilityModel></nrml>"""
OLD_SET = """<discreteVulnerabilitySet assetCategory="{}" lossCategory="{}">
<IML IMT="PGA">0.1 0.3</IML>
<discreteVulnerability vulnerabilityFunctionID="B" probabilisticDistribution="LN">
<lossRatio>{}</lossRatio><coefficientsVariation>0 0</coefficientsVariation>
</discreteVulnerability></discreteVulnerabilitySet>"""


def test_version_0_4_is_read_and_overrules_a_built_in_name(tmp_path):
    sets = ("buildings", "economic_loss", "0.1 0.5"), ("population", "fatalities", "0 0.02")
    (path := tmp_path / "old.xml").write_text(OLD.format("".join(OLD_SET.format(*s) for s in sets)))
    stock = STOCK.assign(typology="B")
    summary = assess(fields=fields([[0.2] * 3], 1), inventory=stock, functions=path).summary
    assert (summary["annual_loss"], summary["annual_fatalities"]) == pytest.approx((900, 3))


def test_a_file_with_no_function_is_refused_with_that_cause_alone(tmp_path):
    (path := tmp_path / "empty.xml").write_text(OLD.format(""))
    message = refusal(assess, inventory=STOCK, functions=path)
    assert message == "empty.xml holds no vulnerability function. Export it again."


def test_each_file_that_no_building_uses_is_named(tmp_path):
    given = {"fields": fields([[0.2] * 3]), "functions": [nrml(tmp_path), table(typology="MORE")]}
    stock = STOCK.assign(typology=["MORE", "MORE", "OWN"])
    assert not warned(assess(**given, inventory=stock), "not used")
    assert warned(assess(**given, inventory=stock[:2]), "structural.xml in `functions` was not")


def on_assets(folder, means, stock=None, contents="EUR", **changes):
    """One earthquake of 0.2 g, which is halfway along each function."""
    site = fields([])["sites"].iloc[0]
    costs = {"structural": 1000, "nonstructural": 2000, "contents": 4000}
    row = {"lon": site["lon"], "lat": site["lat"], "taxonomy": "OWN", "number": 1, **costs}
    pd.DataFrame([row | {"night": 10, "day": 50}]).to_csv(folder / "assets.csv", index=False)
    units = dict.fromkeys(costs, "EUR") | {"contents": contents}
    types = "".join(f'<costType name="{n}" type="aggregated" unit="{units[n]}"/>' for n in costs)
    (folder / "exposure.xml").write_text(
        f"<nrml><exposureModel><conversions><costTypes>{types}</costTypes></conversions>"
        "<assets>assets.csv</assets></exposureModel></nrml>"
    )
    files = [nrml(folder, kind, means=f"0 {2 * mean}") for kind, mean in means.items()]
    city = {"blocks": None, "inventory": None, "buildings": {"path": folder / "exposure.xml"}}
    city["buildings"] |= stock or {}
    return assess(fields=fields([[0.2] * 3], 1), **city | {"functions": files} | changes)


@pytest.mark.parametrize(
    ("means", "loss", "at_stake", "left_out"),
    [
        ({"structural": 0.1}, 100, 1000, "nonstructural cost of OWN, 2,000"),
        ({"nonstructural": 0.2}, 400, 2000, "structural cost of OWN, 1,000"),
        ({"structural": 0.1, "nonstructural": 0.2}, 500, 3000, None),
        ({"structural": 0.5, "nonstructural": 0.5, "contents": 0.45}, 3300, 7000, None),
        ({"economic_loss": 0.1}, 300, 3000, None),
    ],
)
def test_each_function_is_of_its_own_cost(tmp_path, means, loss, at_stake, left_out):
    results = on_assets(tmp_path, means)
    assert results.summary["annual_loss"] == pytest.approx(loss)
    assert results.summary["annual_loss_ratio"] == pytest.approx(100 * loss / at_stake)
    assert len(warned(results, f"losses leave out the {left_out or ''}")) == bool(left_out)


def test_a_cost_that_the_value_leaves_out_is_not_missed(tmp_path):
    results = on_assets(tmp_path, {"structural": 0.1}, {"value": "structural"})
    assert results.summary["annual_loss"] == pytest.approx(100)
    assert not warned(results, "leave out")


def test_costs_are_not_counted_twice_or_across_currencies(tmp_path):
    assert "already" in refusal(on_assets, tmp_path, {"structural": 0.1, "economic_loss": 0.1})
    both = {"structural": 0.1, "contents": 0.1}
    assert "same currency" in refusal(on_assets, tmp_path, both, contents="USD")


@pytest.mark.parametrize(("time", "present"), [("night", 10), ("day", 50)])
def test_fatalities_are_among_the_occupants_of_the_period(tmp_path, time, present):
    people = {"time_of_day": time}
    results = on_assets(tmp_path, {"economic_loss": 0.1, "occupants": 0.01}, people=people)
    assert results.summary["annual_fatalities"] == pytest.approx(0.01 * present)
    assert not warned(results, "does not scale")
    sure = pd.DataFrame([curve("OWN", (0.01, 0.02, 0.03, 0.04, 0.05), 0.1)])
    results = on_assets(tmp_path, {}, people=people, vulnerability={"curves": sure})
    assert results.summary["annual_fatalities"] == pytest.approx(0.1 * present)
