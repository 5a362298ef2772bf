"""The shaking and the damage: how much, where, and to what."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

import pandas as pd

from cityshake.base.language import joined, later, tr, trn
from cityshake.columns import COLUMNS, EXPECTED_STATES, EXPECTED_TAGS, STATES, TAGS, Column
from cityshake.outputs.data_words import in_words
from cityshake.outputs.evenness import hardly_differ, is_evenly_tagged
from cityshake.outputs.names import nearest_streets
from cityshake.outputs.prose import about, percent
from cityshake.outputs.ranges import ranges_of
from cityshake.outputs.report.parts import Facts, Missing, Section, declared, numbered, ranked
from cityshake.outputs.report.sections.front import shaking_found
from cityshake.outputs.report.tables import MOST_DISTRICTS, Table, holds

_WHOLE = replace(COLUMNS["buildings"], label=later("Whole buildings"), is_given=False)
_EXPECTED = Column("expected", later("Expected buildings"), "", decimals=1, roll_up="count")
_SHARE = Column("share", later("Share"), "", "%", decimals=1)
_NEAR = Column("near", later("Near"), "", roll_up="key")
_WORST_BLOCKS = 10


def sections(found: Facts) -> Iterator[Section | Missing]:
    yield _overview(found)
    yield _states(found)
    yield _tags_and_cost(found)
    if "repair_cost" not in found.city:
        yield Missing(
            tr("Repair cost"),
            tr(
                "Give the stock a `value` column, or floor areas and `replacement_cost` in "
                "`[losses]`."
            ),
        )
    yield _districts(found)
    yield _typologies(found)
    yield _worst_blocks(found)


def _overview(found: Facts) -> Section:
    city, assessed = found.city, sum(found.summary["expected"])
    green, yellow, red = (percent(city[name] / assessed) for name in EXPECTED_TAGS)
    damage = trn(
        "Of the {n} building assessed, {green} would be tagged green (fit for use), {yellow} "
        "yellow (restricted use) and {red} red (unsafe to enter).",
        "Of the {n} buildings assessed, {green} would be tagged green (fit for use), {yellow} "
        "yellow (restricted use) and {red} red (unsafe to enter).",
        found.summary["assessed"],
        green=green,
        yellow=yellow,
        red=red,
    )
    cost = tr(
        "Repairs would cost {share} as much as rebuilding.", share=percent(city["damage_index"])
    )
    note = tr(
        "Expected buildings add up probabilities. Whole buildings are the same, rounded block by "
        "block, and are what the maps of damage states and tags count."
    )
    tables = [
        _breakdown(found, tr("Damage states"), tr("Damage state"), STATES, EXPECTED_STATES),
        replace(_breakdown(found, tr("Safety tags"), tr("Tag"), TAGS, EXPECTED_TAGS), note=note),
    ]
    paragraph = f"{shaking_found(found)} {damage} {cost}".strip()
    return Section(tr("Shaking and damage"), [paragraph], found.maps("pga", "intensity"), tables)


def _breakdown(
    found: Facts, title: str, heading: str, counts: Sequence[str], expected: Sequence[str]
) -> Table:
    frame = pd.DataFrame(
        {
            "name": [COLUMNS[name].label for name in counts],
            "buildings": [found.city[name] for name in counts],
            "expected": [found.city[name] for name in expected],
        }
    )
    frame["share"] = 100 * frame["expected"] / frame["expected"].sum()
    columns = [Column("name", heading, "", roll_up="key"), _WHOLE, _EXPECTED, _SHARE]
    return Table(title, frame, columns, {}, swatches=[COLUMNS[name].swatch for name in counts])


def _states(found: Facts) -> Section:
    paragraph = tr(
        "The number of buildings in each block that end in each damage state. Each map has its own "
        "classes. A lone building in a severe state may stand for a neighbourhood's small risks, "
        "rounded up in one block."
    )
    return Section(tr("Damage states, block by block"), [paragraph], found.maps(*STATES))


def _tags_and_cost(found: Facts) -> Section:
    share = found.settings["damage"]["ds3_red_share"]
    title = tr("Safety tags")
    text = tr("Green tags are DS0 and DS1, yellow DS2 and DS3, and red DS4 and DS5.")
    if share:
        text = tr(
            "Green tags are DS0 and DS1, yellow DS2 and DS3, and red DS4 and DS5, except that "
            "{share} of DS3 counts as red.",
            share=percent(share),
        )
    if "repair_cost" in found.city:
        title = tr("Safety tags and repair cost")
        text += " " + tr(
            "Repairs would cost {money}. That is for buildings alone, without their contents, "
            "infrastructure or lost business.",
            money=about(found.city["repair_cost"], found.currency),
        )
    return Section(title, [text], found.maps(*TAGS, "repair_cost"))


def _districts(found: Facts) -> Section | Missing:
    if "districts" not in found.layers:
        return Missing(
            tr("Districts"), tr("Add a `[districts]` layer, or name a `district` column.")
        )
    frame = ranked(found.layers["districts"], "damage_index", "district")
    unassessed = ["unassessed"] if found.city["unassessed"] else []
    ranged = ["expected_red"] if ranges_of(COLUMNS["expected_red"], frame) else []
    figures = ("buildings", *unassessed, *TAGS, *ranged, "damage_index", "repair_cost")
    columns = declared("district", *figures)
    table = Table(
        tr("Districts by damage index"),
        frame,
        columns,
        found.city,
        MOST_DISTRICTS,
        ranked_by="damage_index",
    )
    return Section(tr("Districts"), [_hardest_hit(frame)], tables=[table])


def _hardest_hit(districts: pd.DataFrame) -> str:
    def name(frame: pd.DataFrame, row: int) -> str:
        return in_words(COLUMNS["district"], frame["district"].iloc[row])

    index = districts["damage_index"]
    if hardly_differ(index):
        text = tr(
            "The districts hardly differ for their size: in each, repairs would cost about "
            "{share} as much as rebuilding.",
            share=percent(index.median()),
        )
    else:
        text = tr(
            "{district} is hit hardest for its size: repairs there would cost {share} as much as "
            "rebuilding.",
            district=name(districts, 0),
            share=percent(index.iloc[0]),
        )
        if hardly_differ(index.head(2)):
            text += " " + tr("{district} hardly differs from it.", district=name(districts, 1))
    if hardly_differ(districts["expected_red"]):
        return text
    most = name(ranked(districts, "expected_red", "district"), 0)
    return text + " " + tr("The most red tags are expected in {district}.", district=most)


def _typologies(found: Facts) -> Section:
    costed = found.city.get("repair_cost", 0) > 0
    by, title, heading = (
        ("repair_cost", tr("Typologies by repair cost"), tr("Share of repair cost"))
        if costed
        else ("expected_red", tr("Typologies by red tags"), tr("Share of red tags"))
    )
    sums = found.by_typology("buildings", "expected_red", "collapsed", "repair_cost")
    frame = ranked(sums, by, "typology")
    frame["stock"] = 100 * frame["buildings"] / frame["buildings"].sum()
    frame["share"] = 100 * frame[by] / frame[by].sum()
    columns = [
        *declared("typology", "buildings"),
        replace(_SHARE, name="stock", label=tr("Share of buildings")),
        *declared("expected_red", "collapsed", "repair_cost"),
        replace(_SHARE, label=heading),
    ]
    top = frame[frame["share"] > 0].head(3)
    meaning = tr("A typology is a class of buildings that are built alike, and so fail alike.")
    text = f"{_drivers(top, by)} {meaning}" if len(top) else meaning
    described = (name for name in top["typology"] if name in found.built_in)
    note = " ".join(f"{name}: {found.built_in[name].description}." for name in described)
    table = Table(title, frame, columns, {}, limit=10, note=note, ranked_by=by)
    return Section(tr("Typologies that drive the loss"), [text], tables=[table])


def _drivers(top: pd.DataFrame, by: str) -> str:
    fields = {name: percent(top[name].sum() / 100) for name in ("stock", "share")}
    fields["typologies"] = joined(top["typology"])
    if by == "repair_cost":
        return trn(
            "{typologies} is {stock} of the buildings and {share} of the repair cost.",
            "{typologies} are {stock} of the buildings and {share} of the repair cost.",
            len(top),
            **fields,
        )
    return trn(
        "{typologies} is {stock} of the buildings and {share} of the red tags.",
        "{typologies} are {stock} of the buildings and {share} of the red tags.",
        len(top),
        **fields,
    )


def _worst_blocks(found: Facts) -> Section:
    frame = ranked(found.blocks, "expected_red", "block_id")
    top = frame[frame["expected_red"] > 0].head(_WORST_BLOCKS)
    if top.empty:
        return Section(tr("The worst blocks"), [tr("No red tag is expected in any block.")])
    if hardly_differ(frame.loc[frame["buildings"] > 0, "expected_red"]):
        text = tr("The expected red tags hardly differ from block to block, so no block is ranked.")
        return Section(tr("The worst blocks"), [text])
    share = percent(top["expected_red"].sum() / found.city["expected_red"])
    text = trn(
        "The table lists {listed} of {n} block, with {share} of the expected red tags.",
        "The table lists {listed} of {n} blocks, with {share} of the expected red tags.",
        len(frame),
        listed=len(top),
        share=share,
    )
    text += " " + tr(
        "Blocks are ranked by expected values, which rounding to whole buildings does not disturb."
    )
    title, marked = tr("The worst blocks"), tr("Numbers mark the worst blocks")
    if is_evenly_tagged(frame):
        title, marked = (
            tr("The blocks with the most red tags"),
            tr("Numbers mark the blocks with the most red tags"),
        )
        text += " " + tr(
            "The share of red tags hardly differs from block to block. These blocks are no more "
            "dangerous than the others: they only have more buildings."
        )
    else:
        text += " " + tr("A large block can rank high by its size alone: compare the damage index.")
    frame = frame.assign(near=nearest_streets(frame.geometry, found.layers))
    where = _NEAR if holds(frame.head(len(top)), "near") else COLUMNS["district"]
    names = ("buildings", "expected_red", "casualties", "damage_index", "repair_cost")
    columns = [COLUMNS["block_id"], where, *declared(*names)]
    table = Table(
        tr("Blocks by expected red tags"),
        frame,
        columns,
        found.city,
        len(top),
        True,
        ranked_by="expected_red",
    )
    maps = found.map("expected_red", "worst_blocks", size="tall")
    return Section(title, [text], numbered(maps, table, marked), [table])
