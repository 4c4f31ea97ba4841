"""The CSV that myoloop writes: plain columns, and metadata in the first cell of the last."""

import csv
from pathlib import Path

import numpy as np
import pandas as pd

from myoloop._files import spreadsheet_text
from myoloop.recordings import _metadata
from myoloop.recordings._recording import Recording
from myoloop.recordings._roles import Role
from myoloop.recordings._runs import mask_of
from myoloop.recordings._table import Column, Table
from myoloop.recordings._text.layout import Layout

_METADATA_HEADING = "myoloop"
_BLOCK_VALUES = 1 << 19


def write_csv(recording: Recording, path: Path) -> None:
    emg, labels = recording.emg, recording.labels
    fields = _metadata.fields_of(recording) | {"dtype": emg.dtype.name}
    headings = ["time", *map(spreadsheet_text, recording.channels)]
    headings += ["label"] * (labels is not None) + ["gap"] * bool(recording.gaps)
    names = np.array([*map(spreadsheet_text, recording.classes), ""], object)
    lost = mask_of(recording.gaps, len(emg)).astype(np.uint8)
    step = _BLOCK_VALUES // emg.shape[1]
    with path.open("w", encoding="utf-8", newline="") as file:
        csv.writer(file, lineterminator="\n").writerow([*headings, _METADATA_HEADING])
        for start in range(0, len(emg), step):
            rows = slice(start, min(start + step, len(emg)))
            block = pd.DataFrame(emg[rows].astype(emg.dtype.newbyteorder("=")))
            block.insert(0, "time", (np.arange(rows.start, rows.stop) / recording.rate_hz).round(9))
            if labels is not None:
                block["label"] = names[labels[rows]]
            if recording.gaps:
                block["gap"] = lost[rows]
            block[_METADATA_HEADING] = ""
            if not start:
                block.loc[0, _METADATA_HEADING] = _metadata.encode(fields)
            block.to_csv(file, header=False, index=False, lineterminator="\n")


def adopt_own_header(table: Table, layout: Layout) -> bool:
    """False for another program's file, or one of ours whose columns were since changed."""
    headings = layout.cells(layout.preamble[-1]) if layout.preamble else []
    first_row = layout.cells(layout.lines[layout.start])
    if headings[-1:] != [_METADATA_HEADING] or not "".join(first_row[-1:]).startswith("{"):
        return False
    stored = _metadata.decode(first_row[-1], table.source)
    names = stored.get("channels", ())
    extras = {"label": Role.LABEL, "gap": Role.GAP}
    after = headings[1 + len(names) : -1]
    written = [spreadsheet_text(name).strip() for name in names]
    renamed = headings[1 : 1 + len(names)] != written or not set(after) <= set(extras)
    if renamed or max(len(layout.kinds), len(first_row)) > len(headings):
        table.warnings.append("its columns were changed after it was written: metadata is not used")
        return False
    table.columns = [
        Column("time", "s"),
        *(Column(name, role=Role.EMG) for name in names),
        *(Column(heading, role=extras[heading]) for heading in after),
        Column(_METADATA_HEADING, role=Role.METADATA),
    ]
    table.stored = stored
    table.stated_rates_hz = [stored["rate_hz"]] if "rate_hz" in stored else []
    table.class_names = {spreadsheet_text(name).strip(): name for name in stored.get("classes", ())}
    return True
