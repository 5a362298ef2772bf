"""What `cityshake inspect` prints."""

import json
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

from cityshake.cli import json_lines, terminal
from cityshake.drafting.found_files import Find
from cityshake.drafting.inspection import leaving_faults_to_check
from cityshake.drafting.opened_scenario import opened_scenario
from cityshake.drafting.proposals import about, choices, found_in, proposal


def show_inspection(
    paths: Sequence[Path], layer: str | None, columns: Sequence[str], *, as_buildings: bool
) -> None:
    """The words that a scenario may use, then each scenario file, then each table or layer."""
    json_lines.emit("choices", **choices())
    if not paths:
        terminal.say(f"The structures are {', '.join(choices()['structures'])}.")
    scenarios = [path for path in paths if path.suffix.lower() == ".toml"]
    with leaving_faults_to_check():
        for path in scenarios:
            scenario = opened_scenario(path)
            json_lines.emit("scenario", **scenario)
            terminal.say(f"{path.name}: a file of settings, with {', '.join(scenario['settings'])}")
        others = [path for path in paths if path not in scenarios]
        for find in found_in(others, layer, as_buildings=as_buildings):
            _show_find(find, proposal(find, columns))


def emit_finds(finds: Sequence[Find]) -> None:
    for find in finds:
        json_lines.emit("found", **about(find))


def _show_find(find: Find, proposed: Mapping[str, Any]) -> None:
    json_lines.emit("found", **about(find), **proposed)
    terminal.say(f"\n{find.name}: {find.role}. {find.fault}".rstrip(), "bold")
    for section, keys in proposed.get("settings", {}).items():
        for key, value in keys.items():
            terminal.say(f"[{section}] {key} = {json.dumps(value, ensure_ascii=False)}")
    if structures := proposed.get("structures"):
        rows = [
            (*each["cells"], each["guess"] or "?", f"{each['buildings']:,.0f}")
            for each in structures["values"]
        ]
        terminal.show_table((*structures["columns"], "Guess", "Buildings"), rows, numbers=1)
