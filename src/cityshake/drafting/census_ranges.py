"""A census's heights and periods, labelled as the ranges that `[classes]` reads.

The lists of words are model-labelled.
"""

import math
import re
from collections.abc import Sequence
from itertools import pairwise

from cityshake.drafting.document import TO_DO
from cityshake.drafting.names import words
from cityshake.drafting.structure_words import meanings
from cityshake.vulnerability.classes.gem import Span
from cityshake.vulnerability.classes.structures import UNKNOWN

_OR = r"(?:or|and|o|y|ou|e|et|ve|veya|atau|dan|η|και)"
_BELOW = (
    r"before|prior|pre|under|below|less|fewer|earlier|older|lt|antes|anterior\w*|menos|prima|ante|meno"
    r"|avant|moins|once\w*|alti|sebelum|kurang|πριν|προ"
)
_ABOVE = (
    r"after|post|over|above|more|later|newer|gt|despues|depois|apos|posterior\w*|mas|mais|dopo"
    r"|oltre|piu|apres|sonra\w*|uzeri|ustu|setelah|sesudah|lebih|μετα|ανω"
)
_OPEN_ENDS = {
    rf"≤|<=|\b(?:{_OR} (?:{_BELOW})|up ?to|until|till|le|hasta|ate|fino|jusqu\w*|kadar|sampai"
    r"|hingga|εωσ|μεχρι)\b|(?<!prior )\bto #|^\.\.": (-math.inf, 0),
    rf"≥|>=|\+|\b(?:{_OR} (?:{_ABOVE}|plus)|plus$|up|since|from|onwards?|present|ge|desde|dal"
    r"|depuis|sejak|ke atas|απο)\b|\.\.$": (0, math.inf),
    rf"<|\b(?:{_BELOW})\b": (-math.inf, -1),
    rf">|\b(?:{_ABOVE}|plus de)\b": (1, math.inf),
}
"""The ends of a range, from its one number. The first that fits is taken."""
_MISLEADING = rf"\w \+ #|\b(?:not?|non) (?:{_BELOW}|{_ABOVE})\b"
"""G+2 is three storeys and not two or more, and a "not" turns an open end round."""


def range_labels(labels: Sequence[str], *, of_years: bool) -> list[str]:
    """An end that two ranges share goes to the later. What cannot be read stops a run.

    >>> range_labels(["1-4 kat", "5-9 kat", "9-19 kat", "tall"], of_years=False)
    ['1..4', '5..8', '9..19', 'TO DO tall']
    """
    spans = {label: span for label in labels if (span := _span(label, of_years=of_years))}
    for first, second in pairwise(sorted(spans, key=spans.__getitem__)):
        (start, end), (next_start, _) = spans[first], spans[second]
        if start < end == next_start:
            spans[first] = start, end - 1
    return [_written(spans[label]) if label in spans else _unread(label) for label in labels]


def _span(label: str, *, of_years: bool) -> Span | None:
    text, ends = _spaced(label), _years(label) if of_years else _storeys(label)
    if not ends or re.search(_MISLEADING, text):
        return None
    if len(ends) > 1:
        is_list = ends == list(range(ends[0], ends[0] + len(ends)))
        return (ends[0], ends[-1]) if is_list or (len(ends) == 2 and ends[0] < ends[1]) else None
    for pattern, (down, up) in _OPEN_ENDS.items():
        if re.search(pattern, text):
            return (ends[0] + down, ends[0] + up) if ends[0] + up > 0 else None
    if of_years:
        return (ends[0], ends[0] + 9) if re.search("[0-9]0s", label) else None
    is_alone = len(re.findall(r"(?<![0-9])[0-9]{1,3}(?![0-9])", label)) == 1  # not in 0-2 or 8-999
    return (ends[0], ends[0]) if is_alone else None


def _spaced(label: str) -> str:
    """Words and signs apart, with # for the number."""
    pieces = re.split(r"([0-9]+|[<>]=?|[≤≥+]|\.\.)", label)
    return " ".join(
        "#" if piece.isdecimal() else piece if place % 2 else " ".join(words(piece))
        for place, piece in enumerate(pieces)
        if place % 2 or words(piece)
    )


def _years(label: str) -> list[int]:
    """The second year may lack its century, as in 1946-60."""
    if short := re.search(r"(?<![0-9])(1[5-9]|20)([0-9]{2})[^0-9]{1,4}([0-9]{2})(?![0-9])", label):
        century, first, last = map(int, short.groups())
        return [century * 100 + first, (century + (last < first)) * 100 + last]
    return [int(year) for year in re.findall(r"(?<![0-9])(?:1[5-9]|20)[0-9]{2}(?![0-9])", label)]


def _storeys(label: str) -> list[int]:
    return [int(number) for number in re.findall(r"(?<![0-9])0?[1-9][0-9]?(?![0-9])", label)]


def _written(span: Span) -> str:
    first, last = ("" if math.isinf(end) else str(int(end)) for end in span)
    return first if first == last else f"{first}..{last}"


def _unread(label: str) -> str:
    return UNKNOWN if meanings(label) == {"unknown"} else f"{TO_DO} {label}"
