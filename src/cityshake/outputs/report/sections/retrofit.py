"""What strengthening costs and avoids, and where to begin."""

from collections.abc import Iterator, Mapping
from typing import Any

import pandas as pd

from cityshake.base.language import joined, later, number, tr, trn
from cityshake.outputs.data_words import capitalised
from cityshake.outputs.prose import about, roughly
from cityshake.outputs.report.parts import Facts, Missing, Section, declared, numbered
from cityshake.outputs.report.tables import Table
from cityshake.response.retrofit.benefits import AVOIDED

_FIGURES = ("retrofitted", "retrofit_cost", *AVOIDED)
_FIRST_BLOCKS = 10
_RANKED_BY = {
    "repair_cost_avoided": later("Ranked by repair cost avoided for the money."),
    "red_avoided": later("Ranked by red tags avoided for the money."),
    "casualties_avoided": later("Ranked by casualties avoided for the money."),
}


def sections(found: Facts) -> Iterator[Section | Missing]:
    if "retrofitted" not in found.city:
        yield Missing(
            tr("Retrofit"), tr("Add a `[retrofit]` section: what to strengthen, at what cost.")
        )
        return
    blocks, budget = found.blocks, found.summary.get("within_budget")
    gain = f"{found.settings['retrofit']['priority']}_avoided"
    frame = _in_order(blocks[blocks["retrofitted"] > 0])
    paid = frame["retrofit_phase"] == "within budget" if budget else frame["retrofit_rank"].notna()
    paragraphs, tables = [_all_works(found)], []
    maps = found.map("retrofit_phase", "retrofit", size="large", no_value_colour="#ffffff")
    maps = maps or found.map(gain, "retrofit", size="large")
    if first := min(paid.sum(), _FIRST_BLOCKS):
        note = tr(_RANKED_BY[gain])
        columns = declared("block_id", "district", *_FIGURES)
        tables.append(Table(tr("Blocks to do first"), frame, columns, {}, first, True, note))
        maps = numbered(maps, tables[0], tr("Numbers mark the blocks to do first"))
    if budget:
        paragraphs.append(_within(found, budget))
        tables.append(_phases(frame))
    yield Section(tr("Retrofit"), paragraphs, maps, tables)


def _in_order(blocks: pd.DataFrame) -> pd.DataFrame:
    """Those within the budget first, and each phase by rank."""
    blocks = blocks.sort_values(["retrofit_rank", "block_id"])
    if "retrofit_phase" not in blocks:
        return blocks
    return blocks.sort_values(
        "retrofit_phase", key=lambda phase: phase != "within budget", kind="stable"
    )


def _all_works(found: Facts) -> str:
    cost = trn(
        "Strengthening {n} building would cost {money}.",
        "Strengthening {n} buildings would cost {money}.",
        found.city["retrofitted"],
        money=about(found.city["retrofit_cost"], found.currency),
    )
    return f"{cost} {_effects(found, found.city)}"


def _within(found: Facts, budget: Mapping[str, Any]) -> str:
    money = f"{number(budget['budget'])} {found.currency or ''}".strip()
    if not budget["blocks"]:
        return tr("The budget of {money} pays for no block that would gain.", money=money)
    pays = trn(
        "The budget of {money} pays for {n} block.",
        "The budget of {money} pays for {n} blocks.",
        budget["blocks"],
        money=money,
    )
    cost = trn(
        "Strengthening their {n} building would cost {money}.",
        "Strengthening their {n} buildings would cost {money}.",
        budget["retrofitted"],
        money=about(budget["retrofit_cost"], found.currency),
    )
    return f"{pays} {cost} {_effects(found, budget)}"


def _effects(found: Facts, totals: Mapping[str, Any]) -> str:
    known = {name: totals[name] for name in _RANKED_BY if totals.get(name) is not None}
    avoided = [_harm(found, name, value) for name, value in known.items() if value >= 0]
    added = [_harm(found, name, -value) for name, value in known.items() if value < 0]
    if not added:
        return tr("In this earthquake it would avoid {avoided}.", avoided=joined(avoided))
    if not avoided:
        return tr("In this earthquake it would add {added}.", added=joined(added))
    return tr(
        "In this earthquake it would avoid {avoided}, but add {added}.",
        avoided=joined(avoided),
        added=joined(added),
    )


def _harm(found: Facts, name: str, size: float) -> str:
    if name == "red_avoided":
        return roughly("{n} red tag", "{n} red tags", size)
    if name == "casualties_avoided":
        return roughly("{n} casualty", "{n} casualties", size)
    return tr("{money} of repairs", money=about(size, found.currency))


def _phases(blocks: pd.DataFrame) -> Table:
    phase = blocks["retrofit_phase"].fillna(later("no gain")).map(tr).map(capitalised)
    sums = blocks[list(_FIGURES)].groupby(phase, sort=False).sum(min_count=1)
    columns = declared("retrofit_phase", *_FIGURES)
    note = (
        tr("“No gain” means none by the measure that ranks the blocks.")
        * blocks["retrofit_phase"].hasnans
    )
    return Table(tr("Retrofit by phase"), sums.reset_index(), columns, {}, note=note)
