"""Words that the files hold as data, as readers see them. A user's own names stay as they are."""

import re

from cityshake.base.language import joined, language, later, per_cent, tr, trn
from cityshake.columns import Column
from cityshake.exposure.districts import NO_DISTRICT
from cityshake.exposure.gathering import NO_BLOCK
from cityshake.outputs.summary import Summary

_STAND_INS = {"district": NO_DISTRICT, "block_id": NO_BLOCK}
_STRUCTURES = {
    "adobe": later("adobe"),
    "rubble": later("rubble stone"),
    "stone": later("stone"),
    "brick": later("brick"),
    "block": later("concrete block"),
    "masonry": later("masonry"),
    "confined": later("confined masonry"),
    "concrete": later("concrete"),
    "concrete_frame": later("concrete frame"),
    "concrete_soft_storey": later("concrete with a soft storey"),
    "concrete_dual": later("concrete frame and walls"),
    "concrete_wall": later("concrete walls"),
    "steel": later("steel"),
    "timber": later("timber"),
    "unknown structure": later("unknown structure"),
}
_CODES = {
    "no": later("no code"),
    "low": later("low code"),
    "moderate": later("moderate code"),
    "high": later("high code"),
}
_CLASS = re.compile(rf"({'|'.join(_STRUCTURES)})(?: \((.+)\))?")
_LEVEL = re.compile(rf"(?:(\d+)% )?\b({'|'.join(_CODES)})\b")


def in_words(column: Column, value: str) -> str:
    """A value of a column of text: translated if it is one of the column's own words."""
    is_ours = value == _STAND_INS.get(column.name) or value in dict(column.classes)
    return tr(value) if is_ours else value


def kind_in_words(kind: str) -> str:
    """What a facility or a shelter is."""
    return tr(kind.replace("_", " "))


def capitalised(words: str) -> str:
    """With a capital first. The Turkish i keeps its dot."""
    first = "İ" if words[:1] == "i" and language() == "tr" else words[:1].upper()
    return first + words[1:]


def typology_in_words(label: str, summary: Summary) -> str:
    """A building class in plain words. Any other typology keeps its name.

    >>> typology_in_words("concrete_frame (5 storeys, low code)", {"classes": {}})
    'concrete frame (5 storeys, low code)'
    """
    if "classes" not in summary or not (found := _CLASS.fullmatch(label)):
        return label
    structure = tr(_STRUCTURES[found[1]])
    details = [_detail(each) for each in found[2].split(", ")] if found[2] else []
    if not all(details):
        return label
    return f"{structure} ({', '.join(details)})" if details else structure


def _detail(text: str) -> str:
    """Blank for what no class says."""
    if found := re.fullmatch(r"(\d+) storeys?", text):
        return trn("{n} storey", "{n} storeys", int(found[1]))
    if found := re.fullmatch(r"(\d+) to (\d+) storeys", text):
        return tr("{low} to {high} storeys", low=found[1], high=found[2])
    if found := re.fullmatch(r"(\d+) or more storeys", text):
        return tr("{n} or more storeys", n=found[1])
    if found := re.fullmatch(r"built by (\d+)", text):
        return tr("built by {year}", year=found[1])
    levels = _LEVEL.findall(text) if text.endswith(" code") else []
    return joined(_level(*each) for each in levels) if levels else ""


def _level(share: str, level: str) -> str:
    words = tr(_CODES[level])
    return f"{per_cent(share)} {words}" if share else words
