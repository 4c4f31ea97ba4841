"""Public recordings of real people, fetched from where their authors published them."""

from myoloop.datasets._download import Downloaded, download_dataset

__all__ = ["Downloaded", "download_dataset"]
