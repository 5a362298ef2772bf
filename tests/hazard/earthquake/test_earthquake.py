import json

import geopandas as gpd
import numpy as np
import pytest
import rasterio
import shapely
import towns
from towns import EAST, NORTH, UTM, blocks, box, layer, point, refusal, warned

import cityshake
from cityshake.base import journal
from cityshake.hazard.earthquake.akkar2014 import AKKAR_2014
from cityshake.hazard.earthquake.boore2014 import BOORE_2014
from cityshake.scenario.chain import prepare

GRID = 1 / 0.9996
"""True metres in one of UTM's, on its central meridian."""


def degrees(x, y):
    place = gpd.GeoSeries([point(x, y)], crs=UTM).to_crs(4326)[0]
    return [place.x, place.y]


def quake(**keys):
    usual = {"magnitude": 6, "epicentre": degrees(0, 0), "rake": 0, "vs30": 760}
    return {key: each for key, each in (usual | keys).items() if each is not None} | {
        "kind": "earthquake"
    }


def by_distance(measure, magnitude, rake, distance, vs30):
    return -distance / 10, 0.3, 0.4


def by_soil(measure, magnitude, rake, distance, vs30):
    return np.log(vs30 / 1000), 0.3, 0.4


def shaken(places, **keys):
    houses = layer([point(*place) for place in places], typology=["BELL"] * len(places))
    return towns.run(buildings=houses, hazard=quake(**keys)).buildings["pga"].to_numpy()


def distances(places, **keys):
    """In km, read back from a model whose shaking tells them."""
    return -10 * np.log(shaken(places, ground_motion_model=by_distance, **keys))


def test_a_vertical_rupture_is_a_line_as_long_as_its_area_and_aspect_give():
    half = np.sqrt(95.499 * 1.5) / 2
    found = distances([(0, 20_000), (20_000, 0), (0, 3000)], strike=0)
    assert found == pytest.approx([20 * GRID - half, 20 * GRID, 0], abs=0.005)


def test_a_shallow_rupture_slides_down_dip_to_the_right_of_its_strike():
    across = np.sqrt(112.202 / 1.5) * np.cos(np.radians(60))
    found = distances([(-10_000, 0), (10_000, 0)], strike=0, dip=60, rake=-90, depth=0)
    assert found == pytest.approx([10 * GRID, 10 * GRID - across], abs=0.005)


def test_without_a_strike_no_direction_is_favoured():
    found = distances([(20_000, 0), (0, -20_000), (14_142, 14_142)], rake=-90, depth=1)
    assert found == pytest.approx(found[0], abs=0.01)
    assert 13 < found[0] < 20


def test_a_fault_dips_to_the_right_of_its_trace():
    trace = layer([shapely.LineString([(EAST, NORTH - 5000), (EAST, NORTH + 5000)])])
    found = distances([(-9000, 0), (9000, 0)], epicentre=None, fault=trace, dip=60)
    assert found == pytest.approx([9 * GRID, 9 * GRID - 9.55 / GRID / 2], abs=0.005)


def rupture_file(folder, geometry, **metadata):
    longitude, latitude = degrees(0, 0)
    about = {"mag": 6, "lon": longitude, "lat": latitude, "depth": 10} | metadata
    content = {"metadata": about, "features": [{"geometry": geometry}]}
    (folder / "rupture.json").write_text(json.dumps(content))
    return {"rupture": folder / "rupture.json", "epicentre": None, "magnitude": None}


def test_a_rupture_file_gives_its_plane_or_its_hypocentre(tmp_path):
    corners = [(0, 0), (0, 9000), (4000, 9000), (4000, 0), (0, 0)]
    plane = {"type": "MultiPolygon", "coordinates": [[[[*degrees(*each), 1] for each in corners]]]}
    found = distances([(2000, 2000), (7000, 13_000)], **rupture_file(tmp_path, plane))
    assert found == pytest.approx([0, 5 * GRID], abs=0.001)
    hypocentre = rupture_file(tmp_path, {"type": "Point", "coordinates": [0, 0]})
    assert distances([(9000, 0)], **hypocentre) == pytest.approx(distances([(9000, 0)]))


def plane(top, bottom):
    """9 km from south to north, and 4 km wide from above."""
    corners = [(0, 0, top), (0, 9000, top), (4000, 9000, bottom), (4000, 0, bottom), (0, 0, top)]
    ring = [[*degrees(x, y), depth] for x, y, depth in corners]
    return {"type": "MultiPolygon", "coordinates": [[ring]]}


NOTHING = dict.fromkeys(("mag", "lon", "lat", "depth"))


def test_a_plane_needs_no_metadata_but_a_magnitude_from_somewhere(tmp_path):
    keys = rupture_file(tmp_path, plane(1, 5), **NOTHING, reference="invented")
    assert "Set `magnitude`" in refusal(hazard=quake(**keys))
    found = distances([(2000, 2000), (7000, 13_000)], **keys | {"magnitude": 6})
    assert found == pytest.approx([0, 5 * GRID], abs=0.001)


@pytest.mark.parametrize(
    ("top", "bottom", "depth", "count"),
    [(70, 100, None, 1), (70, 100, 10, 1), (20, 50, 45, 1), (0, 45, 15, 0), (1, 12, None, 0)],
)
def test_a_deep_plane_is_warned_of(tmp_path, top, bottom, depth, count):
    keys = rupture_file(tmp_path, plane(top, bottom), depth=depth)
    assert len(warned(towns.run(hazard=quake(**keys)), "in the crust")) == count


def at(tag, x, y, depth):
    return '<{} lon="{}" lat="{}" depth="{}"/>'.format(tag, *degrees(x, y), depth)


def line(tag, *points):
    numbers = " ".join(str(each) for x, y, *z in points for each in (*degrees(x, y), *z))
    return f"<{tag}><gml:LineString><gml:posList>{numbers}</gml:posList></gml:LineString></{tag}>"


def planar(south, north):
    top = at("topLeft", 0, south, 2) + at("topRight", 0, north, 2)
    bottom = at("bottomLeft", 4000, south, 6) + at("bottomRight", 4000, north, 6)
    return f"<planarSurface>{top}{bottom}</planarSurface>"


TOP, BOTTOM = [(0, 0, 2), (0, 2000, 2), (0, 9000, 2)], [(4000, 0, 6), (4000, 9000, 6)]
SURFACES = [
    ("singlePlane", planar(0, 9000)),
    ("multiPlanes", planar(0, 3000) + planar(3000, 9000)),
    (
        "multiPlanes",
        f"<kiteSurface>{line('profile', TOP[0], BOTTOM[0])}{line('profile', TOP[2], BOTTOM[1])}"
        "</kiteSurface>",
    ),
    (
        "simpleFault",
        f"<simpleFaultGeometry>{line('trace', (-2000, 0), (-2000, 9000))}<dip>45</dip>"
        "<upperSeismoDepth>2</upperSeismoDepth><lowerSeismoDepth>6</lowerSeismoDepth>"
        "</simpleFaultGeometry>",
    ),
    (
        "complexFault",
        f"<complexFaultGeometry>{line('faultTopEdge', *TOP)}{line('faultBottomEdge', *BOTTOM)}"
        "</complexFaultGeometry>",
    ),
    ("gridded", line("griddedSurface", *TOP, *BOTTOM)),
]


def openquake_rupture(folder, kind, surface):
    (folder / "rupture.xml").write_text(
        '<nrml xmlns="http://openquake.org/xmlns/nrml/0.5" xmlns:gml="http://www.opengis.net/gml">'
        f"<{kind}Rupture><magnitude>6.3</magnitude><rake>0</rake>{at('hypocenter', 2000, 4000, 4)}"
        f"{surface}</{kind}Rupture></nrml>"
    )
    return {"rupture": folder / "rupture.xml", "epicentre": None, "magnitude": None, "rake": None}


@pytest.mark.parametrize(("kind", "surface"), SURFACES, ids=[kind for kind, _ in SURFACES])
def test_every_form_of_an_openquake_rupture_gives_the_same_plane(tmp_path, kind, surface):
    keys = openquake_rupture(tmp_path, kind, surface)
    found = distances([(2000, 2000), (7000, 13_000), (-1000, 5000)], **keys)
    assert found == pytest.approx([0, 5 * GRID, GRID], abs=0.005)
    results = towns.run(hazard=quake(**keys))
    assert "magnitude 6.3 strike-slip" in results.summary["event"]
    assert not warned(results, "mechanism") + warned(results, "crust")


@pytest.mark.parametrize(
    ("surface", "words"),
    [
        ("", "has no surface"),
        (planar(0, 9000) + "<curvedSurface/>", "<curvedSurface> is not read"),
        (planar(0, 9000).replace("topLeft", "corner"), "no <topLeft>"),
        (line("griddedSurface", (0, 0), (0, 9000)), "of 3 numbers each"),
    ],
)
def test_a_faulty_openquake_rupture_is_refused(tmp_path, surface, words):
    assert words in refusal(hazard=quake(**openquake_rupture(tmp_path, "multiPlanes", surface)))


def test_a_placeholder_rake_is_not_taken_for_strike_slip(tmp_path):
    keys = rupture_file(tmp_path, {"type": "Point"}, rake=0, mech="ALL")
    assert warned(towns.run(hazard=quake(**keys, rake=None)), "mechanism is not known")


def test_weighted_models_give_the_weighted_geometric_mean():
    akkar, boore = (
        shaken([(9000, 0)], ground_motion_model=each) for each in ("akkar2014", "boore2014")
    )
    mixed = shaken([(9000, 0)], ground_motion_model={"akkar2014": 0.75, "boore2014": 0.25})
    assert mixed == pytest.approx(akkar**0.75 * boore**0.25)


@pytest.mark.parametrize("model", [AKKAR_2014, BOORE_2014])
def test_a_period_between_two_of_the_tables_lies_between_their_values(model):
    site = 6, 0, np.array([10.0]), np.array([400.0])
    short, middle, long = (model(f"SA({period})", *site).ln_median for period in (1.0, 1.03, 1.1))
    assert long < middle < short


def test_curves_in_a_spectral_acceleration_get_it_from_the_model():
    asked = set()

    def model(measure, *_):
        asked.add(measure)
        return np.log(0.2), 0.3, 0.4

    curves = towns.curves(towns.curve("TALL", (0.1, 0.2, 0.3, 0.4, 0.5), 0.6, "SA(0.63)"))
    sections = {"inventory": towns.inventory(typology="TALL"), "vulnerability": {"curves": curves}}
    results = towns.run(hazard=quake(ground_motion_model=model), **sections)
    assert asked == {"PGA", "PGV", "SA(0.63)"}
    assert not warned(results, "has no SA")


ZONES = layer([box(-50, -50, 150, 200), box(100, -50, 300)], vs=[200, 400], factor=[2, 1.5])


def test_vs30_comes_from_a_column_zones_or_a_raster(tmp_path):
    raster = towns.raster(tmp_path, [[200, 400, 400]])
    for vs30 in ("soil", {"data": ZONES, "column": "vs"}, str(raster)):
        hazard = quake(ground_motion_model=by_soil, vs30=vs30)
        results = towns.run(blocks=blocks(soil=[200, 400, 400]), hazard=hazard)
        assert results.blocks["pga"].tolist() == pytest.approx([0.2, 0.4, 0.4])


def test_amplification_multiplies_the_shaking_on_rock():
    factors = {"data": ZONES, "column": "factor"}
    results = towns.run(hazard=quake(ground_motion_model=by_soil, vs30=None, amplification=factors))
    assert results.blocks["pga"].tolist() == pytest.approx([1.52, 1.14, 1.14])
    assert not warned(results, "twice")
    assert warned(towns.run(hazard=quake(vs30=300, amplification=factors)), "applied twice")
    uniform = towns.run(hazard=towns.hazard("uniform", value=0.1, amplification=factors))
    assert uniform.blocks["pga"].tolist() == pytest.approx([0.2, 0.15, 0.15])


def test_an_exact_recording_is_met_at_its_station_and_moves_far_sites_by_the_events_share():
    """With tau = 0.3 and phi = 0.4, that share of the error is 0.36."""
    recordings = layer([point(0, 0), point(0, 0)], pga=[20, 80], vs30=[200, 200])
    stations = {"data": recordings, "column": "pga", "measure": "PGA", "unit": "%g"}
    stations |= {"error": 0, "decay_error": 0}
    places = [(0, 0), (2000, 0), (90_000, 0)]
    found = shaken(places, ground_motion_model=by_soil, vs30=200, stations=stations)
    shares = np.array([1, 0.36 + 0.64 * np.exp(-3 * 2 / 8.5), 0.36])
    assert found == pytest.approx(0.2 * 2**shares, rel=1e-4)


def recorded(places, values, **keys):
    recordings = layer([point(*each) for each in places], pga=values)
    stations = {"data": recordings, "column": "pga", "measure": "PGA", "unit": "g", **keys}
    hazard = {"kind": "earthquake", "magnitude": 6, "epicentre": degrees(50, 50), "vs30": 200}
    hazard |= {"area": 1e-4, "ground_motion_model": by_soil, "stations": stations}
    scenario = cityshake.Scenario(**towns.sections(hazard=hazard))
    with journal.recording() as record:
        return prepare(scenario, journal.silent).shaking, record


def test_a_recording_has_an_error_and_moves_other_measures_by_their_correlation():
    """Of the recording's variance, 0.25 is the model's and 0.09 its own. PGV's share is 0.73."""
    shaking, _ = recorded([(50, 50)], [0.4], decay_error=0)
    share = 0.25 / 0.34
    for measure, correlation in (("PGA", 1), ("PGV", 0.729)):
        assert shaking.values[measure][0] == pytest.approx(0.2 * 2 ** (correlation * share), 1e-3)
        spread = 0.5 * np.sqrt(1 - correlation**2 * share)
        assert shaking.spread[measure][0] == pytest.approx(spread, 1e-3)


def test_a_station_far_beyond_the_city_counts_for_less():
    """150 km further, the decay adds 0.45² to the variance, of which the city shares 0.09."""
    shaking, _ = recorded([(50, 150_150)], [0.4])
    assert shaking.values["PGA"][0] == pytest.approx(0.2 * 2 ** (0.09 / (0.34 + 0.45**2)), 1e-3)


def test_a_recording_far_from_all_others_is_left_out_with_a_warning():
    places = [(50, 50 + 20_000 * step) for step in range(5)]
    shaking, record = recorded(places, [0.002, 0.2, 0.2, 0.2, 0.2])
    assert shaking.values["PGA"] == pytest.approx(0.2)
    assert [each for each in record.warnings if "far from all the others" in each.message]


@pytest.mark.parametrize(
    ("keys", "words"),
    [
        ({"magnitude": 8}, "magnitudes from 4 to 7.6"),
        ({"vs30": 100}, "Vs30 from 150"),
        ({"epicentre": degrees(0, 300_000)}, "distances from 0 to 200 km"),
        ({"depth": 90}, "in the crust"),
    ],
)
def test_use_outside_a_models_range_is_warned_of(keys, words):
    assert warned(towns.run(hazard=quake(**keys)), words)


@pytest.mark.parametrize(
    ("keys", "words"),
    [
        ({"epicentre": degrees(0, 0)[::-1]}, "longitude comes first"),
        ({"vs30": None}, "ground's stiffness"),
        ({"vs30": 0.4}, "[hazard] vs30: it must be in m/s"),
        ({"vs30": {"path": "a.tif", "colunm": "x"}}, "Did you mean column"),
        ({"vs30": "soil"}, 'no column "soil"'),
        ({"magnitude": None}, "magnitude"),
        ({"ground_motion_model": "akar2014"}, "Did you mean akkar2014"),
        ({"ground_motion_model": {"akkar2014": 1, "boore2014": 1}}, "add up to 1"),
        ({"ground_motion_model": lambda *_: (5.0, 0.3, 0.4)}, "not plausible"),
        ({"periods": [9]}, "no SA(9.0)"),
    ],
)
def test_faults_are_named(keys, words):
    assert words in refusal(hazard=quake(**keys))


@pytest.mark.parametrize("crs", [UTM, 4326])
def test_the_shaking_is_written_as_a_raster_that_gives_the_same_results(tmp_path, crs):
    town = blocks().to_crs(crs)
    results = towns.run(blocks=town, hazard=quake(epicentre=degrees(9000, 4000)))
    assert "magnitude 6.0 strike-slip" in results.summary["event"]
    assert tmp_path / "shaking.tif" in results.write(tmp_path, "gpkg")
    with rasterio.open(tmp_path / "shaking.tif") as file:
        assert file.read(1).size == len(gpd.read_file(tmp_path / "results.gpkg", layer="shaking"))
    again = towns.run(blocks=town, hazard=towns.hazard("raster", path=tmp_path / "shaking.tif"))
    assert again.blocks["pga"].tolist() == pytest.approx(results.blocks["pga"].tolist(), rel=1e-4)


def test_a_lower_depth_is_said_not_to_limit_a_rupture_round_an_epicentre():
    assert warned(towns.run(hazard=quake(lower_depth=8)), "`lower_depth` was not used")
