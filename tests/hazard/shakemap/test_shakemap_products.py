"""ShakeMap's rasters, polygons and uncertainty, invented and real."""

import shutil
import zipfile

import geopandas as gpd
import numpy as np
import pytest
from towns import box, hazard, layer, refusal, run, warned

from cityshake.base import journal
from cityshake.hazard.shakemap.source import ShakeMap
from cityshake.inputs.layers.places import Places


def shakemap(path, **keys):
    return {"kind": "shakemap", "path": path, **keys}


def sampled(path, x=(21,), y=(38,), **keys):
    points = gpd.GeoSeries.from_xy(x, y, crs=4326)
    with journal.recording():
        return ShakeMap(**shakemap(path, **keys)).sample(Places(points, "site", "sites")).shaking


def firsts(measures):
    return {measure: values[0] for measure, values in measures.items()}


def zipped(folder):
    return shutil.make_archive(str(folder), "zip", folder)


def rasters(tmp_path, **layers):
    """Uniform layers over the usual town."""
    (folder := tmp_path / "raster").mkdir()
    for name, value in layers.items():
        np.full(9, value, "<f4").tofile(folder / f"{name}.flt")
        (folder / f"{name}.hdr").write_text(
            "BYTEORDER LSBFIRST\nLAYOUT BIL\nNROWS 3\nNCOLS 3\nNBANDS 1\nNBITS 32\n"
            "PIXELTYPE FLOAT\nULXMAP 20\nULYMAP 39\nXDIM 1\nYDIM 1\nNODATA 999.0\n"
        )
    return folder


def polygons(tmp_path, column="PARAMVALUE", **layers):
    """Two bands: one over block A, and one over B and C."""
    (folder := tmp_path / "shape").mkdir()
    for name, values in layers.items():
        bands = layer([box(-50, -50, 150, 200), box(100, -50, 300)], **{column: values})
        bands.to_file(folder / f"{name}.shp")
    return folder


def grid(path, event="one", **columns):
    fields = "".join(
        f'<grid_field index="{index}" name="{name}"/>' for index, name in enumerate(columns, 1)
    )
    rows = (" ".join(map(str, columns.values())) + "\n") * 4
    path.write_text(
        f'<shakemap_grid event_id="{event}"><grid_specification lon_min="20" lat_min="37" '
        f'lon_max="22" lat_max="39" nlon="2" nlat="2"/>{fields}<grid_data>{rows}</grid_data>'
        "</shakemap_grid>"
    )
    return path


@pytest.mark.parametrize("pack", [zipped, str], ids=["zipped", "unzipped"])
@pytest.mark.parametrize(
    "layers",
    [
        {"pga_mean": -1.204, "pgv_mean": 2.9957, "mmi_mean": 7, "psa0p3_mean": -0.5108},
        {"pga": 30, "pgv": 20, "mi": 7, "psa03": 60},
    ],
    ids=["version 4", "version 3.5"],
)
def test_rasters_are_in_the_units_of_their_version(tmp_path, layers, pack):
    shaking = sampled(pack(rasters(tmp_path, pga_std=0.6, **layers)))
    expected = {"PGA": 0.3, "PGV": 20, "intensity": 7, "SA(0.3)": 0.6}
    assert firsts(shaking.values) == pytest.approx(expected, rel=1e-4)
    assert firsts(shaking.spread) == pytest.approx({"PGA": 0.6})


@pytest.mark.parametrize(
    ("layers", "words"),
    [
        ({"pga_mean": 999}, "gives no shaking"),
        ({"pga_std": 0.6}, "holds no shaking"),
        ({"pga": 30, "pga_mean": -1}, "holds PGA twice"),
        ({"pga": -1.2}, "not plausible"),
    ],
)
def test_faulty_rasters_are_refused(tmp_path, layers, words):
    assert words in refusal(hazard=shakemap(zipped(rasters(tmp_path, **layers))))


def test_polygons_are_in_g_and_their_lowest_band_brings_a_warning(tmp_path):
    folder = polygons(tmp_path, pga=[0.01, 0.2], mi=[3, 7])
    results = run(hazard=shakemap(zipped(folder)))
    assert results.blocks["pga"].tolist() == pytest.approx([0.01, 0.2, 0.2])
    assert warned(results, 'shape.zip has 1 block ("A") in its lowest band')
    as_cells = run(hazard=hazard("cells", path=folder / "pga.shp", column="PARAMVALUE"))
    assert warned(as_cells, 'pga.shp has 1 block ("A") in its lowest band')


@pytest.mark.parametrize(
    ("layers", "words"),
    [
        ({"pga": [0.1, 0.2]}, "for Hazus"),
        ({"mi": [3, 7], "column": "VALUE"}, "unit is not known"),
        ({"mi": [3, 7], "psa03": [4, 8]}, "unit is not known"),
    ],
)
def test_polygons_of_unknown_unit_are_refused(tmp_path, layers, words):
    assert words in refusal(hazard=shakemap(zipped(polygons(tmp_path, **layers))))


def test_polygons_of_a_standard_deviation_are_not_taken_for_the_shaking(tmp_path):
    folder = polygons(tmp_path, pga=[0.01, 0.2], pga_std=[0.5, 0.6], mi=[3, 7])
    assert run(hazard=shakemap(folder)).blocks["pga"].tolist() == pytest.approx([0.01, 0.2, 0.2])


def test_a_grid_and_its_uncertainty_may_be_zipped(tmp_path):
    for path in grid(tmp_path / "grid.xml", PGA=30), grid(tmp_path / "std.xml", STDPGA=0.5):
        with zipfile.ZipFile(f"{path}.zip", "w") as archive:
            archive.write(path, path.name)
    shaking = sampled(tmp_path / "grid.xml.zip", uncertainty=tmp_path / "std.xml.zip")
    assert [firsts(shaking.values), firsts(shaking.spread)] == [{"PGA": 0.3}, {"PGA": 0.5}]


@pytest.mark.parametrize(
    ("fault", "words"),
    [({"event": "two", "STDPGA": 0.5}, 'earthquake "two"'), ({"PGA": 30}, "no standard deviation")],
)
def test_the_wrong_uncertainty_is_refused(tmp_path, fault, words):
    path, other = grid(tmp_path / "grid.xml", PGA=30), grid(tmp_path / "other.xml", **fault)
    assert words in refusal(hazard=shakemap(path, uncertainty=other))


def test_a_real_uncertainty_gives_the_values_on_its_first_line(real_data):
    folder = real_data / "data/shakemap_elia"
    shaking = sampled(
        folder / "grid.xml", [19.8], [38.8333], uncertainty=folder / "uncertainty.xml"
    )
    expected = [0.68, 0.5813, 0.709, 0.6345, 0.6751, 0.6777]
    assert list(firsts(shaking.spread).values()) == pytest.approx(expected)


@pytest.fixture(scope="module")
def coso(real_data):
    """Each product at grid points: all near the epicentre, and a sample of the others."""
    near = np.mgrid[115:145, 92:122].reshape(2, -1)
    column, row = np.hstack([near, np.mgrid[1:266:9, 1:216:9].reshape(2, -1)])
    x, y = (column - 14266) / 120, (4432 - row) / 120
    folder = real_data / "data/shakemap_coso"
    return [sampled(folder / name, x, y).values for name in ("grid.xml", "raster.zip", "shape.zip")]


def test_cosos_grid_and_rasters_agree(coso):
    from_grid, from_rasters, _ = coso
    assert len(from_grid) == 6
    for measure in from_grid.keys() - {"intensity"}:
        assert from_grid[measure] == pytest.approx(from_rasters[measure], rel=0.0006), measure
    # The grid rounds intensity to one decimal.
    assert from_grid["intensity"] == pytest.approx(from_rasters["intensity"], abs=0.0501)


def test_cosos_shaking_lies_inside_the_polygons_bands(coso):
    """The published polygons themselves miss five grid points, by up to 0.00003 g."""
    *others, bands = coso
    half_widths = dict.fromkeys(bands, 0.01) | {"PGV": 1, "intensity": 0.1}
    for values in others:
        for measure, half_width in half_widths.items():
            assert abs(values[measure] - bands[measure]).max() <= half_width + 3.5e-5, measure
