"""The commands. Each imports what it needs, so that `--help` is instant."""

import atexit
import gc
import os
import sys
from collections.abc import Callable, Mapping
from pathlib import Path
from typing import Annotated, Any

import typer

import cityshake
from cityshake.base.journal import InputError
from cityshake.base.words import listed
from cityshake.cli import json_lines, terminal
from cityshake.cli.risk import show_risk

app = typer.Typer(
    add_completion=False,
    no_args_is_help=True,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
)

ScenarioFile = Annotated[Path, typer.Argument(help="The scenario file (TOML).")]
Out = Annotated[Path, typer.Option(help="The folder to write to.")]
Workers = Annotated[
    int | None, typer.Option(min=1, help="How many cores to sample on. All by default.")
]
Scheduler = Annotated[str | None, typer.Option(help="The address of a Dask scheduler to run on.")]
Formats = Annotated[
    str | None, typer.Option(help="Which of gpkg,map,report,csv,json to write. All by default.")
]
Observed = Annotated[
    str, typer.Option(help="A column of the buildings, or a file of grades, tags or counts.")
]
ObservedColumn = Annotated[str | None, typer.Option(help="That file's column of grades or tags.")]
ObservedId = Annotated[
    str | None, typer.Option("--id", help="That file's column of building ids or districts.")
]
Json = Annotated[
    bool, typer.Option("--json", help="Print JSON lines and nothing else, for a program to read.")
]
"""`main` acts on it, before the arguments are parsed, so that their faults are JSON too."""


def _show_version(asked: bool) -> None:
    if asked:
        typer.echo(f"cityshake {cityshake.__version__}")
        raise typer.Exit


@app.callback()
def _commands(
    version: Annotated[
        bool, typer.Option("--version", callback=_show_version, help="Show the version.")
    ] = False,
) -> None:
    """Earthquake damage scenarios for cities, block by block. Start with: cityshake demo"""


@app.command()
def run(
    scenario: ScenarioFile,
    out: Out = Path("results"),
    formats: Formats = None,
    workers: Workers = None,
    scheduler: Scheduler = None,
    as_json: Json = False,
) -> None:
    """Run a scenario and write its results."""
    _study(
        "run", scenario, out, formats, terminal.show_summary, workers=workers, scheduler=scheduler
    )


def _study(
    function: str,
    file: Path,
    out: Path,
    formats: str | None,
    show: Callable[[Mapping[str, Any]], None],
    **compute: int | str | None,
) -> None:
    """Call a public function that gives `Results`, then write and print them."""
    with terminal.progress() as step:
        from cityshake.outputs.folder import chosen_formats, left_over

        chosen = chosen_formats(formats)
        results = getattr(cityshake, function)(file, progress=step, **compute)
        written = results.write(out, chosen, progress=step)
    json_lines.emit("summary", summary=results.summary)
    show(results.summary)
    terminal.show_files(written, left_over(out, written))


@app.command()
def init(
    files: Annotated[list[Path], typer.Argument(help="Your files, or the folder they are in.")],
    out: Out = Path(),
    country: Annotated[
        str | None, typer.Option(help="The city's country: its ISO code, or its name in English.")
    ] = None,
    magnitude: Annotated[float | None, typer.Option(help="The earthquake's magnitude.")] = None,
    epicentre: Annotated[
        str | None, typer.Option(help="Its longitude and latitude, as 22.95,40.70.")
    ] = None,
    area: Annotated[
        str | None, typer.Option(help="Of OpenStreetMap data: a boundary's name, or a layer.")
    ] = None,
    as_json: Json = False,
) -> None:
    """Draft a scenario from your own files or from OpenStreetMap, with rules if it needs some."""
    with terminal.progress() as step:
        step("Looking at the files")
        from cityshake.cli.inspection import emit_finds
        from cityshake.drafting.draft import write_draft
        from cityshake.drafting.earthquake import Earthquake

        draft = write_draft(files, out, country, Earthquake.of(magnitude, epicentre), area)
    emit_finds(draft.finds)
    terminal.say(draft.findings())
    terminal.show_files(draft.written)
    terminal.say(f"\n{draft.next_steps()}")


@app.command()
def inspect(
    files: Annotated[
        list[Path] | None, typer.Argument(help="Your files, their folder, or a scenario file.")
    ] = None,
    layer: Annotated[str | None, typer.Option(help="Only the layer or sheet of this name.")] = None,
    buildings: Annotated[
        bool, typer.Option("--buildings", help="Take each layer for buildings.")
    ] = False,
    structure: Annotated[
        list[str] | None, typer.Option(help="A column of structures, in place of the guess.")
    ] = None,
    as_json: Json = False,
) -> None:
    """Show what init finds in files, and how it reads your words for structures. Writes nothing."""
    with terminal.progress() as step:
        step("Looking at the files")
        from cityshake.cli.inspection import show_inspection

    show_inspection(files or [], layer, structure or [], as_buildings=buildings)


@app.command()
def check(scenario: ScenarioFile, out: Out = Path("results"), as_json: Json = False) -> None:
    """List and map every problem in a scenario's files. Nothing is computed."""
    with terminal.progress() as step:
        findings = cityshake.check(scenario, progress=step)
        layer = findings.write(out)
    terminal.show_rules(findings.rules)
    terminal.show_remarks(findings.notes, [warning.message for warning in findings.warnings])
    if layer:
        json_lines.emit_files([layer])
        terminal.say(f"\nThe features concerned are in {layer}. Open it in QGIS.\n")
    if findings.problems:
        raise InputError(*findings.problems)
    terminal.say(f"Nothing stops {scenario} from running.")


@app.command()
def compare(
    a: Annotated[Path, typer.Argument(help="A folder of results.")],
    b: Annotated[Path, typer.Argument(help="The folder of results to compare with it.")],
    out: Out = Path("comparison"),
    as_json: Json = False,
) -> None:
    """Map and tabulate what changes from results A to results B."""
    with terminal.progress() as step:
        step("Comparing")
        comparison = cityshake.compare(a, b)
        written = comparison.write(out)
    json_lines.emit("summary", summary=comparison.summary)
    terminal.show_comparison(comparison.summary, comparison.table)
    terminal.show_files(written)


@app.command()
def derive(
    file: Annotated[
        Path, typer.Argument(help="The file (TOML) that names the method and its inputs.")
    ],
    out: Out = Path("derived"),
    as_json: Json = False,
) -> None:
    """Derive fragility curves of your own. A scenario takes the curves.csv that it writes."""
    with terminal.progress() as step:
        step("Deriving the curves")
        derivation = cityshake.derive(file)
        step("Drawing the fit")
        written = derivation.write(out)
    json_lines.emit("summary", summary=derivation.summary)
    terminal.say(f"Derived: {listed(derivation.curves['typology'], limit=12)}", "bold")
    terminal.show_remarks(derivation.summary["notes"], derivation.summary["warnings"])
    terminal.show_files(written)


@app.command()
def validate(
    scenario: ScenarioFile,
    observed: Observed,
    column: ObservedColumn = None,
    id_column: ObservedId = None,
    out: Out = Path("validation"),
    workers: Workers = None,
    as_json: Json = False,
) -> None:
    """Compare a scenario with the damage that was observed."""
    with terminal.progress() as step:
        from cityshake.cli.validation import observed_damage, show_validation

        damage = observed_damage(observed, column, id_column)
        validation = cityshake.validate(scenario, damage, workers=workers, progress=step)
        written = validation.write(out)
    json_lines.emit("summary", summary=validation.summary)
    show_validation(validation.summary)
    terminal.show_files(written)


@app.command()
def calibrate(
    scenario: ScenarioFile,
    observed: Observed,
    column: ObservedColumn = None,
    id_column: ObservedId = None,
    folds: Annotated[int, typer.Option(min=2, help="Groups of districts to leave out.")] = 10,
    seed: Annotated[int, typer.Option(min=0, help="Deals the districts into the folds.")] = 0,
    out: Out = Path("calibration"),
    workers: Workers = None,
    as_json: Json = False,
) -> None:
    """Fit the macroseismic typologies to observed damage. The fit is tested by district."""
    with terminal.progress() as step:
        from cityshake.cli.validation import observed_damage, show_calibration

        damage = observed_damage(observed, column, id_column)
        calibration = cityshake.calibrate(
            scenario, damage, folds=folds, seed=seed, workers=workers, progress=step
        )
        written = calibration.write(out)
    json_lines.emit("summary", summary=calibration.summary)
    show_calibration(calibration.summary)
    terminal.show_files(written)


@app.command()
def risk(
    file: Annotated[Path, typer.Argument(help="The risk file (TOML).")],
    out: Out = Path("results"),
    formats: Formats = None,
    workers: Workers = None,
    scheduler: Scheduler = None,
    as_json: Json = False,
) -> None:
    """Find annual loss and design levels, over all earthquakes."""
    _study("assess_risk", file, out, formats, show_risk, workers=workers, scheduler=scheduler)


@app.command()
def demo(
    folder: Annotated[Path, typer.Argument(help="The folder to write to.")] = Path("demo"),
    as_json: Json = False,
) -> None:
    """Write an invented town's files and run its scenario."""
    with terminal.progress() as step:
        step("Building the town")
        from cityshake.sample.demo import RESULTS, write_demo

        scenario = write_demo(folder)
    terminal.say(f"The invented town is in {folder}. Running {scenario}")
    run(scenario, folder / RESULTS)
    terminal.say("\nOpen map.html in a browser, or results.qgz in QGIS.")


@app.command()
def typologies(
    name: Annotated[
        str | None, typer.Argument(help="A typology to describe, a catalogue to list, or: classes")
    ] = None,
    plot: Annotated[
        Path | None,
        typer.Option(help="A PNG, SVG or PDF file for its curves. It is replaced."),
    ] = None,
    curves: Annotated[
        list[Path] | None, typer.Option(help="A curves file of your own to include.")
    ] = None,
    as_json: Json = False,
) -> None:
    """List the typologies, or describe and plot one."""
    from cityshake.cli.typologies import show_typologies

    show_typologies(name, plot, curves or [])


def main() -> None:
    """Exit with 0, or with 2 and a message if the input is bad."""
    for stream in (sys.stdout, sys.stderr):
        if hasattr(stream, "reconfigure"):
            stream.reconfigure(errors="backslashreplace")
    # Idle threads of OpenBLAS would otherwise spin, on cores that our own threads need.
    os.environ.setdefault("OPENBLAS_THREAD_TIMEOUT", "4")
    # A run makes many objects and few cycles: by default Python looks for them too often.
    gc.set_threshold(1_000_000)
    atexit.register(gc.freeze)  # or it would search them all again, only to exit
    if "--json" in sys.argv[1:] and "--help" not in sys.argv[1:]:
        sys.exit(json_lines.reporting(lambda: _call(standalone_mode=False)))
    sys.exit(_call())


def _call(**options: bool) -> int:
    try:
        with terminal.closing_warnings():
            return app(prog_name="cityshake", **options) or 0
    except InputError as error:
        terminal.show_error(error)
        return 2
