"""The `[retrofit]` section: the city as it would be with some of its buildings strengthened."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Annotated, Literal, Self

import numpy as np
import pandas as pd
from pydantic import Field, model_validator

from cityshake.base import journal
from cityshake.base.arrays import BoolArray, FloatArray
from cityshake.base.journal import InputError
from cityshake.base.words import counted, listed, quoted, suggestion
from cityshake.exposure.exposure import Exposure
from cityshake.inputs.settings import Number, Positive, Section
from cityshake.inputs.tables import ids
from cityshake.response.retrofit.classes import changed_classes, selection_in, strengthened_class
from cityshake.vulnerability.classes.mixture import ClassTypology, has_classes
from cityshake.vulnerability.library import Library
from cityshake.vulnerability.traits import needs_survey, strengthened
from cityshake.vulnerability.typology import Typology


class Retrofit(Section):
    """Strengthening. The results are those of the strengthened city, with what that avoids."""

    replace: dict[str, str] = Field(default_factory=dict)
    """Each typology, and the one that it becomes: `{ RC1LL = "RC1LM" }`. Or each class:
    `{ rubble = "confined", "concrete:low" = "concrete:high" }`."""
    shift: dict[str, Annotated[Number, Field(ge=-1, lt=0)]] = Field(default_factory=dict)
    """Typologies with a vulnerability index, and how far it falls: `{ M3 = -0.08 }`."""
    districts: list[str | int] | None = None
    """Where. By default the whole city."""
    cost: Positive
    """Per m² of floor."""
    costs: dict[str, Positive] = Field(default_factory=dict)
    """The same for typologies that cost more or less."""
    budget: Positive | None = None
    """Marks the blocks to do first with this much money."""
    priority: Literal["repair_cost", "red", "casualties"] = "repair_cost"
    """Blocks are ranked by how much of this they avoid for their cost."""

    @model_validator(mode="after")
    def _does_something(self) -> Self:
        if not (self.replace or self.shift):
            raise ValueError('it needs "replace" or "shift"')
        return self


@dataclass(frozen=True)
class Works:
    """A retrofit laid on a city."""

    before: Exposure
    after: Exposure
    """The same rows of stock, strengthened."""
    treated: FloatArray
    """The share of each row's buildings. Of a mix of classes it may be a part."""
    cost: FloatArray
    settings: Retrofit


def plan_works(settings: Retrofit, city: Exposure, library: Library) -> Works:
    """The rows that a retrofit changes, and how."""
    stock, typologies = city.stock.copy(), dict(city.typologies)
    there = _in_districts(settings, city) & (stock["count"] > 0).to_numpy()
    labels, treated = stock["typology"].astype("str"), np.zeros(len(stock))
    rate = np.full(len(stock), settings.cost)
    of_classes, settings_left = _split(settings, city)

    def rows_of(name: str, *, claim: bool = True) -> BoolArray:
        rows = there & city.stock["typology"].isin(_labels(library.get(name), city)).to_numpy()
        if claim and treated[rows].any():
            raise InputError(f'[retrofit] names "{name}" twice. Replace it or shift it, once.')
        if claim and not rows.any():
            journal.warn(f'[retrofit]: no building in its districts has the typology "{name}".')
        return rows

    for name, new in settings_left.replace.items():
        rows = rows_of(name)
        labels[rows], treated[rows] = _added(library.get(new), typologies, new), 1
    for name, shift in settings.shift.items():
        rows = rows_of(name)
        strengthened(stock, rows, library.get(name), shift)
        treated[rows] = 1
    for rows, typology, share, cost in _class_works(of_classes, city, there, library):
        typologies[typology.name] = typology
        labels[rows], treated[rows], rate[rows] = typology.name, share, cost
    if not treated.any():
        raise InputError(
            f"[retrofit] changes no building. The city has {quoted(city.typologies, 30)}."
        )
    for name, cost in settings_left.costs.items():
        if not (rows := rows_of(name, claim=False) & (treated > 0)).any():
            raise _idle_cost(name)
        rate[rows] = cost
    typologies = dict(sorted(typologies.items(), key=lambda entry: entry[0]))
    after = replace(city, stock=stock).retyped(labels, typologies)
    return Works(city, after, treated, _cost(stock, treated, rate, settings), settings)


def _split(settings: Retrofit, city: Exposure) -> tuple[Retrofit, Retrofit]:
    """The section with only the keys that name building classes, and with only the others."""
    classed = has_classes(city.typologies)
    for name in (name for name in settings.shift if classed and selection_in(name)):
        raise InputError(
            f'[retrofit] shift: "{name}" is a class, which has no one index. Use `replace`, as '
            'in { rubble = "confined" } or { "concrete:low" = "concrete:high" }.'
        )

    def keeping(classes: bool) -> Retrofit:
        kept = {
            key: {
                name: value
                for name, value in getattr(settings, key).items()
                if bool(classed and selection_in(name)) == classes
            }
            for key in ("replace", "costs")
        }
        return settings.model_copy(update=kept)

    return keeping(True), keeping(False)


def _class_works(
    settings: Retrofit, city: Exposure, there: BoolArray, library: Library
) -> Iterator[tuple[BoolArray, Typology, float, float]]:
    """For each mix that changes: its rows, what it becomes, the share treated and their cost."""
    used = set()
    for label, typology in city.typologies.items():
        if not (settings.replace and isinstance(typology, ClassTypology)):
            continue
        rows = there & (city.stock["typology"] == label).to_numpy()
        if rows.any() and (changes := changed_classes(typology, settings.replace, library)):
            used |= {name for name, _ in changes.values()}
            shares = [typology.mix[building] for building in changes]
            costs = [settings.costs.get(name, settings.cost) for name, _ in changes.values()]
            after = strengthened_class(typology, changes, library)
            yield rows, after, min(sum(shares), 1), float(np.average(costs, weights=shares))
    for name in (name for name in settings.replace if name not in used):
        journal.warn(f'[retrofit]: no building in its districts is changed by "{name}".')
    for name in (name for name in settings.costs if name not in used):
        raise _idle_cost(name)


def _idle_cost(name: str) -> InputError:
    return InputError(
        f'[retrofit] costs: no building of typology "{name}" is changed. Name it as `replace` or '
        "`shift` does, before the works."
    )


def _labels(typology: Typology, city: Exposure) -> list[str]:
    return [
        label for label, each in city.typologies.items() if each.full_name == typology.full_name
    ]


def _added(typology: Typology, typologies: dict[str, Typology], name: str) -> str:
    """The label of a typology, which joins the city's if it is new."""
    if needs_survey(typology.model):
        raise InputError(f'[retrofit] replace: "{name}" needs a survey form. Use `shift`.')
    for label, each in typologies.items():
        if each.full_name == typology.full_name:
            return label
    label = typology.full_name if ":" in name else typology.name
    typologies[label] = typology
    return label


def _in_districts(settings: Retrofit, city: Exposure) -> BoolArray:
    if settings.districts is None:
        return np.ones(len(city.stock), dtype=bool)
    if city.districts is None:
        raise InputError("[retrofit] names districts, and the scenario has none. Add [districts].")
    names, known = pd.Series(list(map(str, settings.districts)), dtype="str"), city.districts.ids
    chosen = ids.match(names, known)
    for name in names[chosen < 0]:
        raise InputError(
            f'[retrofit] districts: there is no "{name}".{suggestion(name, known)} '
            f"They are {listed(known, limit=20)}."
        )
    return np.isin(city.stock["district"], chosen)


def _cost(
    stock: pd.DataFrame, treated: FloatArray, rate: FloatArray, settings: Retrofit
) -> FloatArray:
    cost = np.where(treated > 0, stock["floor_area"] * rate * treated, 0)
    if (unknown := np.isnan(cost)).any():
        raise InputError(
            f"[retrofit] costs by floor area, which is unknown for "
            f"{counted(stock['count'][unknown].sum(), 'building')} of those that it changes. "
            "Give their areas, or `floor_area_per_building`."
        )
    if settings.priority == "casualties" and stock["occupants"].isna().all():
        raise InputError('[retrofit] priority = "casualties" needs residents. Add [population].')
    return cost
