"""The authors' own files: fetched once, checked, and kept in the cache."""

import hashlib
import io
import os
from contextlib import suppress
from typing import NamedTuple

import numpy as np
import requests
from urllib3.util import Retry

from myoloop._arrays import Floats
from myoloop._errors import InputError
from myoloop._files import cache_folder, replacing

GITHUB = "https://raw.githubusercontent.com"

_TIMEOUT_S = 30
_RETRY = Retry(total=3, backoff_factor=0.5, status_forcelist=(429, 500, 502, 503, 504))
_MOST_BYTES = 1 << 25
_FEWEST_ROWS = 30
_GO_ON = "run the command again, and it goes on from there"


class Repository(NamedTuple):
    name: str
    commit: str
    columns: int
    """Of every table that is taken from it."""
    channels: tuple[int, ...]
    """The columns that are kept."""


class Original(NamedTuple):
    repository: Repository
    path: str


def open_session() -> requests.Session:
    session = requests.Session()
    for scheme in ("http://", "https://"):
        session.mount(scheme, requests.adapters.HTTPAdapter(max_retries=_RETRY))
    return session


def fetch(original: Original, session: requests.Session, server: str) -> Floats:
    """Its samples. Only a whole, sound file enters the cache."""
    repository = original.repository
    root = f"{server.rstrip('/')}/{repository.name}/{repository.commit}"
    # By server, so that a wrong mirror's files do not outlive it. Short, for Windows' paths.
    folder = hashlib.sha256(os.fsencode(root)).hexdigest()[:12]
    cached = cache_folder() / "datasets" / folder / original.path
    with suppress(FileNotFoundError, ValueError):
        return _samples(cached.read_bytes(), repository)
    url = f"{root}/{original.path}"
    try:
        content = _get(url, session)
        samples = _samples(content, repository)
    except requests.HTTPError as error:
        raise InputError(
            f"{error}: check any --mirror, or try later. The authors may have withdrawn the file"
        ) from None
    except requests.RequestException as error:
        raise InputError(
            f"cannot download {url} ({type(error).__name__}): check the connection and any "
            f"--mirror, then {_GO_ON}"
        ) from None
    except ValueError:
        raise InputError(
            f"{url} is not the table of EMG that its authors published: if this network has a "
            f"sign-in page, sign in, then {_GO_ON}"
        ) from None
    cached.parent.mkdir(parents=True, exist_ok=True)
    with replacing(cached) as draft:
        draft.write_bytes(content)
    return samples


def _get(url: str, session: requests.Session) -> bytes:
    content = bytearray()
    with session.get(url, timeout=_TIMEOUT_S, stream=True) as response:
        response.raise_for_status()
        for piece in response.iter_content(1 << 16):
            content += piece
            if len(content) > _MOST_BYTES:
                raise ValueError
    return bytes(content)


def _samples(content: bytes, repository: Repository) -> Floats:
    if content.strip().count(b"\n") < _FEWEST_ROWS:
        raise ValueError
    table = np.loadtxt(io.BytesIO(content), delimiter=",", ndmin=2, comments=None)
    if table.shape[1] != repository.columns:
        raise ValueError
    samples = table[:, repository.channels]
    if not (np.abs(samples) <= 1 << 15).all():
        raise ValueError
    return samples
