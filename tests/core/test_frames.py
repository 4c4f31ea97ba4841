import binascii

from hypothesis import given, strategies as st

from myoloop import __version__
from myoloop.core._definitions import MYO, record_size
from myoloop.core._native import FrameDecoder, crc, encode_frame, fields

frames = st.tuples(st.integers(0, 255), st.integers(0, 255), st.binary(max_size=72))


@given(st.binary(max_size=300))
def test_the_crc_is_ccitt_false(data):
    assert crc(data) == binascii.crc_hqx(data, 0xFFFF)


@given(frames)
def test_a_frame_is_cobs_of_type_number_payload_and_crc(frame):
    body = bytes(frame[:2]) + frame[2]
    body += binascii.crc_hqx(body, 0xFFFF).to_bytes(2, "little")
    runs = (bytes([len(run) + 1]) + run for run in body.split(b"\0"))
    assert encode_frame(*frame) == b"".join(runs) + b"\0"


@given(st.binary(max_size=400), st.lists(frames, min_size=1, max_size=4))
def test_frames_after_any_noise_arrive_whole(noise, sent):
    decoder = FrameDecoder()
    decoder.feed(noise + b"\0")
    data = b"".join(encode_frame(*frame) for frame in sent)
    assert [frame for byte in data for frame in decoder.feed(bytes([byte]))] == sent


@given(frames, st.integers(0, 1000), st.integers(0, 7))
def test_a_flipped_bit_is_counted_and_not_delivered(frame, place, bit):
    data, decoder = bytearray(encode_frame(*frame)), FrameDecoder()
    data[place % (len(data) - 1)] ^= 1 << bit
    assert decoder.feed(bytes(data)) == []
    assert decoder.damaged


def test_no_record_has_hidden_padding():
    sizes = {record: total for record, *_, total in fields()}
    assert len(sizes) > 10
    assert sizes == {record: record_size(record) for record in sizes}


def test_the_firmware_and_the_package_have_one_version():
    assert ".".join(str(MYO[f"VERSION_{p}"]) for p in ("MAJOR", "MINOR", "PATCH")) == __version__
