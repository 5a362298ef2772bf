"""Text as every output writes it. Whatever a user wrote stays plain text."""

import re

import jinja2

from cityshake.base.language import language, local, number, tr, trn

_CONTROL = re.compile("[\x00-\x1f\x7f-\x9f\ud800-\udfff\ufffe\uffff]")


def printable(text: object) -> str:
    """Text with spaces for its control characters, most of which XML forbids even escaped."""
    return _CONTROL.sub(" ", str(text))


def distance_in_words(metres: float) -> str:
    """A round distance with its unit.

    >>> distance_in_words(500), distance_in_words(2500)
    ('500 m', '2.5 km')
    """
    return local(f"{metres / 1000:,g} km" if metres >= 1000 else f"{metres:g} m")


def templates_in(package: str) -> jinja2.Environment:
    """A package's templates, which escape every value and take no unknown name."""
    environment = jinja2.Environment(
        loader=jinja2.PackageLoader(package),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.globals.update(tr=tr, trn=trn, language=language, number=number)
    return environment
