"""The weight of debris from damaged and demolished buildings, by the method of Hazus."""

import re

import numpy as np
import pandas as pd

from cityshake.base import journal
from cityshake.base.arrays import FloatArray
from cityshake.base.words import quoted
from cityshake.columns import EXPECTED_STATES
from cityshake.response.plan.settings import HAZUS_DEBRIS, Material, Needs
from cityshake.vulnerability.classes.mixture import ClassTypology
from cityshake.vulnerability.typology import Typology

_NAMES: dict[Material, str] = {
    "concrete": r"concrete.*|RC.*|CR[_/-].*|P?C[0-9].*",
    "masonry": r"masonry|adobe|rubble|stone|brick|block|confined|U?RM.*|M[0-9UCR].*",
    "steel": r"steel|S([0-9_/-].*)?",
    "timber": r"timber|wood|W([0-9_/-].*)?",
}
"""How the structures and the catalogues' typologies of each material are named."""


def debris_tonnes(rows: pd.DataFrame, typologies: dict[str, Typology], needs: Needs) -> FloatArray:
    """For each row of stock. DS4 and DS5 are complete damage, and are pulled down whole."""
    rates = {name: np.array(each) for name, each in (HAZUS_DEBRIS | needs.debris).items()}
    by_typology = [
        np.sum([share * rates[_material(name) or "concrete"] for name, share in _parts(each)], 0)
        for each in typologies.values()
    ]
    if unknown := [key for key, each in typologies.items() if not _material(_parts(each)[0][0])]:
        journal.note(f"The debris of {quoted(unknown, 4)} was weighed as that of concrete.")
    by_state = np.array([*by_typology, np.full(4, np.nan)])[:, [0, 1, 2, 3, 3]]
    kg = by_state[rows["typology"].cat.codes]
    count = rows["count"].where(rows["count"] > 0)
    floor = rows[list(EXPECTED_STATES[1:])].mul(rows["floor_area"] / count, axis="index")
    return (floor.to_numpy() * kg).sum(axis=1) / 1000


def _parts(typology: Typology) -> list[tuple[str, float]]:
    if isinstance(typology, ClassTypology):
        return [(each.structure, share) for each, share in typology.mix.items()]
    return [(typology.name, 1)]


def _material(name: str) -> Material | None:
    return next((each for each, names in _NAMES.items() if re.fullmatch(names, name)), None)
