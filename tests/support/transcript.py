"""Plays a host's frames to a board, as tests/fixtures records them."""

from myoloop.core._native import FrameDecoder
from myoloop.device.link._link import MESSAGES


def exchange(simulator, sent, wait_s):
    simulator.write(bytes.fromhex(sent))
    simulator.run(wait_s)
    return simulator.read(0).hex()


def frames_but_greetings(received):
    """A greeting carries the firmware's version, so it may differ."""
    frames = FrameDecoder().feed(bytes.fromhex(received))
    return [frame for frame in frames if frame[0] != MESSAGES["greeting"]]
