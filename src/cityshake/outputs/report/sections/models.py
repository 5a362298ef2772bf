"""The models of `[classes]` side by side, and where they agree."""

from collections.abc import Iterator
from dataclasses import replace

import pandas as pd

from cityshake.base.language import joined, later, tr, trn
from cityshake.columns import AGREEMENT, COLUMNS, Column
from cityshake.outputs.estimate import is_estimate, what_was_assumed
from cityshake.outputs.evenness import is_evenly_tagged
from cityshake.outputs.prose import about
from cityshake.outputs.report.parts import Facts, Section, declared
from cityshake.outputs.report.tables import Table

_MODEL = Column("model", later("Model"), "", roll_up="key")
_WEIGHT = Column("weight", later("Weight"), "", decimals=2, roll_up="mean")


def sections(found: Facts) -> Iterator[Section]:
    if not is_estimate(found.summary):
        return
    frame = pd.DataFrame(found.summary["models"]).T.astype(float).rename_axis("model").reset_index()
    figures = declared("expected_red", "collapsed", "deaths", "homeless", "repair_cost")
    figures[0] = replace(COLUMNS["expected_red"], label=tr("Red tags"))
    table = Table(tr("The models side by side"), frame, [_MODEL, _WEIGHT, *figures])
    maps = found.map("worst_by_models", size="tall")
    if found.city.get("assumed_share"):
        maps += found.maps("assumed_share")
    paragraphs = [_disagreement(found, frame), _agreement(found), what_was_assumed(found.summary)]
    yield Section(tr("How sure is this?"), list(filter(None, paragraphs)), maps, [table])


def _disagreement(found: Facts, frame: pd.DataFrame) -> str:
    if len(frame) == 1:
        lead = tr("The figures come from one model, {model}.", model=frame["model"][0])
    else:
        each = [
            tr("{model} gives {n}", model=row.model, n=about(row.expected_red))
            for row in frame.itertuples()
        ]
        lead = tr(
            "The figures are a weighted mean of {n} models. Of red tags, {each_gives}.",
            n=len(frame),
            each_gives=joined(each),
        )
    return f"{lead} {found.summary['record']}"


def _agreement(found: Facts) -> str:
    if "worst_by_models" not in found.blocks:
        return ""
    if is_evenly_tagged(found.blocks):
        return tr("The share of red tags hardly differs from block to block, so none is the worst.")
    _, some, every = ((found.blocks["worst_by_models"] == word).sum() for word in AGREEMENT)
    said = (
        tr("Each model has its own worst fifth of the blocks, by their share of red tags."),
        trn(
            "All the models agree on {n} block: begin with that one.",
            "All the models agree on {n} blocks: begin with those.",
            every,
        ),
        trn(
            "Another {n} is among the worst in some models only.",
            "Another {n} are among the worst in some models only.",
            some,
        ),
    )
    return " ".join(said)
