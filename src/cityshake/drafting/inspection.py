"""Opening the user's files, and telling what each is from its shape and its names."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from dataclasses import replace
from pathlib import Path

import shapely

from cityshake.base import journal
from cityshake.base.journal import InputError
from cityshake.drafting.building_parts import mark_parts, role_beside_buildings
from cityshake.drafting.census import find_counts
from cityshake.drafting.found_files import Find, Role
from cityshake.drafting.names import measure_in, suggesting, suggests
from cityshake.drafting.shaking import band_rank
from cityshake.exposure import openquake
from cityshake.exposure.settings import Buildings
from cityshake.hazard.earthquake.rupture_file import read_rupture_file
from cityshake.hazard.earthquake.rupture_xml import ruptures_in
from cityshake.inputs import contents, nrml
from cityshake.inputs.files import existing, is_extract, sidecar, unzipped
from cityshake.inputs.layers.geometry import KINDS, text_geometry_column, with_geometry
from cityshake.inputs.reading import read_table
from cityshake.inputs.settings import FileSection
from cityshake.inputs.tables.table import Table
from cityshake.inputs.xml import read_xml
from cityshake.vulnerability.assignment.taxonomy_mapping import target_column

_COMPANIONS = (
    *(".shx", ".prj", ".cpg", ".sbn", ".sbx", ".qix", ".qmd", ".qml", ".hdr", ".tfw", ".ovr"),
    *(".aux.xml", ".shp.xml", ".xsd", ".gfs", "-wal", "-shm", ".lic", ".md", ".toml", ".qgz"),
)
"""Files that go with data, and hold none."""
_SHAKEMAP_MEMBERS = {"pga_mean.flt", "mmi_mean.flt", "mi.shp", "cont_pga.json"}
_LARGEST_FOOTPRINT = 1500
"""In m². A layer whose median polygon is larger is taken for blocks."""
_ANY_METRES = "EPSG:3857"
"""Lets shapes be built where the file names no coordinate system."""


def inspect(paths: Sequence[Path]) -> list[Find]:
    """All that the files, and the files in any folders, hold."""
    files = {file.resolve(): file for path in paths for file in _files(path)}
    finds = [find for file in files.values() for find in _finds(file)]
    mark_parts(finds)
    return finds


@contextmanager
def leaving_faults_to_check() -> Iterator[None]:
    """Faults in single rows stop neither a draft nor an inspection."""
    with journal.recording() as record:
        try:
            yield
        finally:
            record.problems.clear()


def _files(path: Path) -> list[Path]:
    if not path.exists():
        path = existing(path)
    if path.is_dir() and path.suffix.lower() != ".gdb":
        entries = sorted(path.iterdir())
        files = [each for each in entries if each.is_file() or each.suffix.lower() == ".gdb"]
        return [file for file in files if not _is_companion(file)]
    if path.suffix.lower() in (".dbf", ".shx") and (shapes := sidecar(path, ".shp")):
        return [shapes]
    return [] if _is_companion(path) else [path]


def _is_companion(path: Path) -> bool:
    name = path.name.lower()
    of_shapefile = name.endswith(".dbf") and sidecar(path, ".shp") is not None
    return of_shapefile or name.endswith(_COMPANIONS) or name.startswith((".", "~$"))


def _finds(path: Path) -> Iterator[Find]:
    try:
        existing(path)
        if is_extract(path):
            yield Find(path, Role.OSM)
        elif path.suffix.lower() in nrml.SUFFIXES:
            yield _xml(path)
        elif _is_zipped_shakemap(path):
            yield Find(path, Role.SHAKEMAP)
        elif _is_rupture(path):
            yield Find(path, Role.RUPTURE)
        elif band := contents.best_band(path, band_rank):
            is_ground = suggests(f"{path.stem} {band.about.label}", "ground")
            yield Find(path, Role.GROUND if is_ground else Role.RASTER, band=band)
        else:
            yield from (_table(path, choice) for choice in contents.choices(path))
    except InputError as error:
        yield Find(path, fault=str(error))


def _is_zipped_shakemap(path: Path) -> bool:
    if path.suffix.lower() != ".zip":
        return False
    with unzipped(path) as members:
        return any(member.name in _SHAKEMAP_MEMBERS for member in members)


def _is_rupture(path: Path) -> bool:
    """Read as a layer, an upright fault is a polygon with no area, and a hypocentre a building."""
    with suppress(InputError):
        file = read_rupture_file(path) if path.suffix.lower().endswith("json") else None
        return file is not None and (file.magnitude is not None or file.is_cited_plane)
    return False


def _xml(path: Path) -> Find:
    root = read_xml(path)
    if root.tag == "shakemap_grid":
        fields = {each.get("name", "").upper() for each in root.iter("grid_field")}
        return Find(path, Role.SHAKEMAP if fields & {"PGA", "PGV", "MMI"} else Role.UNCERTAINTY)
    if ruptures_in(root):
        return Find(path, Role.RUPTURE)
    if root.find("exposureModel") is not None:
        return _exposure(Find(path, content=openquake.read_exposure(path, Buildings(path=path))))
    return Find(path, Role.UNKNOWN if root.find("fragilityModel") is None else Role.CURVES)


def _exposure(find: Find) -> Find:
    section = openquake.completed(Buildings(path=find.path), find.table)
    layer = with_geometry(find.table, section, ["points", "polygons"])
    return replace(find, role=Role.EXPOSURE, content=layer)


def _table(path: Path, choice: dict[str, str]) -> Find:
    try:
        table = read_table(FileSection.model_validate({"path": path, **choice}), "file")
        find = Find(path, choice=choice, content=table)
        if openquake.is_exposure(table):
            return _exposure(find)
        find = _placed(find)
        by_shape = _counts_role if find.shapes is None else _layer_role
        find.role = _named_role(find) or by_shape(find)
    except InputError as error:
        return Find(path, choice=choice, fault=str(error))
    return find


def _placed(find: Find) -> Find:
    """With valid geometry, if it has any, and with no coordinate system if it names none."""
    table, x, y = find.table, None, None
    if find.shapes is None and not text_geometry_column(table):
        x, y = find.numeric("x"), find.numeric("y")
        if not (x and y):
            return find
        find = replace(find, coordinates=(x, y))

    def layer(crs: str | None) -> Table:
        return with_geometry(table, FileSection(path=find.path, crs=crs, x=x, y=y), KINDS)

    with suppress(InputError):
        return replace(find, content=layer(None))
    with suppress(InputError):
        return replace(find, content=layer("EPSG:4326"), in_degrees=True)
    unplaced = layer(_ANY_METRES).frame.set_crs(None, allow_override=True)
    return replace(find, content=replace(table, frame=unplaced))


def _named_role(find: Find) -> Role | None:
    """The kinds of table that a column's very name gives away."""

    def has(*names: str) -> bool:
        return all(find.table.find(name) for name in names)

    if has("assign") or target_column(find.table):
        return Role.RULES
    if has("typology", "intensity") and find.shapes is None and not find.count_column:
        return Role.MATRICES
    if has("typology") and any(map(has, ("ds1", "ds2", "dy", "cs", "index", "classes"))):
        return Role.CURVES if find.shapes is None and not has("block_id") else None
    if has("rupture type"):
        return Role.RUPTURE
    return None


def _counts_role(find: Find) -> Role:
    columns = find.table.columns
    has_types = any(name not in find.numbers for name in suggesting(columns, "structure"))
    if has_types and find.count_column:
        return Role.INVENTORY
    if find_counts(find):
        return Role.CENSUS
    return Role.INVENTORY if find.count_column or (has_types and find.numbers) else Role.UNKNOWN


def _layer_role(find: Find) -> Role:
    assert find.shapes is not None
    kind = KINDS[shapely.get_dimensions(find.shapes.values).max()]
    columns, title = find.table.columns, find.title
    is_shaking = bool(find.numbers) and any(map(measure_in, [title, *find.numbers]))
    if kind == "lines":
        return _lines_role(find, is_shaking=is_shaking)
    for role in (Role.SHELTERS, Role.FACILITIES, Role.DEPOTS):
        if suggests(title, role) and not suggests(title, "building"):
            return role
    if kind == "polygons" and (beside := role_beside_buildings(find)):
        return beside
    named_buildings = suggests(title, "building")
    named_zones = suggests(title, "block") or suggests(title, "district")
    described = suggesting(columns, "structure") or suggesting(columns, "storeys")
    is_city = named_buildings or named_zones or described or find.table.find("block_id")
    if (is_shaking or "PARAMVALUE" in columns) and not is_city:
        return Role.STATIONS if kind == "points" else Role.CELLS
    if kind == "points":
        return Role.POINTS
    if named_zones and not named_buildings:
        return Role.ZONES
    is_small = find.typical_area < _LARGEST_FOOTPRINT
    is_footprints = is_small or (named_buildings and not named_zones and not find_counts(find))
    return Role.FOOTPRINTS if is_footprints else Role.ZONES


def _lines_role(find: Find, *, is_shaking: bool) -> Role:
    has_units = "value" in find.numbers and "units" in find.table.columns
    if has_units and measure_in(find.path.stem) and find.path.suffix.lower().endswith("json"):
        return Role.SHAKEMAP
    is_contours = has_units or (is_shaking and not find.table.find("width"))
    return Role.CONTOURS if is_contours else Role.STREETS
