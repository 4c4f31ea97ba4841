from pathlib import Path

import click

from myoloop.cli._options import json_option
from myoloop.cli._output import print_json
from myoloop.cli._overwriting import OUTPUT, overwrite_asked, overwrite_option
from myoloop.cli._progress import progress_bar


@click.command("dataset")
@click.argument("name")
@click.option(
    "--person",
    "people",
    multiple=True,
    metavar="N",
    help="Only this person, counting from 1. May be repeated. [default: everyone]",
)
@click.option("-o", "--out", "folder", type=OUTPUT, default="data", help="Write in this folder.")
@click.option("--mirror", metavar="URL", help="A server that has the files, in place of GitHub.")
@overwrite_option
@json_option
def command(
    name: str, people: tuple[str, ...], folder: Path, mirror: str | None, as_json: bool
) -> None:
    """Download public recordings of real people.

    NAME is forearm6 (11 gestures on six channels), shift8 (an armband that was moved) or daily8
    (short gestures and everyday activity). If it is interrupted, run it again.

    \b
    Example:
      myoloop dataset forearm6 --person 1 -o data
    """
    from myoloop.datasets import download_dataset

    numbers = [person.removeprefix("s") for person in people]
    if not all(map(str.isdecimal, numbers)):
        raise click.UsageError("--person takes one number, such as 1 or s01: repeat it for more")
    with progress_bar(f"Fetching {name}") as progress:
        downloaded = download_dataset(
            name,
            folder,
            people=list(map(int, numbers)),
            mirror=mirror,
            overwrite=overwrite_asked(),
            progress=progress,
        )
    if as_json:
        print_json({"files": list(map(str, downloaded.files)), "credit": downloaded.credit})
    else:
        click.echo("".join(f"Wrote {file}\n" for file in downloaded.files) + downloaded.credit)
