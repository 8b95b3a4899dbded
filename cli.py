"""The antsynth command. Each subcommand imports its library function late, so that --help is quick."""

import contextlib
import functools
import sys
from collections.abc import Callable
from pathlib import Path
from typing import Any

import click

from antenna_problems.errors import InputError
from antenna_problems.formats.export import FORMATS
from antenna_problems.study.terminal import counting_bar, encodable, progress_bar, table

BAD_INPUT, NOT_MET, INTERRUPTED = 2, 3, 130

Decorator = Callable[[Any], Any]


def say(text: str, err: bool = False) -> None:
    stream = sys.stderr if err else sys.stdout
    click.echo(encodable(text, getattr(stream, "encoding", None)), err=err)


class Commands(click.Group):
    def invoke(self, ctx: click.Context) -> Any:
        try:
            return super().invoke(ctx)
        except InputError as error:
            say(f"Error: {error}", err=True)
            ctx.exit(BAD_INPUT)
        except MemoryError:
            say("Error: out of memory. Reduce the size of the array or of the population.", err=True)
            ctx.exit(BAD_INPUT)
        except KeyboardInterrupt:
            say("Interrupted.", err=True)
            ctx.exit(INTERRUPTED)


def count(text: str) -> int:
    """A whole number, also as 1e5 or 100_000."""
    with contextlib.suppress(ValueError):
        if float(text).is_integer():
            return int(float(text))
    raise ValueError(f"{text!r} is not a whole number, such as 50000 or 5e4.")


def key_values(ctx: click.Context, parameter: click.Parameter, texts: tuple[str, ...]) -> dict[str, Any]:
    if not texts:
        return {}
    from antenna_problems.study.overrides import parse_settings

    return parse_settings(texts)


SEED = click.option("--seed", type=int, default=1, show_default=True, help="Seed of the random numbers.")
EVALS = click.option("--evals", type=count, metavar="N", help="Evaluations in a run. [default: the paper's]")
FORCE = click.option("--force", is_flag=True, help="Replace an earlier, different result.")
STRICT = click.option("--strict", is_flag=True, help="Exit with 3 if the specification is not met.")
SET = click.option(
    "--set",
    "settings",
    multiple=True,
    callback=key_values,
    metavar="KEY=VALUE",
    help="Set a parameter; `list NAME` shows them.",
)
PATH = click.Path(path_type=Path, readable=False)


@click.group(cls=Commands, context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 100})
@click.version_option(package_name="pymoo-antenna", prog_name="antsynth")
def main() -> None:
    """Antenna-array pattern synthesis with pymoo. Try: antsynth run boeringer-amplitude"""


@main.command("list")
@click.argument("name", required=False)
def list_names(name: str | None) -> None:
    """Show the cases and algorithms, or the parameters of one."""
    from antenna_problems.study.listing import catalogue, describe

    say(catalogue() if name is None else describe(name))


@main.command()
@click.argument("problem", metavar="CASE|DESIGN.toml")
@click.option("-a", "--algorithm", default="auto", show_default=True, help="A name, or module:Class.")
@SEED
@EVALS
@click.option("--time", "seconds", type=float, metavar="S", help="Seconds; alone, evaluations are unlimited.")
@SET
@click.option("--out", type=PATH, default="out", show_default=True, metavar="DIR", help="For the files.")
@STRICT
@FORCE
def run(problem: str, algorithm: str, strict: bool, **given: Any) -> None:
    """Synthesise one design. Ctrl-C keeps the best so far."""
    from antenna_problems.study import run

    with progress_bar(algorithm) as progress:
        done = run(problem, algorithm, progress=progress, **given)
    say(done.summary())
    if done.result["interrupted"]:
        sys.exit(INTERRUPTED)
    if strict and not done.result["meets_spec"]:
        sys.exit(NOT_MET)


def options(*decorators: Decorator) -> Decorator:
    return lambda command: functools.reduce(lambda each, add: add(each), reversed(decorators), command)


def figure_path(text: str) -> Path:
    from antenna_problems.plots.style import figure_format

    figure_format(text)
    return Path(text)


def channels(text: str) -> list[int]:
    """Whole numbers with commas between, such as 2,1,4,3."""
    return [int(part) for part in text.strip("[]").replace(",", " ").split()]


WEIGHTS = click.argument("weights", type=PATH, metavar="WEIGHTS.csv")
FREQUENCY = click.option("--frequency", metavar="F", help='Such as "9.5 GHz"; for lengths with a unit.')
AXIS = click.option("--axis", type=click.Choice(["x", "y", "z"]), help="The dipoles' axis.")
WIRE = options(
    click.option("--length", type=float, help="Wire dipoles' length in wavelengths. [default: 0.47]"),
    click.option("--radius", type=float, help="Wire dipoles' radius in wavelengths. [default: 0.001]"),
    click.option("--load-ohms", type=float, help="Their sources' series resistance. [default: 0]"),
)
READING = options(
    WEIGHTS,
    click.option("--cut", type=click.Choice(["theta", "azimuth", "hemisphere"]), help="Where to measure."),
    click.option("--against", metavar="CASE|DESIGN.toml", help="Judge by its mask, element and band."),
    SET,
    FREQUENCY,
    click.option("--unit", help="Of the positions, if the file names none. [default: wavelengths]"),
    click.option("--element", multiple=True, metavar="isotropic|cos|dipole|FILE", help="Or a FILE for each."),
    click.option("--exponent", type=float, help="For cos: the field is cos(theta)^exponent. [default: 1]"),
    AXIS,
    click.option("--polarisation", metavar="NAME", help="For a FILE: theta, phi, x, y, rhcp, lhcp, co, ..."),
    click.option("--phase-reference", type=click.Choice(["element", "origin"]), help="Of embedded patterns."),
)
REPORTING = options(
    click.option("--json", "as_json", is_flag=True, help="Print JSON instead of the summary."),
    click.option("--plot", type=figure_path, metavar="FILE", help="Write a figure: .png, .pdf or .svg."),
    FORCE,
)


def report(result: Any, as_json: bool, plot: Path | None, force: bool) -> None:
    from antenna_problems.study.run_folder import json_text

    say(json_text(result.record()).rstrip() if as_json else result.summary())
    if plot:
        from antenna_problems.plots.style import save_figure

        save_figure(result.figure(), plot, force)


@main.command()
@READING
@click.option("--coupling", is_flag=True, help="Show wire dipoles ideal and coupled. Needs the nec extra.")
@WIRE
@STRICT
@REPORTING
def evaluate(
    weights: Path, coupling: bool, strict: bool, as_json: bool, plot: Path | None, force: bool, **given: Any
) -> None:
    """Measure the array in a weights file."""
    from antenna_problems.study.evaluate import evaluate

    names = ["length", "radius", "load_ohms"] + ["axis"] * coupling
    wire = {name: value for name in names if (value := given.pop(name)) is not None}
    if wire and not coupling:
        raise InputError("--length, --radius and --load-ohms go with --coupling. Add that, or drop them.")
    if strict and not given["against"]:
        raise InputError("--strict needs a specification. Name one with --against.")
    result = evaluate(weights, coupling=wire if coupling else None, **given)
    report(result, as_json, plot, force)
    if strict and not result.meets_spec:
        sys.exit(NOT_MET)


@main.command()
@click.option("--amplitude-db", type=float, default=0.0, help="Amplitude error, dB rms.")
@click.option("--phase-deg", type=float, default=0.0, help="Phase error, degrees rms.")
@click.option("--position", type=float, default=0.0, help="Error along each axis, wavelengths rms.")
@click.option("--failure", type=float, default=0.0, help="Probability that an element is dead.")
@click.option("--builds", type=count, default=500, show_default=True, metavar="N", help="Random builds.")
@click.option("--max-sll", "max_sll_db", type=float, metavar="DB", help="Sidelobe level a build must keep.")
@SEED
@READING
@REPORTING
def tolerance(weights: Path, as_json: bool, plot: Path | None, force: bool, **given: Any) -> None:
    """See what random errors and failures do to a design."""
    from antenna_problems.study.tolerance import tolerance

    with progress_bar("builds") as progress:
        result = tolerance(weights, progress=progress, **given)
    report(result, as_json, plot, force)


@main.command(
    epilog="\b\nFormats:\n" + "\n".join(table([(each.name, each.summary) for each in FORMATS.values()]))
)
@WEIGHTS
@click.option("--format", required=True, metavar="NAME", help="One of the formats below.")
@click.option("--out", type=PATH, metavar="FILE", help="[default: beside the weights, named after both]")
@FREQUENCY
@click.option("--weights-unit", help="Of the weights file's positions, if it names none.")
@click.option("--unit", help="hfss-array: the model's unit of length, such as mm.")
@click.option("--source-name", help="hfss-sources: the sources' name. [default: Port{n}:1]")
@click.option("--first-index", type=int, help="Number of the first channel or port, usually 0 or 1.")
@click.option("--channel-map", type=channels, metavar="N,N,...", help="Channel or port of each element.")
@click.option("--phase-bits", type=int, help="states: the phase shifter's bits.")
@click.option("--phase-lag", is_flag=True, default=None, help="states: a higher state delays the signal.")
@click.option("--attenuator-step-db", type=float, help="states: the attenuator's step.")
@click.option("--attenuator-states", type=int, help="states: the attenuator's number of states.")
@AXIS
@WIRE
@FORCE
def export(weights: Path, **given: Any) -> None:
    """Write weights for a solver or a beamformer."""
    from antenna_problems.study.export import export_file

    say(export_file(weights, **given))


STUDY = options(
    click.option("--jobs", type=int, metavar="N", help="Local processes. [default: one for each core]"),
    click.option("--scheduler", metavar="ADDRESS", help="Run on this Dask cluster. Needs the dask extra."),
    click.option(
        "--out", type=PATH, required=True, metavar="DIR", help="For the files; a study resumes there."
    ),
    FORCE,
)


@main.command()
@click.argument("problems", nargs=-1, required=True, metavar="CASE|DESIGN.toml...")
@click.option(
    "-a", "--algorithm", "algorithms", multiple=True, required=True, help="A name, or module:Class."
)
@click.option(
    "--runs", type=int, default=25, show_default=True, help="Seeds for each, counted up from --seed."
)
@EVALS
@SEED
@SET
@STUDY
def compare(
    problems: tuple[str, ...], algorithms: tuple[str, ...], settings: dict[str, Any], **given: Any
) -> None:
    """Compare algorithms over many seeds, with equal budgets."""
    from antenna_problems.study import compare
    from antenna_problems.study.overrides import configured

    with counting_bar("runs") as progress:
        result = compare(*configured(settings, problems, algorithms), progress=progress, **given)
    say(f"{result.summary()}\nWrote the tables and report.html in {given['out']}")


@main.command()
@click.argument("problem", metavar="CASE|DESIGN.toml")
@click.option("-a", "--algorithm", "algorithms", multiple=True, help="[default: nsga2, the paper's and auto]")
@click.option("--against", metavar="COST", help="The second objective, where a problem offers several.")
@click.option("--span", type=float, nargs=2, metavar="LOW HIGH", help="The range of that cost.")
@click.option("--points", type=int, default=10, show_default=True, help="Costs that a sweep visits.")
@click.option("--evals", type=count, metavar="N", help="In all, for each algorithm. [default: 10000 a point]")
@SEED
@SET
@STUDY
def pareto(problem: str, algorithms: tuple[str, ...], settings: dict[str, Any], **given: Any) -> None:
    """Trade sidelobe level against beamwidth or another cost."""
    from antenna_problems.study import pareto
    from antenna_problems.study.overrides import configured

    (posed,), entrants = configured(settings, [problem], algorithms)
    with counting_bar("runs") as progress:
        result = pareto(posed, entrants or None, progress=progress, **given)
    say(f"{result.summary()}\nWrote the fronts and report.html in {given['out']}")


@main.command()
@click.argument("paper", metavar="nrabc|ampso|de-abc|icso|fpso|all")
@click.option("--quick", is_flag=True, help="Fewer and shorter runs, for a first look.")
@click.option("--functions/--no-functions", default=True, help="Go on to the papers' test functions.")
@STUDY
def reproduce(paper: str, **given: Any) -> None:
    """Repeat a paper's experiments, and judge its claims."""
    from antenna_problems.study import reproduce

    with counting_bar("runs") as progress:
        result = reproduce(paper, progress=progress, **given)
    say(result.summary())


if __name__ == "__main__":
    main()
