from pathlib import Path

import click

from myoloop.cli._options import json_option
from myoloop.cli._output import print_json, progress
from myoloop.cli._overwriting import (
    OUTPUT,
    a_model,
    a_picture,
    overwrite_option,
    protect,
)


@click.command("demo")
@click.option(
    "-o", "--out", "folder", type=OUTPUT, default="demo-output", help="The folder to write in."
)
@overwrite_option
@json_option
def command(folder: Path, as_json: bool) -> None:
    """Record, train, deploy and run, with no hardware.

    The board is simulated and its wearer is synthetic.

    \b
    Example:
      myoloop demo --out demo-output
    """
    from myoloop.demo import MODEL_NAME, PICTURE_NAME, run_demo

    protect(folder / MODEL_NAME, a_model)
    protect(folder / PICTURE_NAME, a_picture)
    demo = run_demo(folder, progress)
    accuracy = demo.fresh_gestures.accuracy
    if as_json:
        files = {"model": str(demo.model_file), "picture": str(demo.picture)}
        print_json({"synthetic": True, "accuracy": accuracy, **files})
    else:
        click.echo(f"Accuracy on new synthetic gestures: {accuracy:.1%}")
        click.echo(f"Wrote {demo.model_file} and {demo.picture}")
