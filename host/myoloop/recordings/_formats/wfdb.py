"""PhysioNet's WFDB records: a .hea header beside the samples."""

from pathlib import Path

from myoloop._errors import InputError
from myoloop.recordings._formats.libraries import optional_library
from myoloop.recordings._limits import check_channels, check_file_size, check_values
from myoloop.recordings._options import ReadOptions
from myoloop.recordings._table import Column, Table


def read_table(path: Path, options: ReadOptions) -> Table:
    wfdb = optional_library("wfdb", path)
    name = str(path.absolute().with_suffix(""))
    try:
        header = wfdb.rdheader(name)
        check_channels(header.n_sig, path)
        check_values(header.n_sig * (header.sig_len or 0), path)
        for file_name in set(getattr(header, "file_name", None) or ()):
            check_file_size(path.with_name(file_name))
        record = wfdb.rdrecord(name, smooth_frames=False)
        columns = [
            Column(label or "", unit or "", values, rate_hz=float(record.fs * per_frame))
            for label, unit, values, per_frame in zip(
                record.sig_name,
                record.units,
                record.e_p_signal,
                record.samps_per_frame,
                strict=True,
            )
        ]
    except (InputError, OSError):
        raise
    except Exception as error:  # wfdb raises plain Exception for some faults
        raise InputError(
            f"{path} is not a whole WFDB record: check that its header fits its samples ({error})"
        ) from None
    for column in columns:
        column.guess_role()
    return Table(str(path), columns)
