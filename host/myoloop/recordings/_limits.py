"""Sizes beyond any real recording, refused before memory is spent on them."""

from pathlib import Path

from myoloop._errors import InputError

MAX_FILE_BYTES = 4 << 30
MAX_VALUES = 1_000_000_000
MAX_CHANNELS = 2048
MAX_RATE_HZ = 1_000_000
MAX_FILES = 20_000


def check_file_size(path: Path) -> None:
    check_bytes(size := path.stat().st_size, path)
    if not size:
        raise InputError(f"{path} is empty")


def check_bytes(size: int, source: object) -> None:
    if size > MAX_FILE_BYTES:
        raise InputError(
            f"{source} is {size / (1 << 30):.1f} GiB, over the limit of "
            f"{MAX_FILE_BYTES >> 30} GiB: split it"
        )


def check_values(values: float, source: object) -> None:
    if values > MAX_VALUES:
        raise InputError(
            f"{source} claims {values:,.0f} values, over the limit of {MAX_VALUES:,}: "
            "it is damaged, or must be split"
        )


def check_channels(channels: int, source: object) -> None:
    if channels > MAX_CHANNELS:
        raise InputError(
            f"{source} claims {channels:,} channels, over the limit of {MAX_CHANNELS}: "
            "it is damaged, or needs a row for each sample and a column for each channel"
        )
