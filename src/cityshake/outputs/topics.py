"""A few headings for menus and lists that would be too long to scan."""

from cityshake.base.language import later
from cityshake.columns import EXPECTED_STATES, EXPECTED_TAGS, STATES, TAGS, Column
from cityshake.columns.derived import SUPPLIES

HEADLINES = (
    *("damage_index", "repair_cost", "casualties", "homeless", "unsheltered", "shelter_shortfall"),
    *("annual_loss", "annual_loss_ratio", "annual_fatalities", "benefit_cost_ratio"),
    *("design_level", "life_cycle_cost"),
)
"""The figures to give first."""
CREWS = ("inspection_team_days", "debris_tonnes", "truck_loads")

_OTHERS = later("Shaking and stock")
TOPICS = {
    later("Design"): ("design_level", "cheapest_level", "design_limits", "life_cycle_cost"),
    later("Annual risk"): (
        "annual_loss",
        "annual_loss_error",
        "annual_loss_ratio",
        "annual_fatalities",
    ),
    later("Damage"): ("damage_index", *TAGS, *EXPECTED_TAGS, "repair_cost"),
    later("People and shelter"): (
        *("casualties", "deaths", "injured", "homeless", "collapsed", "unusable", "occupants"),
        *("unsheltered", "sheltered", "shelter_shortfall", "shelter_demand", "shelter_capacity"),
    ),
    later("Relief needs"): (*SUPPLIES, *CREWS),
    later("Debris and access"): ("debris_volume", "cut_off_probability", "cut_off_people"),
    later("Retrofit"): (
        *("retrofit_phase", "retrofit_rank", "retrofitted", "retrofit_cost"),
        *("repair_cost_avoided", "red_avoided", "casualties_avoided"),
        *("benefit_cost_ratio", "annual_loss_avoided", "annual_fatalities_avoided"),
    ),
    later("How sure is this?"): ("worst_by_models", "assumed_share"),
    later("Damage states"): ("mean_damage", *STATES, *EXPECTED_STATES),
    _OTHERS: (),
}


def topic_of(column: Column) -> str:
    """A column's heading, in English. A change stands under that of the column that changed."""
    name = column.change_of or column.name
    return next((topic for topic, names in TOPICS.items() if name in names), _OTHERS)
