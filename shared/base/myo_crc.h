/* CRC-16/CCITT-FALSE: polynomial 0x1021, start 0xFFFF, not reflected. */
#ifndef MYO_CRC_H
#define MYO_CRC_H

#include "myo_multiply.h"

#define MYO_CRC_START 0xFFFF

uint16_t myo_crc(uint16_t crc, const void *data, uint16_t bytes);

#endif
