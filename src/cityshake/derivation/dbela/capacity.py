"""Displacement capacity, period and damping at three limit states (Crowley et al. 2011, §A2)."""

from dataclasses import dataclass
from typing import Annotated, Any, Literal

import numpy as np
from numpy.typing import ArrayLike
from pydantic import Field, StringConstraints, model_validator

from cityshake.base.arrays import BoolArray, FloatArray, floats
from cityshake.base.words import listed
from cityshake.derivation.dbela.population import Frames
from cityshake.inputs.settings import Number, Positive, Section
from cityshake.vulnerability.capacity.performance_point import FRAME_DAMPING, damping_reduction

LIMIT_STATES = {2: "yield", 3: "limit state 2", 4: "limit state 3"}
"""By the damage state that each begins."""

DESIGN_LEVELS = {"SC1": (0.080, 0.0), "SC2": (0.075, 0.4), "SC3": (0.070, 0.8)}
"""Table 3.2: the yield period in seconds for each metre of height, and the gain in ductility."""

_COLUMN_SWAY_HEIGHT = 0.5
"""The effective height over the whole (Table 3.1)."""


class Design(Section):
    """A level of design, which becomes a typology. `"SC1"`, `"SC2"` and `"SC3"` are built in."""

    name: Annotated[str, StringConstraints(strip_whitespace=True, min_length=1)]
    """The typology's name."""
    period_per_metre: Annotated[Number, Field(ge=0.01, le=0.3)]
    """The yield period in seconds, over the height. Eq. A2.20 has 0.1 for bare frames."""
    ductility_gain: Annotated[Number, Field(ge=0, le=5)] = 0
    """The increase in ductility at the second and third limit states: 0.4 is 40 %."""

    @model_validator(mode="before")
    @classmethod
    def _from_shorthand(cls, given: Any) -> Any:
        if not isinstance(given, str):
            return given
        if given not in DESIGN_LEVELS:
            options = listed(DESIGN_LEVELS, last="or")
            raise ValueError(f'"{given}" is not built in. Use {options}, or describe it in a table')
        period, gain = DESIGN_LEVELS[given]
        return {"name": given, "period_per_metre": period, "ductility_gain": gain}


class Mechanics(Section):
    """What the source leaves open. Each default is an assumption unless it is cited."""

    sway_limit: Positive = 1.1
    """Above this sway index the columns yield, and not the beams. The source has beams below 1.0
    and columns above 1.2."""
    post_yield_stiffness: Annotated[Number, Field(ge=0, lt=1)] = 0
    """α in eq. A2.21, as a share of the stiffness before yield."""
    gain_applies_to: Literal["ductility", "plastic-displacement"] = "ductility"
    """What `ductility_gain` enlarges: the whole displacement, or only its part beyond yield."""
    hysteretic_damping: Annotated[Number, Field(ge=0, le=0.7)] = FRAME_DAMPING
    """C in ξ = 0.05 + C·(μ − 1)/(π·μ). The default is for frames (Priestley et al. 2007)."""


@dataclass(frozen=True)
class Capacity:
    """A row for each building, a column for each limit state."""

    displacement: FloatArray
    """In cm."""
    period: FloatArray
    """In seconds."""
    reduction: FloatArray
    """η, by which damping multiplies the 5 % spectrum."""


def sway_index(frames: Frames) -> FloatArray:
    """Eq. A2.16, at the ground storey. With equal bays, eqs. A2.17 and A2.18 come to this."""
    return (frames.beam_depth / frames.beam_length) / (frames.column_depth / frames.ground_height)


def column_sways(frames: Frames, mechanics: Mechanics) -> BoolArray:
    return sway_index(frames) > mechanics.sway_limit


def beam_sway(frames: Frames) -> FloatArray:
    """Displacement in metres at the three limit states (eqs. A2.12 and A2.14, Table 3.1)."""
    height = (0.64 - 0.0125 * np.maximum(frames.storeys - 4, 0)) * frames.height
    at_yield = 0.5 * height * frames.yield_strain * frames.beam_length / frames.beam_depth
    return at_yield[:, None] + _plastic_rotation(frames, 1.7) * height[:, None]


def column_sway(frames: Frames) -> FloatArray:
    """The same where the ground storey gives way (eqs. A2.13 and A2.15)."""
    height, storey = _COLUMN_SWAY_HEIGHT * frames.height, frames.ground_height
    at_yield = 0.43 * height * frames.yield_strain * storey / frames.column_depth
    return at_yield[:, None] + _plastic_rotation(frames, 2.14) * storey[:, None]


def _plastic_rotation(frames: Frames, yield_curvature: float) -> FloatArray:
    """Eq. A2.9, at each limit state. Strains are drawn apart, so it is kept from falling."""
    rotation = 0.5 * (frames.limit_strains - yield_curvature * frames.yield_strain[:, None])
    return np.maximum.accumulate(np.pad(rotation, ((0, 0), (1, 0))), axis=1)


def elongation(ductility: ArrayLike, post_yield_stiffness: float) -> FloatArray:
    """The period at a ductility, over that at yield (eq. A2.21).

    >>> elongation([1, 4], 0).tolist()
    [1.0, 2.0]
    """
    mu = floats(ductility)
    return np.sqrt(mu / (1 + post_yield_stiffness * (mu - 1)))


def capacity_of(frames: Frames, design: Design, mechanics: Mechanics) -> Capacity:
    """The buildings as they would be at one level of design."""
    sways = column_sways(frames, mechanics)[:, None]
    metres = np.where(sways, column_sway(frames), beam_sway(frames))
    ductility = metres / metres[:, :1]
    kept = 0 if mechanics.gain_applies_to == "ductility" else 1
    ductility[:, 1:] += design.ductility_gain * (ductility[:, 1:] - kept)
    yield_period = design.period_per_metre * frames.height[:, None]
    return Capacity(
        100 * metres[:, :1] * ductility,
        yield_period * elongation(ductility, mechanics.post_yield_stiffness),
        damping_reduction(ductility, mechanics.hysteretic_damping),
    )
