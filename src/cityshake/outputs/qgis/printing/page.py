"""Where things stand on an A4 page. Words take the room they need, and the map has the rest."""

from collections.abc import Sequence
from dataclasses import dataclass, field

from cityshake.base.language import tr
from cityshake.outputs.qgis.printing.figures import Figure
from cityshake.outputs.qgis.printing.lettering import GREY, Font
from cityshake.outputs.qgis.printing.words import Words
from cityshake.outputs.summary import Summary, credits_of
from cityshake.outputs.text import printable

_LEFT, _WIDTH, _TOP, _BOTTOM = 12.0, 186.0, 11.0, 286.0
_GAP, _LEGEND_WIDTH, _LOGO_WIDTH, _LOGO_HEIGHT = 3.0, 42.0, 32.0, 14.0
_NEEDS_COLUMNS = (68.0, 26.0, 47.0)
_MOST_NEEDS = 20
_TILE = {
    "label": (Font(8, is_bold=True), 2),
    "qualifier": (Font(7, colour=GREY), 1),
    "figure": (Font(16, is_bold=True), 1),
    "gloss": (Font(7, colour=GREY), 3),
    "ranges": (Font(7), 6),
}
"""The parts of a figure, each with its font and its most lines."""


@dataclass(frozen=True)
class Box:
    """In millimetres from the page's top left."""

    x: float
    y: float
    width: float
    height: float


@dataclass(frozen=True)
class Label:
    """Words in a box."""

    key: str
    """Its name in the layout's expressions, in any language."""
    texts: Sequence[str]
    """One for each page."""
    box: Box
    font: Font
    is_flush_right: bool = False

    @property
    def varies(self) -> bool:
        return len(set(self.texts)) > 1


@dataclass
class Page:
    """Filled from the top and from the bottom."""

    labels: list[Label] = field(default_factory=list)
    rules: list[Box] = field(default_factory=list)
    logo: Box | None = None
    top: float = _TOP
    bottom: float = _BOTTOM
    beside_needs: float = 0
    """The height of the needs, beside which a long legend may run on."""
    strip: float = 0
    """The height of a legend that lies under the map, and not beside it."""

    @property
    def map(self) -> Box:
        if self.strip:
            return Box(_LEFT, self.top, _WIDTH, self.bottom - self.top - self.strip - _GAP)
        return Box(_LEFT, self.top, _WIDTH - _LEGEND_WIDTH - _GAP, self.bottom - self.top)

    @property
    def legend(self) -> Box:
        if self.strip:
            return Box(_LEFT, self.bottom - self.strip, _WIDTH, self.strip)
        height = self.bottom + self.beside_needs - self.top
        return Box(_LEFT + _WIDTH - _LEGEND_WIDTH, self.top, _LEGEND_WIDTH, height)

    def from_top(
        self, key: str, texts: Sequence[str], font: Font, lines: int, width: float = _WIDTH
    ) -> None:
        font = font.fitted(texts, width, lines)
        if height := font.lines(texts, width) * font.line:
            self.labels.append(Label(key, texts, Box(_LEFT, self.top, width, height), font))
            self.top += height + 1

    def from_bottom(self, key: str, texts: Sequence[str], font: Font, lines: int) -> None:
        font = font.fitted(texts, _WIDTH, lines)
        if height := font.lines(texts, _WIDTH) * font.line:
            box = Box(_LEFT, self.bottom - height, _WIDTH, height)
            self.labels.append(Label(key, texts, box, font))
            self.bottom -= height + _GAP / 2


def page_for(pages: Sequence[Words], summary: Summary) -> Page:
    """One arrangement that has room for the words of every page."""
    page = Page()
    _heading(page, pages, summary)
    _figures(page, pages)
    sources = " · ".join(map(printable, [*credits_of(summary), tr("Made with cityshake")]))
    page.from_bottom("credits", [sources], Font(6.5, colour=GREY), 4)
    page.from_bottom("trust", [each.trust for each in pages], Font(7, colour=GREY), 8)
    _needs(page, pages)
    page.bottom -= _GAP / 2
    return page


def _heading(page: Page, pages: Sequence[Words], summary: Summary) -> None:
    width, titles = _WIDTH, [each.title for each in pages]
    if summary.get("logo"):
        page.logo = Box(_LEFT + _WIDTH - _LOGO_WIDTH, _TOP, _LOGO_WIDTH, _LOGO_HEIGHT)
        width -= _LOGO_WIDTH + _GAP
    page.from_top("kind", [each.kind for each in pages], Font(9, colour=GREY), 2, width)
    large = Font(18, is_bold=True).fitted(titles, width, 1)
    page.from_top("title", titles, Font(max(large.size, 13), is_bold=True), 2, width)
    page.top = max(page.top, _TOP + _LOGO_HEIGHT + 1 if page.logo else 0)
    page.from_top("lead", [each.lead for each in pages], Font(8.5), 4)
    page.top += _GAP / 2


def _figures(page: Page, pages: Sequence[Words]) -> None:
    """A row of tiles, whose like parts stand on one line."""
    if not (count := max(len(each.figures) for each in pages)):
        return
    step = (_WIDTH + _GAP) / max(count, 3)
    width, lefts = step - _GAP, [_LEFT + place * step for place in range(count)]
    tiles = [[*each.figures, *[Figure()] * count] for each in pages]
    page.rules += [Box(left, page.top, width, 0.3) for left in lefts]
    page.top += 1.5
    for part, (largest, lines) in _TILE.items():
        columns = [[getattr(own[place], part) for own in tiles] for place in range(count)]
        every = [text for texts in columns for text in texts]
        font = largest.fitted(every, width, lines)
        fonts = [largest.fitted(texts, width, 1) if lines == 1 else font for texts in columns]
        height = max(
            own.lines(texts, width) * own.line for own, texts in zip(fonts, columns, strict=True)
        )
        for place, (texts, own) in enumerate(zip(columns, fonts, strict=True)):
            drop = 0.8 * (max(each.line for each in fonts) - own.line)
            box = Box(lefts[place], page.top + drop, width, height - drop)
            page.labels += [Label(f"{part}_{place + 1}", texts, box, own)] * any(texts)
        page.top += height + 0.3
    page.top += _GAP


def _needs(page: Page, pages: Sequence[Words]) -> None:
    """A label for each column, so no row may take two lines."""
    tables = [_that_fit(each.needs) for each in pages]
    if not (count := max(map(len, tables))):
        return
    font, bold, left = Font(7.5), Font(7.5, is_bold=True), _LEFT
    for place, width in enumerate(_NEEDS_COLUMNS[1:], 1):
        font = font.fitted((row[place] for table in tables for row in table[1:]), width, 1)
    height = (count - 1) * font.line
    top = page.bottom - height - 1
    page.beside_needs = height + 1 + bold.line + 1.6 + _GAP / 2
    page.bottom -= page.beside_needs
    page.rules.append(Box(_LEFT, top - 0.9, sum(_NEEDS_COLUMNS), 0.3))
    for place, width in enumerate(_NEEDS_COLUMNS):
        heading = max(table[0][place] for table in tables if table)
        rows = ["\n".join(font.cut(row[place], width) for row in table[1:]) for table in tables]
        above = Box(left, top - bold.line - 1.6, width, bold.line)
        own = bold.fitted([heading], width, 1)
        page.labels += [
            Label(f"needs_heading_{place + 1}", [heading], above, own, place > 0),
            Label(f"needs_{place + 1}", rows, Box(left, top, width, height), font, place > 0),
        ] * bool(heading)
        left += width


def _that_fit(rows: list[tuple[str, str, str]]) -> list[tuple[str, str, str]]:
    if len(rows) <= _MOST_NEEDS + 1:
        return rows
    return [*rows[:_MOST_NEEDS], (tr("The rest are in the report."), "", "")]
