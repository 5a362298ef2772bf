"""The report of a risk study: the average year, the rare ones, and what is worth paying for."""

from collections.abc import Iterator
from dataclasses import replace

import pandas as pd

from cityshake.base.charts import Chart, Panel, Series
from cityshake.base.language import later, local, number, per_cent, tr, trn
from cityshake.columns import COLUMNS, CURRENCY, Column
from cityshake.outputs.prose import about, percent, significant
from cityshake.outputs.report.page import Outline
from cityshake.outputs.report.parts import Facts, Missing, Section, declared, numbered, ranked
from cityshake.outputs.report.sections.front import Front, caveats, stock_found
from cityshake.outputs.report.sections.risk_figures import FATALITIES, LOSS, risk_headlines
from cityshake.outputs.report.tables import Table
from cityshake.risk.settings import CHEAPEST, OPTIMISED

_PERIOD = Column("return_period", later("Return period (years)"), "", roll_up="key")
_WORST_BLOCKS = 10
_RATE = later("Yearly rate of exceedance")
_LEAST = 1e-3
"""A curve is drawn from this share of its greatest loss."""
_RANKINGS = {
    "annual_loss": (
        later("Blocks by annual loss"),
        later("Districts by annual loss"),
        later("Typologies by annual loss"),
    ),
    "annual_fatalities": (
        later("Blocks by annual fatalities"),
        later("Districts by annual fatalities"),
        later("Typologies by annual fatalities"),
    ),
}


def outline(found: Facts) -> Outline:
    return Outline(front(found), list(sections(found)), method(found))


def front(found: Facts) -> Front:
    summary = found.summary
    event = trn(
        "These are the losses from {n} simulated earthquake in {years} years.",
        "These are the losses from {n} simulated earthquakes in {years} years.",
        summary["events"],
        years=number(summary["years"]),
    )
    event += f" {stock_found(found)}"
    if "design" in summary:
        column = "design_level"
        caption = tr("The cheapest design level that is safe enough, or the safest where none is.")
    elif "annual_loss" in found.city:
        column, caption = (
            "annual_loss_ratio",
            tr("Darker blocks lose more of their value each year."),
        )
    else:
        column, caption = "annual_fatalities", tr("Darker blocks lose more lives.")
    closing = tr(
        "These are a model's long-run figures, not a forecast. Most years bring no loss, and a "
        "rare one brings many times the average."
    )
    maps = found.map(column, "cover", size="cover", caption=caption)
    headlines = risk_headlines(found, found.city | {"return_periods": summary["return_periods"]})
    return Front(event, list(headlines)[:5], maps, [*caveats(found), closing])


def sections(found: Facts) -> Iterator[Section | Missing]:
    yield _average_year(found)
    if "annual_fatalities" not in found.city:
        yield Missing(tr("Fatalities"), tr("Give the stock an `occupants` column."))
    if "annual_loss" not in found.city:
        yield Missing(
            tr("Losses"), tr("Give the stock a `value`, or floor areas and `replacement_cost`.")
        )
    yield _rare_years(found)
    yield from _places(found)
    if "design" in found.summary:
        yield _design(found)
    if "benefit_cost_ratio" in found.city:
        yield _retrofit(found)


def _average_year(found: Facts) -> Section:
    city, text = found.city, tr("The average spreads the losses of all earthquakes over all years.")
    if city.get("annual_loss"):
        text += " " + tr(
            "Repairs would cost {money} a year, which is {share} of the buildings' value. The "
            "catalogue's length leaves a standard error of {error} in that figure; the models' own "
            "error is far larger.",
            money=about(city["annual_loss"], found.currency),
            share=per_cent(significant(city["annual_loss_ratio"])),
            error=percent(city["annual_loss_error"] / city["annual_loss"]),
        )
    maps = found.maps("hazard_pga", "annual_loss", "annual_loss_ratio", "annual_fatalities")
    return Section(tr("The average year"), [text], maps)


def _rare_years(found: Facts) -> Section:
    text = tr(
        "A loss with a return period of 475 years is exceeded by one earthquake in 475 years on "
        "average, or with a chance of 10% in 50 years."
    )
    periods = pd.DataFrame(found.summary["return_periods"], dtype=float)
    periods["return_period"] = periods["return_period"].map(number)
    curves = found.layers["loss_curve"]
    panels = [
        Panel("", column.title(found.currency), tr(_RATE), [_curve(own, "loss")], True, True)
        for column in (LOSS, FATALITIES)
        if len(own := curves[curves["quantity"] == column.name])
    ]
    tables = [Table(tr("Losses at return periods"), periods, [_PERIOD, LOSS, FATALITIES])]
    return Section(
        tr("Rare earthquakes"),
        [text],
        tables=[*tables * bool(len(periods)), _events(found)],
        charts={"loss_curve": Chart(tr("The city's exceedance curves"), panels)} if panels else {},
    )


def _curve(points: pd.DataFrame, x: str, label: str = "", colour: int = 0) -> Series:
    shown = points[points["loss"] >= _LEAST * points["loss"].max()]
    return Series(shown[x], shown["annual_rate"], label, colour=colour)


def _events(found: Facts) -> Table:
    events = found.layers["worst_events"]
    columns = [
        Column("event", later("Event"), "", roll_up="key"),
        Column("source", later("Source"), "", roll_up="key"),
        Column("magnitude", later("Magnitude"), "", decimals=2, roll_up="mean"),
        LOSS,
        FATALITIES,
    ]
    note = tr("The folder worst_events holds a scenario for each.") if "source" in events else ""
    return Table(tr("The costliest earthquakes"), events, columns, note=note)


def _places(found: Facts) -> Iterator[Section]:
    by = "annual_loss" if "annual_loss" in found.city else "annual_fatalities"
    figures = ("buildings", "annual_loss", "annual_loss_ratio", "annual_fatalities")
    of_blocks, of_districts, of_typologies = map(tr, _RANKINGS[by])
    tables = []
    blocks = ranked(found.blocks, by, "block_id")
    columns = declared("block_id", "district", *figures)
    worst = Table(of_blocks, blocks, columns, found.city, _WORST_BLOCKS, True, ranked_by=by)
    if "districts" in found.layers:
        frame, columns = ranked(found.layers["districts"], by, "district"), declared("district")
        tables = [
            Table(
                of_districts,
                frame,
                columns + declared(*figures),
                found.city,
                ranked_by=by,
            )
        ]
    sums = found.by_typology("buildings", "annual_loss", "annual_fatalities")
    typologies = ranked(sums, by, "typology")
    columns = declared("typology", *figures)
    tables.append(Table(of_typologies, typologies, columns, {}, limit=10))
    maps = numbered(
        found.map(by, "worst_blocks", size="large"), worst, tr("Numbers mark the worst blocks")
    )
    text = tr("Yearly means add up from blocks to the city. Losses at a return period do not.")
    yield Section(tr("Where the risk lies"), [text], maps, [worst, *tables])


def _design_rule(found: Facts) -> str:
    rules = found.settings["design"]
    fields = {
        "life": local(f"{found.settings['life']:g}"),
        "share": percent(rules["fatality_limit"]),
        "period": number(rules["fatality_return_period"]),
    }
    if rules["limits"]:
        return tr(
            "Each block gets the level whose construction and expected loss over {life} years cost "
            "least, among those that kill at most {share} of its occupants at a return period of "
            "{period} years and meet the other limits. Where none does, it gets the safest.",
            **fields,
        )
    return tr(
        "Each block gets the level whose construction and expected loss over {life} years cost "
        "least, among those that kill at most {share} of its occupants at a return period of "
        "{period} years. Where none does, it gets the safest.",
        **fields,
    )


def _choice(name: str) -> str:
    """The levels have the names that the user gave them."""
    return tr(name) if name in (CHEAPEST, OPTIMISED) else name


def _design(found: Facts) -> Section:
    text, choices = _design_rule(found), found.layers["design_choices"]
    choices = choices.assign(choice=choices["choice"].map(_choice))
    columns = [
        Column("choice", later("Choice"), "", roll_up="key"),
        Column("construction_cost", later("Construction"), "", CURRENCY),
        Column("life_loss", later("Loss over the life"), "", CURRENCY),
        COLUMNS["life_cycle_cost"],
        Column("blocks_over_limit", later("Blocks over a limit"), "", roll_up="count"),
    ]
    note = tr("“Cheapest” takes the cheapest level in each block, whatever the limits.")
    curves = found.layers["total_cost_curves"].groupby("choice", sort=False)
    series = [
        _curve(own, "total_cost", _choice(name), place) for place, (name, own) in enumerate(curves)
    ]
    x_label = replace(LOSS, label=later("Construction and one earthquake's loss")).title(
        found.currency
    )
    chart = Chart(tr("Total cost"), [Panel("", x_label, tr(_RATE), series, log_y=True)])
    return Section(
        tr("Design levels"),
        [text],
        found.maps("design_level", "cheapest_level", "design_limits"),
        [Table(tr("Uniform and optimised choices"), choices, columns, note=note)],
        charts={"total_cost_curves": chart},
    )


def _retrofit(found: Facts) -> Section:
    city = found.city
    text = tr(
        "The works cost {cost} and avoid {avoided} of repairs a year. Over {life} years that is "
        "{ratio} times their cost. Lives saved are not priced in.",
        cost=about(city["retrofit_cost"], found.currency),
        avoided=about(city["annual_loss_avoided"], found.currency),
        life=local(f"{found.settings['life']:g}"),
        ratio=significant(city["benefit_cost_ratio"]),
    )
    return Section(tr("Does the retrofit pay?"), [text], found.maps("benefit_cost_ratio"))


def method(found: Facts) -> str:
    source = (
        tr("Earthquakes were drawn from the sources, each with its own pattern of shaking.")
        if found.settings.get("sources")
        else tr("Earthquakes were given as fields, each with its own pattern of shaking.")
    )
    rest = tr(
        "A building's typology turns that shaking into a loss. Every earthquake meets a repaired "
        "city, so aftershocks are left out, as are liquefaction, landslides, fire and tsunami. The "
        "method follows Crowley, Silva, Bal & Pinho (2011)."
    )
    return f"{source} {rest}"
