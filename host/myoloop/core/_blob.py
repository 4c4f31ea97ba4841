"""The model blob that boards run: putting it together, and taking it apart."""

from dataclasses import dataclass, replace
from typing import Any

from myoloop._errors import InputError
from myoloop.core import _native
from myoloop.core._definitions import MYO, choice_name, choices, pack, record_size, unpack

_PROBLEMS = {
    "not_a_model": "it is not a myoloop model",
    "newer_version": "it is of a newer format: update myoloop and flash the board again",
    "corrupt": "it is cut short or damaged: train it again",
    "too_large": "it is too large: use fewer channels, features or classes",
    "bad_rate": "its sampling rate is out of range",
    "bad_channels": "it has more channels than can be sampled",
    "bad_window": "its window or hop is out of range",
    "bad_section": "it has a part that this version does not know",
    "bad_filter": "its filters are not valid",
    "bad_features": "it asks for features that this version does not have",
    "bad_classifier": "its classifier is not valid",
    "bad_profile": "its output profile does not suit it, or passes a hard limit",
}


def describe_problem(code: int) -> str:
    """Why a core refused a blob."""
    return _PROBLEMS.get(choice_name("BLOB", code), f"reason {code}")


def parse(blob: bytes) -> _native.Chain:
    chain = _native.Chain(blob)
    if chain.problem:
        raise InputError(f"the model cannot be used, because {describe_problem(chain.problem)}")
    return chain


@dataclass(frozen=True)
class Blob:
    """A header's fields and the sections, each a name such as ``"layer"`` with its bytes."""

    header: dict[str, Any]
    sections: tuple[tuple[str, bytes], ...]

    @classmethod
    def from_bytes(cls, data: bytes) -> "Blob":
        at, sections = record_size("model"), []
        while at + record_size("section") <= len(data):
            section = unpack("section", data, at)
            at += record_size("section")
            sections.append(
                (choice_name("SECTION", section["kind"]), data[at : at + section["bytes"]])
            )
            at += section["bytes"] + -section["bytes"] % 4
        return cls(unpack("model", data), tuple(sections))

    def to_bytes(self) -> bytes:
        kinds = choices("SECTION")
        if sum(len(data) for _, data in self.sections) > MYO["MAX_MODEL_BYTES"]:
            raise InputError(f"the model cannot be built, because {_PROBLEMS['too_large']}")
        body = b"".join(
            pack("section", kind=kinds[name], bytes=len(data)) + data + bytes(-len(data) % 4)
            for name, data in sorted(self.sections, key=lambda section: kinds[section[0]])
        )
        stamp = {
            "magic": MYO["MODEL_MAGIC"],
            "version": self.version,
            "bytes": record_size("model") + len(body) + 2,
        }
        content = pack("model", **{**self.header, **stamp}) + body
        return content + _native.crc(content).to_bytes(2, "little")

    @property
    def version(self) -> int:
        """The oldest that has its sections, so that older firmware takes all that it can."""
        return 2 if self.section("hum") else 1

    def without(self, *names: str) -> "Blob":
        return replace(self, sections=tuple(part for part in self.sections if part[0] not in names))

    def every(self, name: str) -> tuple[bytes, ...]:
        return tuple(data for kind, data in self.sections if kind == name)

    def section(self, name: str) -> bytes:
        return next((data for kind, data in self.sections if kind == name), b"")

    def with_sections(self, *sections: tuple[str, bytes]) -> "Blob":
        """These sections, in place of any of the same names."""
        kept = self.without(*(name for name, _ in sections)).sections
        return replace(self, sections=(*kept, *sections))

    def with_classes(self, names: tuple[str, ...]) -> "Blob":
        text = b"".join(name.encode() + b"\0" for name in names)
        named = self.with_sections(("names", text))
        return replace(named, header={**self.header, "classes": len(names)})

    @property
    def layers(self) -> list[dict[str, Any]]:
        """The header of each of the classifier's layers, in order."""
        return [unpack("layer", data) for data in self.every("layer")]

    @property
    def classes(self) -> tuple[str, ...]:
        return tuple(
            name.decode(errors="replace") for name in self.section("names").split(b"\0")[:-1]
        )
