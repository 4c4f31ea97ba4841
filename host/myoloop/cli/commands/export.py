from pathlib import Path

import click

from myoloop.cli._options import json_option, model_argument, output_option
from myoloop.cli._output import print_json
from myoloop.cli._overwriting import (
    an_export,
    protect,
)


@click.command("export")
@model_argument
@output_option(an_export, "A .h or .py file. [default: both, beside the model]", required=False)
@json_option
def command(model_file: Path, output: Path | None, as_json: bool) -> None:
    """Write a model as a C header or a MicroPython module.

    \b
    Example:
      myoloop export hand.myo -o hand.h
    """
    from myoloop.training import board_fit, export, load_model

    model = load_model(model_file)
    suffixes = (".h", ".py") if board_fit(model).fits else (".h",)
    files = [output] if output else [model_file.with_suffix(suffix) for suffix in suffixes]
    for file in files:
        protect(file, an_export)
    for file in files:
        export(model, file)
    if as_json:
        print_json({"files": [str(file) for file in files]})
    else:
        click.echo(f"Wrote {' and '.join(map(str, files))}")
