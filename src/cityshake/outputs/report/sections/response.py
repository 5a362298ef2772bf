"""Shelters, facilities and streets: what the plan must work with."""

from collections.abc import Iterator
from dataclasses import replace

import pandas as pd

from cityshake.base.language import number, tr, trn
from cityshake.columns import COLUMNS
from cityshake.outputs.data_words import kind_in_words
from cityshake.outputs.estimate import likely_range
from cityshake.outputs.evenness import hardly_differ
from cityshake.outputs.names import CANDIDATE, CANDIDATE_MEANING, candidates
from cityshake.outputs.prose import about, percent, roughly
from cityshake.outputs.report.parts import Facts, Missing, Section, declared, numbered, ranked
from cityshake.outputs.report.tables import MOST_DISTRICTS, Table, adding_up, holds

_SHELTERS, _FACILITIES, _SEGMENTS = 12, 15, 10
"""How many are printed."""
_GAINS = ("reconnected_people", "reconnected_buildings")


def sections(found: Facts) -> Iterator[Section | Missing]:
    yield _shelter(found)
    yield _facilities(found)
    yield from _streets(found)


def _shelter(found: Facts) -> Section | Missing:
    title = tr("Shelter")
    if "shelters" not in found.layers:
        return Missing(title, tr("Add a `[shelters]` layer with a `capacity` column."))
    if "shelter_demand" not in found.city:
        return Missing(title, tr("Give the residents in `[population]`, to find the demand."))
    tables = [shelters_table(found.layers["shelters"])]
    if (districts := found.layers.get("districts")) is not None:
        tables.append(_districts_table(districts))
    maps = found.map("homeless", size="large")
    maps = numbered(maps, tables[0], tr("Numbers mark the places in the list of shelters"))
    return Section(title, _demand_and_places(found), maps, tables)


def shelters_table(shelters: pd.DataFrame) -> Table:
    by = "sheltered" if "sheltered" in shelters else "shelter_demand"
    frame, chosen = ranked(shelters, by, "shelter_id"), candidates(shelters)
    figures = ("sheltered",) if by == "sheltered" else ("shelter_demand", "shelter_shortfall")
    # To two digits, a full shelter could seem to take more people than it has places.
    columns = [
        replace(each, decimals=0, is_given=each.is_given or by == "sheltered")
        for each in declared("shelter_capacity", *figures)
    ]
    key, title = COLUMNS["shelter_id"], tr("Shelters")
    if chosen.all():
        key, title = replace(key, label=CANDIDATE), tr("Candidate shelters")
    elif chosen.any():
        marked = frame["shelter_id"].map(lambda name: tr("{name} (candidate)", name=name))
        frame = frame.assign(shelter_id=frame["shelter_id"].mask(candidates(frame), marked))
    return Table(title, frame, [key, *columns], {}, _SHELTERS, True, _how(frame), ranked_by=by)


def _districts_table(districts: pd.DataFrame) -> Table:
    """In whole people, so that each row adds up too."""
    by = "unsheltered" if "unsheltered" in districts else "shelter_shortfall"
    frame = ranked(districts, by, "district")
    names = ("shelter_capacity", "shelter_demand", by)
    if by == "unsheltered":
        names = ("shelter_demand", "sheltered", by)
        placed, without = (adding_up(frame[name].to_numpy()) for name in names[1:])
        frame = frame.assign(shelter_demand=placed + without, sheltered=placed, unsheltered=without)
    columns = [replace(column, decimals=0) for column in declared("district", *names)]
    return Table(tr("Shelter by district"), frame, columns, {}, MOST_DISTRICTS, ranked_by=by)


def _how(shelters: pd.DataFrame) -> str:
    if "sheltered" in shelters:
        return tr("People go to the nearest shelter, and from a full one to the next.")
    return tr("Everyone goes to the nearest shelter. Spare places do not lower these shortfalls.")


def without_a_place(people: float) -> str:
    if not people:
        return tr("All who seek shelter would find a place.")
    return roughly(
        "With every shelter full, {n} person would have no place.",
        "With every shelter full, {n} people would have no place.",
        people,
    )


def _demand_and_places(found: Facts) -> list[str]:
    city, is_candidate = found.city, candidates(found.layers["shelters"]).any()
    said = [
        roughly(
            "The demand for shelter is {n} person.",
            "The demand for shelter is {n} people.",
            city["shelter_demand"],
        ),
        roughly(
            "If every candidate were used, there would be room for {n} person.",
            "If every candidate were used, there would be room for {n} people.",
            city["shelter_capacity"],
        )
        if is_candidate
        else trn(
            "The shelters have {n} place.",
            "The shelters have {n} places.",
            city["shelter_capacity"],
        ),
        without_a_place(city["shelter_shortfall"]),
    ]
    if city.get("unsheltered_p95"):
        span = likely_range(found.summary, "unsheltered")
        said.append(tr("The likely range of those with no place is {range}.", range=span))
    return [" ".join(said), *[tr(CANDIDATE_MEANING)] * bool(is_candidate)]


def facilities_table(facilities: pd.DataFrame) -> Table:
    frame = ranked(facilities, "mean_damage", "facility_id")
    words = {
        "facility_kind": frame["facility_kind"].map(kind_in_words, na_action="ignore"),
        "assessed_as": frame["assessed_as"].map(tr, na_action="ignore"),
    }
    chance = replace(COLUMNS["expected_red"], label=tr("Chance of a red tag"), unit="0 to 1")
    names = ("facility_id", "facility_kind", "assessed_as", "typology", "pga", "mean_damage")
    title, columns = tr("Facilities by expected damage"), [*declared(*names), chance]
    return Table(
        title, frame.assign(**words), columns, None, _FACILITIES, True, ranked_by="mean_damage"
    )


def _facilities(found: Facts) -> Section | Missing:
    short = tr("Schools and hospitals")
    if "facilities" not in found.layers:
        return Missing(short, tr("Add a `[facilities]` layer."))
    table = facilities_table(found.layers["facilities"])
    if table.frame["expected_red"].isna().all():
        return Missing(short, tr("None could be assessed: give each a `typology`."))
    unknown = tr("Not known")
    maps = found.map("mean_damage", "facilities", "facilities", size="large", if_null=unknown)
    maps = numbered(maps, table, tr("Numbers mark the facilities"))
    title = tr("Schools, hospitals and other facilities")
    return Section(title, [_facilities_text(table.frame)], maps, [table])


def _facilities_text(frame: pd.DataFrame) -> str:
    known = frame["expected_red"].dropna()
    said = [
        tr("The facilities' expected damage hardly differs, so none is put first.")
        if hardly_differ(frame["mean_damage"])
        else tr("Facilities are listed by their expected damage, worst first."),
        tr(
            "A red tag is more likely than not for {n} of the {assessed} assessed.",
            n=number((known > 0.5).sum()),
            assessed=number(len(known)),
        ),
        tr("This is no engineer's assessment of any of them."),
    ]
    if unknown := len(frame) - len(known):
        said.append(tr("There is no result for {n} more.", n=number(unknown)))
    return " ".join(said)


def streets_table(streets: pd.DataFrame) -> Table:
    gains = [name for name in _GAINS if holds(streets, name)]
    by = gains[0] if gains else "blocked_probability"
    frame = ranked(streets[streets[by] > 0], by, "street_id")
    columns = declared("street_id", "street_width", "blocked_probability", *gains)
    title = tr("Segments to clear first") if gains else tr("Segments most likely blocked")
    note = tr("Each gain is for clearing that segment alone, so they cannot be added.")
    return Table(title, frame, columns, None, _SEGMENTS, True, note * bool(gains), ranked_by=by)


def _streets(found: Facts) -> Iterator[Section | Missing]:
    streets, short = found.layers.get("streets"), tr("Blocked streets")
    if streets is None:
        yield Missing(short, tr("Add a `[streets]` layer of centre lines."))
        return
    if not holds(streets, "blocked_probability"):
        yield Missing(short, tr("Give the buildings `storeys`, so that heights are known."))
        return
    table = streets_table(streets)
    if table.ranked_by not in _GAINS:
        yield Missing(tr("Blocks cut off"), tr("Name `depots` in `[streets]`, or add a hospital."))
    unknown = tr("Not known")
    maps = found.map("blocked_probability", "streets", "streets", size="large", if_null=unknown)
    if tables := [table] * (not table.frame.empty):
        maps = numbered(maps, table, tr("Numbers mark the segments in the list"))
    yield Section(tr("Streets"), [" ".join(_blockage(found, streets))], maps, tables)


def _blockage(found: Facts, streets: pd.DataFrame) -> Iterator[str]:
    city, chances = found.city, streets["blocked_probability"].dropna()
    yield trn(
        "Debris would stop an ambulance on {some} of {n} street segment.",
        "Debris would stop an ambulance on {some} of {n} street segments.",
        len(chances),
        some=about(chances.sum()),
    )
    if unknown := len(streets) - len(chances):
        yield tr("For {n} more the chance is not known.", n=number(unknown))
    if "debris_volume" in city:
        volume = about(city["debris_volume"], "m³")
        yield tr("The collapsed buildings would leave {volume} of it.", volume=volume)
    if "cut_off_people" in city:
        yield roughly(
            "Help could not reach {n} resident by any open street.",
            "Help could not reach {n} residents by any open street.",
            city["cut_off_people"],
        )
    elif "cut_off_probability" in city:
        share = percent(city["cut_off_probability"])
        yield tr("Help could not reach {share} of the buildings by any open street.", share=share)
    yield tr("This is a screening estimate.")
