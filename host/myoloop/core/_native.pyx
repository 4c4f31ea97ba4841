# cython: boundscheck=False, wraparound=False, cdivision=True
"""The C core's one extension module. Each included file binds one part of it."""

cimport cython
from libc.stdint cimport int8_t, int16_t, int32_t, int64_t, uint8_t, uint16_t, uint32_t
from libc.string cimport memcpy

from myoloop.core._c_core cimport *

import numpy as np


def constants():
    cdef const myo_constant *entry = myo_constants
    found = {}
    while entry.name:
        found[entry.name.decode()] = entry.value
        entry += 1
    return found


def fields():
    cdef const myo_field *entry = myo_fields
    found = []
    while entry.name:
        names = entry.record.decode(), entry.name.decode(), entry.type.decode()
        found.append((*names, entry.offset, entry.size, entry.total))
        entry += 1
    return found


def crc(bytes data not None):
    if len(data) > 0xFFFF:
        raise ValueError("the core's CRC takes at most 65535 bytes")
    return myo_crc(MYO_CRC_START, <const char *>data, len(data))


def group_size(uint8_t kind, uint8_t channels):
    cdef myo_group_record group
    group.kind = kind
    return myo_group_size(&group, channels)


include "_native_recogniser.pxi"
include "_native_frames.pxi"
include "_native_device.pxi"
