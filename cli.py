"""The antsynth command. Each subcommand imports its library function when it runs, so that --help is quick."""

import sys
from collections.abc import Callable
from pathlib import Path
from typing import Any

import click

from antenna_problems.errors import InputError
from antenna_problems.study.terminal import encodable, progress_bar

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
    if not float(text).is_integer():
        raise ValueError(f"{text!r} is not a whole number.")
    return int(float(text))


SEED = click.option("--seed", type=int, default=1, show_default=True, help="Seed of the random numbers.")
EVALS = click.option("--evals", type=count, metavar="N", help="Evaluations in a run. [default: the paper's]")
FORCE = click.option("--force", is_flag=True, help="Replace an earlier, different result.")
STRICT = click.option("--strict", is_flag=True, help="Exit with 3 if the specification is not met.")
SET = click.option(
    "--set", "settings", multiple=True, metavar="KEY=VALUE", help="Set a parameter; `list NAME` shows them."
)
FOLDER = click.Path(path_type=Path, readable=False)


@click.group(cls=Commands, context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 100})
@click.version_option(package_name="pymoo-antenna", prog_name="antsynth")
def main() -> None:
    """Antenna-array pattern synthesis with pymoo. Try: antsynth run boeringer-amplitude"""


@main.command()
@click.argument("problem", metavar="CASE|DESIGN.toml")
@click.option("-a", "--algorithm", default="auto", show_default=True, help="A name, or module:Class.")
@SEED
@EVALS
@click.option("--time", "seconds", type=float, metavar="S", help="Seconds; alone, evaluations are unlimited.")
@SET
@click.option("--out", type=FOLDER, default="out", show_default=True, metavar="DIR", help="For the files.")
@STRICT
@FORCE
def run(problem: str, algorithm: str, settings: tuple[str, ...], strict: bool, **options: Any) -> None:
    """Synthesise one design. Ctrl-C keeps the best so far."""
    from antenna_problems.study import run
    from antenna_problems.study.overrides import parse_settings

    with progress_bar(algorithm) as progress:
        done = run(problem, algorithm, settings=parse_settings(settings), progress=progress, **options)
    say(done.summary())
    if done.result["interrupted"]:
        sys.exit(INTERRUPTED)
    if strict and not done.result["meets_spec"]:
        sys.exit(NOT_MET)


if __name__ == "__main__":
    main()
