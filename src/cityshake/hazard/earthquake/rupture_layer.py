"""An earthquake as a layer, for the maps."""

import geopandas as gpd
import numpy as np
import shapely

from cityshake.hazard.earthquake.rupture import Rupture
from cityshake.inputs.layers.crs import LONGITUDE_LATITUDE

_THIN = 1.0
"""In metres. The ground over a panel is a line if it is no wider."""
_PIECE = 5000.0
"""In metres. Longer edges are divided, so that they keep their course in any system."""


def rupture_layer(rupture: Rupture) -> gpd.GeoDataFrame:
    """The ground over the rupture, unless its strike is unknown, and any epicentre."""
    shapes = []
    if len(rupture.outlines) == 1:
        panels = np.array([_drawable(each) for each in shapely.get_parts(rupture.outlines[0])])
        kinds = shapely.get_dimensions(panels)
        shapes = [shapely.union_all(panels[kinds == kind]) for kind in np.unique(kinds[kinds > 0])]
    features = ["rupture"] * len(shapes) + ["epicentre"] * rupture.has_epicentre
    shapes = [*shapely.segmentize(shapes, _PIECE), *[shapely.Point(0, 0)] * rupture.has_epicentre]
    columns = {"feature": features, "magnitude": float(rupture.magnitude)}
    # In degrees, since PROJ takes long to find a way from the rupture's own plane to a city's grid.
    return gpd.GeoDataFrame(columns, geometry=shapes, crs=rupture.crs).to_crs(LONGITUDE_LATITUDE)


def _drawable(panel: shapely.Geometry) -> shapely.Geometry:
    """Rounding leaves a sliver over a vertical panel. It becomes the line from end to end."""
    if not panel.length or panel.area > _THIN * panel.length / 2:
        return panel
    corners = shapely.get_coordinates(panel)
    gaps = np.linalg.norm(corners[:, None] - corners, axis=2)
    return shapely.LineString(corners[list(np.unravel_index(gaps.argmax(), gaps.shape))])
