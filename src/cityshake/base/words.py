"""Comparing names as people write them, and the phrases that messages share."""

import difflib
import re
import unicodedata
from collections.abc import Collection, Iterable
from typing import SupportsFloat

SHAPEFILE_NAME_LENGTH = 10


def fold(text: str) -> str:
    """A name without its case, accents and spaces, for comparison.

    >>> fold(" Şişli ") == fold("ŞİŞLİ"), fold("RC1 LL")
    (True, 'rc1ll')
    """
    if text.isascii():
        return "".join(text.lower().split())
    letters = unicodedata.normalize("NFKD", text.casefold()).replace("ı", "i")
    return "".join(
        letter
        for letter in letters
        if not letter.isspace() and unicodedata.category(letter) not in ("Mn", "Cf")
    )


def fold_heading(text: str) -> str:
    """As `fold`, and `Floor area` is `floor_area`."""
    return fold(text).replace("_", "")


def nearest(name: str, options: Iterable[str]) -> list[str]:
    """The options that the name may stand for, best first."""
    folded = {fold(option): option for option in options}
    cut = fold(name)[: SHAPEFILE_NAME_LENGTH - 2]
    truncated = [key for key in folded if len(key) == SHAPEFILE_NAME_LENGTH and key[:-2] == cut]
    close = difflib.get_close_matches(fold(name), folded, n=3, cutoff=0.5)
    return [folded[key] for key in dict.fromkeys(truncated + close)][:3]


def suggestion(name: str, options: Iterable[str]) -> str:
    """A sentence with a leading space that offers the nearest options, or nothing.

    >>> suggestion("unti", ["path", "unit"])
    ' Did you mean unit?'
    """
    close = nearest(name, options)
    return f" Did you mean {listed(close, last='or')}?" if close else ""


def listed(items: Iterable[object], limit: int = 8, last: str = "and") -> str:
    """Items as a phrase, cut short past the limit.

    >>> listed([1, 2, 3]), listed(range(10), limit=2)
    ('1, 2 and 3', '0, 1 and 8 more')
    """
    every = list(items)
    words = [str(item) for item in every[:limit]]
    if len(every) > limit:
        words.append(f"{len(every) - limit:,} more")
    return f"{', '.join(words[:-1])} {last} {words[-1]}" if len(words) > 1 else "".join(words)


def quoted(items: Iterable[object], limit: int = 8) -> str:
    """As `listed`, each in quotation marks."""
    return listed((f'"{shortened(str(item), 60)}"' for item in items), limit)


def counted(number: SupportsFloat, noun: str) -> str:
    """A number with its noun.

    >>> counted(1, "row"), counted(1200, "row"), counted(2.5, "facility")
    ('1 row', '1,200 rows', '2.5 facilities')
    """
    digits = f"{float(number):,.1f}".removesuffix(".0")
    return f"{digits} {noun if digits == '1' else re.sub('(?<![aeiou])y$', 'ie', noun) + 's'}"


def numbered(noun: str, numbers: Collection[object]) -> str:
    """Some rows or features, by their numbers.

    >>> numbered("row", [3]), numbered("row", [3, 5])
    ('row 3', 'rows 3 and 5')
    """
    return f"{noun}{'s' * (len(numbers) > 1)} {listed(numbers, limit=5)}"


def shortened(words: str, letters: int) -> str:
    """With no more than so many letters, the ellipsis among them.

    >>> shortened("Old town of the city", 10)
    'Old town…'
    """
    return words if len(words) <= letters else f"{words[: letters - 1].rstrip()}…"
