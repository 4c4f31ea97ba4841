"""Rebuilds the firmware that the package carries. Run it after any change to its C."""

from build_esp32_module import explaining, rebuild_prebuilt

from myoloop.device.boards.mega._image import PREBUILT, STAMP, sources_digest, write_mega_hex


def rebuild_mega() -> None:
    write_mega_hex(PREBUILT)
    STAMP.write_text(sources_digest() + "\n")
    print(f"{PREBUILT.name}: {PREBUILT.stat().st_size} bytes")


if __name__ == "__main__":
    with explaining() as scratch:
        rebuild_mega()
        rebuild_prebuilt(scratch)
