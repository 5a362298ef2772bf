"""Each block divided into one or two rows of plots, with a building on most of them."""

from dataclasses import dataclass
from enum import IntEnum

import numpy as np
from numpy.random import Generator

from cityshake.base.arrays import FloatArray, IntArray
from cityshake.sample.convex import Convex, Points, along, runs, unit


class Fabric(IntEnum):
    """How a block is built up."""

    TERRACES = 0
    """Old houses that share their side and back walls."""
    STREET_WALL = 1
    """Apartments that share their side walls, with a yard between the rows."""
    APARTMENTS = 2
    HOUSES = 3


_FRONTAGE = np.array([10.5, 18.0, 21.0, 22.0])
_SETBACK = np.array([0.1, 0.6, 2.0, 3.0])
_DEPTH_FOR_TWO_ROWS = np.array([14.0, 24.0, 26.0, 25.0])
_SMALLEST = np.array([30.0, 70.0, 100.0, 55.0])
"""All by fabric, in metres and square metres."""


@dataclass(frozen=True)
class _Plots:
    """Strips of blocks between two walls, from a front to a back."""

    block: IntArray
    walls: Points
    """The normals of the left and right walls."""
    between: FloatArray
    """The positions of those walls along their normals."""
    street: Points
    """The direction from the back of the plot to its front."""
    back: FloatArray
    front: FloatArray
    paired: FloatArray
    """1 where another row lies behind, else 0."""


def place_buildings(
    blocks: Convex, fabric: IntArray, vacancy: FloatArray, random: Generator
) -> tuple[Convex, IntArray]:
    """Footprints and the block of each. `vacancy` is each block's share of empty plots.

    Neighbours share both ends of a party wall, so they still touch once coordinates are rounded.
    """
    envelopes = blocks.inset(_SETBACK[fabric][blocks.owner])
    plots = _divide(envelopes, fabric, random)
    yard = random.uniform(1.5, 4, len(blocks))[plots.block]
    kind = fabric[plots.block]
    left, right, back, front = _building_limits(plots, kind, yard, random)
    footprints = (
        envelopes.take(plots.block)
        .clip(-plots.walls[0], -left)
        .clip(plots.walls[1], right)
        .clip(-plots.street, -back)
        .clip(plots.street, front)
    )
    area = footprints.area
    whole = (kind < Fabric.APARTMENTS) | (area > 0.68 * (right - left) * (front - back))
    built = whole & (area > _SMALLEST[kind])
    built &= random.random(len(area)) >= vacancy[plots.block]
    return footprints.take(built), plots.block[built]


def _divide(envelopes: Convex, fabric: IntArray, random: Generator) -> _Plots:
    heading = envelopes.heading
    start, end = envelopes.extent(heading)
    near, far = envelopes.extent(heading * 1j)
    columns = np.maximum(np.round((end - start) / _FRONTAGE[fabric]), 1).astype(np.int64)
    rows = np.where(far - near > _DEPTH_FOR_TWO_ROWS[fabric], 2, 1)
    spine = np.where(rows == 2, near + (far - near) * random.uniform(0.44, 0.54, len(far)), far)

    owner, wall = runs(columns + 1)
    inner = (wall > 0) & (wall < columns[owner])
    share = (wall + inner * random.uniform(-0.2, 0.2, len(wall))) / columns[owner]
    position = start[owner] + share * (end - start)[owner]
    askew = (inner & (fabric[owner] == Fabric.TERRACES)) * random.uniform(-0.08, 0.08, len(wall))
    normal = unit(heading[owner] * (1 + 1j * askew))
    position = along((position + 1j * ((near + far) / 2)[owner]) * heading[owner], normal)

    block, place = runs(columns * rows)
    row, column = np.divmod(place, columns[block])
    left = np.flatnonzero(wall == 0)[block] + column
    walls, facing = np.stack([left, left + 1]), np.where(row == 0, -1, 1)
    return _Plots(
        block=block,
        walls=normal[walls],
        between=position[walls],
        street=heading[block] * 1j * facing,
        back=spine[block] * facing,
        front=np.where(row == 0, -near[block], far[block]),
        paired=rows[block] - 1.0,
    )


def _building_limits(
    plots: _Plots, kind: IntArray, yard: FloatArray, random: Generator
) -> FloatArray:
    """The left, right, back and front limits of the building on each plot."""
    (left, right), count = plots.between, len(kind)
    house = kind == Fabric.HOUSES
    plot_width, plot_depth = right - left, plots.front - plots.back
    width = np.minimum(random.uniform(9, 14, count) * np.where(house, 1, 1.6), plot_width - 4)
    depth = random.uniform(8, 12, count) * np.where(house, 1, 1.5)
    depth = np.minimum(depth, plot_depth - 2 * plots.paired)
    beside = left + 1.5 + (plot_width - width - 3) * random.random(count)
    behind = plots.front - (plot_depth - depth) * random.uniform(0, 0.5, count)
    detached = [beside, beside + width, behind - depth, behind]
    back = plots.back + np.where(kind == Fabric.STREET_WALL, yard * plots.paired, 0)
    attached = [left, right, back, plots.front + 1]
    return np.where(kind >= Fabric.APARTMENTS, detached, attached)
