"""A planner's day with the plugin. Each stage begins where the last one ended."""

import json
import shutil
import sys
from pathlib import Path
from unittest import mock

import pyplugin_installer
from hands import (
    DESK,
    PLUGIN,
    TOWN,
    add_layer,
    choose,
    click,
    click_and_name,
    click_problem,
    dock,
    form,
    go_to,
    layer_named,
    pause,
    picture,
    problems,
    result_layers,
    results,
    settle,
    type_in,
    wait_for,
    without_pages,
    words_on,
)
from qgis import processing
from qgis.core import (
    QgsApplication,
    QgsCoordinateReferenceSystem,
    QgsCoordinateTransform,
    QgsFeature,
    QgsGeometry,
    QgsLayoutExporter,
    QgsLayoutItemMap,
    QgsPointXY,
    QgsPrintLayout,
    QgsProcessingException,
    QgsProject,
    QgsRasterLayer,
    QgsVectorLayer,
)
from qgis.PyQt.QtCore import QPoint, QRectF, Qt
from qgis.PyQt.QtGui import QDesktopServices
from qgis.PyQt.QtTest import QTest
from qgis.PyQt.QtWidgets import QDockWidget, QLabel
from qgis.utils import iface, plugins, unloadPlugin

PROJECT, CANVAS = QgsProject.instance(), iface.mapCanvas()
PLAN, RUNS = TOWN / "plan.toml", TOWN / "plan_results"
TITLE = "Kymothea <b>& bay</b>"


def summary(folder):
    return json.loads((folder / "summary.json").read_text(encoding="utf-8"))


def engines():
    """The processes that run the engine which this QGIS set up."""
    commands = []
    for file in Path("/proc").glob("[0-9]*/cmdline"):
        try:
            commands.append(file.read_bytes())
        except OSError:
            continue
    return [each for each in commands if each.startswith(bytes(DESK)) and b"\0run\0" in each]


def install():
    iface.mainWindow().resize(1280, 900)
    pyplugin_installer.instance().installFromZipFile(str(next(DESK.glob("*.zip"))))
    iface.newProject()
    iface.mainWindow().findChild(QDockWidget, "Browser").hide()
    for name in ("districts", "blocks", "streets", "buildings"):
        add_layer("town.gpkg", name)
    add_layer("emergency.gpkg", "shelters")
    plugins[PLUGIN].action.trigger()
    wait_for(dock().set_up.isVisible, 60)
    CANVAS.zoomToFullExtent()
    picture("0-set-up")
    assert dock().session is None


def set_up():
    click_and_name(dock().set_up.existing, DESK / "no-python")
    assert "cannot be started" in problems()[0]
    click(dock().set_up.online)
    assert problems() == []
    assert form().city.isVisible()
    assert list(Path(QgsApplication.qgisSettingsDirPath()).glob("cityshake/*/pyvenv.cfg"))
    assert "cityshake" not in sys.modules


def describe_the_city():
    city = form().city
    picture("1-city-empty")
    for name in ("buildings", "blocks", "districts"):
        choose(getattr(city, name), name)
    picture("1-city")
    click(dock().session.next)
    step, table = form().buildings, form().buildings.table
    assert [each.value() for each in step.facts] == [
        *("storeys", None, "year", None, "residents", "building_id")
    ]
    assert values_in_table() == {
        "concrete, bare": ("69", "concrete_soft_storey"),
        "concrete, infilled": ("494", "concrete_frame"),
        "concrete, soft storey": ("143", "concrete_soft_storey"),
        "brick": ("120", "brick"),
        "stone": ("130", "stone"),
    }
    assert table.isVisible()
    choose(step.country, "Greece")
    picture("2-buildings")


def values_in_table():
    table = form().buildings.table
    return {
        table.item(row, 0).text(): (table.item(row, 1).text(), table.cellWidget(row, 2).value())
        for row in range(table.rowCount())
    }


def click_the_epicentre():
    click(dock().session.next)
    step = form().earthquake
    degrees = QgsCoordinateReferenceSystem("EPSG:4326")
    place = QgsCoordinateTransform(degrees, PROJECT.crs(), PROJECT).transform(23.90, 37.07)
    extent = CANVAS.extent()
    extent.include(place)
    CANVAS.setExtent(extent.scaled(1.3))
    CANVAS.refresh()
    click(step.epicentre.pick)
    pixel = CANVAS.getCoordinateTransform().transform(QgsPointXY(place))
    at = QPoint(round(pixel.x()), round(pixel.y()))
    QTest.mouseClick(CANVAS.viewport(), Qt.MouseButton.LeftButton, pos=at)
    assert abs(float(step.epicentre.longitude.text()) - 23.90) < 0.002
    assert abs(float(step.epicentre.latitude.text()) - 37.07) < 0.002
    type_in(step.epicentre.longitude, "23.90")
    type_in(step.epicentre.latitude, "37.07")
    type_in(step.magnitude, "6.5")
    choose(step.rake, "Normal")
    picture("3-earthquake")
    click(dock().session.next)
    type_in(form().options.title, "Kymothea")
    type_in(form().options.cost, "700")
    type_in(form().options.currency, "EUR")
    picture("4-run")


def be_refused():
    """For an edit that is not saved."""
    layer = layer_named("buildings")
    feature = layer.getFeature(800)
    layer.startEditing()
    layer.changeAttributeValue(feature.id(), layer.fields().indexOf("residents"), -4)
    click_and_name(form().options.run, PLAN)
    assert 'feature 800, column "residents": "-4" is out of range' in problems()[0]
    assert result_layers() == []
    click_problem(0)
    assert CANVAS.extent().contains(feature.geometry().boundingBox())
    assert CANVAS.extent().width() < 500
    assert dock().problems.outline.asGeometry().intersects(feature.geometry().centroid())
    picture("5-refused")
    layer.rollBack()


def run():
    click(form().options.run)
    assert results().isVisible()
    picture("6-results")
    said = words_on(results())
    assert {"Kymothea", "956 buildings, 0 unassessed", "Red tags", "Likely range"} <= set(said)
    assert said.index("Red tags") < said.index("What is needed") < said.index("Toilets")
    group = PROJECT.layerTreeRoot().children()[0]
    assert group.name() == "Kymothea (run_01)"
    source = QgsProject()
    source.read(str(RUNS / "run_01" / "results.qgz"))
    assert tree_of(group) == tree_of(source.layerTreeRoot())
    assert set(source.mapLayers()) <= set(PROJECT.mapLayers())
    assert any(each.renderer() and each.renderer().type() != "singleSymbol" for each in drawn())
    assert "buildings" in form().city.buildings.combo.currentText()
    assert form().city.buildings.combo.count() == 5, "results are no input"
    with mock.patch.object(QDesktopServices, "openUrl") as opened:
        click(results().report)
        click(results().web_map)
    files = [Path(each.args[0].toLocalFile()) for each in opened.call_args_list]
    assert files == [RUNS / "run_01" / "report.html", RUNS / "run_01" / "map.html"]


def drawn():
    return [each for each in PROJECT.layerTreeRoot().checkedLayers() if each in result_layers()]


def tree_of(group):
    return [(each.name(), each.itemVisibilityChecked(), tree_of(each)) for each in group.children()]


def print_a_map():
    """Besides the engine's layouts, one of a name that the plugin cannot know."""
    path, source = RUNS / "run_01" / "results.qgz", QgsProject()
    source.read(str(path))
    layout = QgsPrintLayout(source)
    layout.initializeDefaults()
    layout.setName("Χάρτης")
    item = QgsLayoutItemMap(layout)
    item.attemptSetSceneRect(QRectF(10, 10, 270, 190))
    item.setLayers(source.layerTreeRoot().checkedLayers())
    item.zoomToExtent(layer_named("blocks").extent())
    layout.addLayoutItem(item)
    source.layoutManager().addLayout(layout)
    names = [each.name() for each in source.layoutManager().printLayouts()]
    PROJECT.setCrs(QgsCoordinateReferenceSystem("EPSG:4326"))  # which the layouts must not take
    assert source.write()
    results().back.click()
    actions = results().layouts.menu().actions()
    assert sorted(each.text() for each in actions) == sorted(names)
    for number, action in enumerate(actions):
        action.trigger()
        check_printed(PROJECT.layoutManager().layoutByName(action.text()), number)
    assert len(iface.openLayoutDesigners()) == len(names)
    PROJECT.setCrs(layer_named("blocks").crs())


def check_printed(layout, number):
    maps = [each for each in layout.items() if isinstance(each, QgsLayoutItemMap)]
    assert maps
    assert all(set(each.layersToRender()) & set(result_layers()) for each in maps)
    if layout.atlas().enabled():
        assert layout.atlas().coverageLayer() in result_layers()
        assert layout.reportContext().feature().isValid(), "it opens on a district"
        assert layout.atlas().updateFeatures() == 9
        assert layout.atlas().first()
    page = QgsLayoutExporter(layout).renderPageToImage(0, dpi=70)
    page.save(str(DESK / f"printed-{number}.png"))
    points = [(x, y) for x in range(0, page.width(), 5) for y in range(0, page.height(), 5)]
    assert sum(page.pixelColor(*each).saturation() > 60 for each in points) > len(points) / 50


def cancel():
    go_to(form().earthquake)
    type_in(form().earthquake.magnitude, "5,5")
    go_to(results())
    assert results().stale.isVisible()
    go_to(form().options)
    click(form().options.run, wait=False)
    wait_for(lambda: dock().work.status.text().startswith(("Reading", "Computing", "Writing")), 60)
    assert len(engines()) == 1
    picture("7-running")
    click(dock().work.cancel_button)
    assert engines() == []
    assert dock().work.status.text() == "Cancelled."
    assert [each.name for each in RUNS.iterdir()] == ["run_01"]
    assert PROJECT.count() == 5, "only the user's layers are left"
    assert PROJECT.layoutManager().printLayouts() == []
    assert "Red tags" not in words_on(results())


def run_again():
    type_in(form().options.title, TITLE)
    with without_pages():
        click(form().options.run)
    first, second = (summary(RUNS / name)["expected_red"] for name in ("run_01", "run_02"))
    assert second < first / 2
    assert all("run_02" in each.source() for each in result_layers())
    blocks = next(each for each in result_layers() if "layername=blocks" in each.source())
    assert abs(sum(each["expected_red"] for each in blocks.getFeatures()) - second) < 0.5
    (title,) = (each for each in results().findChildren(QLabel) if each.text() == TITLE)
    assert title.textFormat() == Qt.TextFormat.PlainText
    assert any("magnitude 5.5" in each for each in words_on(results()))
    assert not results().stale.isVisible()
    groups = [each.name() for each in PROJECT.layerTreeRoot().findGroups()]
    assert groups == [f"{TITLE} (run_02)"]


def compare():
    click(results().compare)
    picture("8-compared")
    assert "B - A" in words_on(results())
    assert all("comparison.gpkg" in each.source() for each in result_layers())
    assert drawn()
    click(results().back)
    assert all("run_02" in each.source() for each in result_layers())


def use_a_filter_a_selection_and_a_new_word():
    layer = layer_named("buildings")
    layer.setSubsetString("material = 'stone' OR material = 'brick'")
    chosen = sorted(layer.allFeatureIds())[:40]
    layer.selectByIds(chosen)
    layer.startEditing()
    layer.changeAttributeValue(chosen[0], layer.fields().indexOf("material"), "=<i>Ξ</i>")
    go_to(form().city)
    click(form().city.buildings.selected)
    choose(form().city.streets, "streets")
    choose(form().city.shelters, "shelters")
    picture("9-selection")
    choose(form().city.streets, "None")
    go_to(form().earthquake)
    choose(form().earthquake.way, "One intensity everywhere")
    choose(form().earthquake.intensity, "VIII: heavily damaging")
    go_to(form().options)
    click(form().options.run)
    assert form().buildings.isVisible()
    assert "guesses that you have not seen" in problems()[0]
    picture("10-new-word")
    found = values_in_table()
    assert found["=<i>Ξ</i>"] == ("1", None)
    assert sum(int(count) for count, _ in found.values()) == 40
    choose(form().buildings.table.cellWidget(list(found).index("=<i>Ξ</i>"), 2), "Timber")
    go_to(form().options)
    with without_pages():
        click(form().options.run)
    assert {"40 buildings, 0 unassessed", "Without a place (people)"} <= set(words_on(results()))
    assert any("layername=shelters" in each.source() for each in result_layers())


def open_it_again():
    """The layer is chosen, and not the copy that was made of it."""
    before = values_in_table()
    click(dock().session.new_button)
    assert not form().city.buildings.is_given
    click_and_name(dock().session.open_button, PLAN)
    assert form().city.buildings.layer() is layer_named("buildings")
    assert form().city.buildings.selected.isChecked()
    go_to(form().buildings)
    assert values_in_table() == before
    layer_named("buildings").rollBack()
    layer_named("buildings").setSubsetString("")


def keep_what_is_not_shown():
    """Each of the sample's scenarios comes out of the steps as it went in."""
    from cityshake_qgis.engine.calls import call
    from cityshake_qgis.engine.location import engine_python
    from cityshake_qgis.scenario.draft import settings_of

    files = [each for each in sorted(TOWN.glob("*.toml")) if each.stem not in ("risk", "plan")]
    files.remove(TOWN / "design_levels.toml")
    watcher = mock.Mock(isCanceled=lambda: False)
    scenarios = call(engine_python(), watcher, "inspect", *files).all("scenario")
    assert len(scenarios) > 8
    for scenario in scenarios:
        form().load(scenario)
        found, given = form().draft(Path(scenario["path"])).settings, settings_of(scenario)
        assert found == given, (found, given)

    click_and_name(dock().session.open_button, TOWN / "scenario.toml")
    go_to(form().buildings)
    picture("11-own-rules")
    go_to(form().options)
    assert "hazard.strike" in form().options.kept.text()
    click_and_name(dock().session.save_button, DESK / "elsewhere" / "moved")
    text = (DESK / "elsewhere" / "moved.toml").read_text(encoding="utf-8")
    assert "strike = 45" in text
    assert f'rules = "../{TOWN.name}/class_rules.csv"' in text


def check_other_shaking():
    PROJECT.addMapLayer(QgsRasterLayer(str(TOWN / "pga.tif"), "pga"))
    step = form().earthquake
    go_to(step)
    for way in ("A fault and a magnitude", "A ShakeMap", "A raster of shaking"):
        choose(step.way, way)
        picture(f"12-{step.way.value()}")
    choose(step.raster, "pga")
    choose(step.measure, "PGA")
    go_to(form().options)
    click(form().options.check)
    assert problems() == ["Choose the raster's unit, in step 3."]
    choose(step.unit, "g")
    go_to(form().options)
    click(form().options.check)
    assert dock().work.status.text() == "Nothing stops it from running."


def start_from_openstreetmap():
    iface.newProject(False)
    assert result_layers() == []
    type_in(form().city.osm.line, str(next(TOWN.glob("*.osm*"))))
    picture("13-osm")
    go_to(form().buildings)
    choose(form().buildings.country, "Greece")
    go_to(form().earthquake)
    choose(form().earthquake.way, "One intensity everywhere")
    choose(form().earthquake.intensity, "IX: destructive")
    go_to(form().options)
    type_in(form().options.residents, "1.200")
    click(form().options.run)
    assert "is not a plain number" in problems()[0]
    type_in(form().options.residents, "120")
    with without_pages():
        click_and_name(form().options.run, TOWN / "village.toml")
    settle()  # for the zoom
    picture("14-osm-results")
    assert any("OpenStreetMap gives" in each for each in words_on(results()))
    assert any("backdrop_" in each.source() for each in result_layers())
    blocks = next(each for each in result_layers() if "layername=blocks" in each.source())
    town = CANVAS.mapSettings().layerExtentToOutputExtent(blocks, blocks.extent())
    assert CANVAS.extent().contains(town)
    assert CANVAS.extent().width() < 2 * town.width()


def use_a_scratch_layer():
    """Points that each stand for several buildings, and a fault among others."""
    click(dock().session.new_button)
    fields = "field=fid:string&field=walls:string&field=n_buildings:int&field=floors:int"
    rows = [("a", "stone", 10, 2), ("a", "RC", 5, -99), ("b", None, 1, 1)]
    scratch("Point", fields, [(f"POINT(23.{80 + n} 37.1)", row) for n, row in enumerate(rows)])
    traces = [(f"LINESTRING({x} 37.0, {x} 37.1)", [0]) for x in (23.9, 25.0)]
    scratch("LineString", "field=n:int", traces).selectByIds([1])
    choose(form().city.buildings, "Point")
    go_to(form().buildings)
    choose(form().buildings.country, "Italy")
    picture("15-guesses")
    assert values_in_table() == {"RC": ("5", "concrete"), "stone": ("10", "stone")}
    assert set(form().buildings.guesses.boxes) == {"buildings.count", "buildings.unknown"}
    step = form().earthquake
    go_to(step)
    choose(step.way, "A fault and a magnitude")
    choose(step.fault, "LineString")
    click(step.fault.selected)
    type_in(step.magnitude, "6")
    go_to(form().options)
    with without_pages():
        click_and_name(form().options.run, TOWN / "points.toml")
    picture("16-warned")
    assert "16 buildings, 0 unassessed" in words_on(results())
    assert QgsVectorLayer(str(TOWN / "points_files" / "fault.gpkg")).featureCount() == 1
    assert not results().stale.isVisible()
    layer_named("Point").setSubsetString("floors > 0")
    assert results().stale.isVisible()
    warned = problems()
    go_to(form().buildings)
    assert list(values_in_table()) == ["stone"]
    go_to(results())
    assert problems() == warned != []


def scratch(shape, fields, rows):
    layer = QgsVectorLayer(f"{shape}?crs=EPSG:4326&{fields}", shape, "memory")
    for text, values in rows:
        feature = QgsFeature(layer.fields())
        feature.setGeometry(QgsGeometry.fromWkt(text))
        feature.setAttributes(list(values))
        layer.dataProvider().addFeature(feature)
    return PROJECT.addMapLayer(layer)


def use_processing():
    buildings = add_layer("town.gpkg", "buildings")
    buildings.setSubsetString("material = 'stone'")
    given = {"BUILDINGS": buildings, "STRUCTURE": "material", "COUNTRY": "Greece", "MAGNITUDE": 6}
    given |= {"RESIDENTS": "residents", "STOREYS": "storeys", "COST": 700}
    given |= {"EPICENTRE": "23.9,37.07 [EPSG:4326]", "OUT": str(DESK / "a")}
    a = processing.run("cityshake:runlayers", given)
    assert a["BUILDINGS"] == 130
    assert a["RED_P05"] < a["EXPECTED_RED"] < a["RED_P95"]
    assert None not in a.values()
    scenario = str(DESK / "a" / "scenario.toml")
    with without_pages():
        b = processing.run("cityshake:run", {"SCENARIO": scenario, "OUT": str(DESK / "b")})
    assert b["EXPECTED_RED"] == a["EXPECTED_RED"]
    both = {"A": a["OUT"], "B": b["OUT"], "OUT": "TEMPORARY_OUTPUT"}
    assert Path(processing.run("cityshake:compare", both)["GEOPACKAGE"]).is_file()
    shutil.rmtree(DESK / "a" / "scenario_files")
    try:
        processing.run("cityshake:check", {"SCENARIO": scenario, "OUT": str(DESK / "c")})
    except QgsProcessingException as error:
        refusal = str(error)
    assert "scenario_files does not exist" in refusal


def unload():
    settle()
    assert unloadPlugin(PLUGIN)
    pause(0)
    iface.newProject(False)
    add_layer("town.gpkg", "blocks")
    assert QgsApplication.processingRegistry().providerById("cityshake") is None


STAGES = (
    *(install, set_up, describe_the_city, click_the_epicentre, be_refused, run, print_a_map),
    *(cancel, run_again, compare, use_a_filter_a_selection_and_a_new_word, open_it_again),
    *(keep_what_is_not_shown, check_other_shaking, start_from_openstreetmap),
    *(use_a_scratch_layer, use_processing, unload),
)
