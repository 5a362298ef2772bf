"""The debris that would block the streets, and the blocks that it would cut off."""

from collections.abc import Iterator

from cityshake.base.language import tr
from cityshake.outputs.report.parts import Facts, Section


def sections(found: Facts) -> Iterator[Section]:
    if "streets" not in found.layers:
        return
    maps = found.maps("debris_volume")
    maps += found.map("cut_off_probability", if_null=tr("Empty or not known"))
    if maps:
        yield Section(tr("Debris and access"), maps=maps)
