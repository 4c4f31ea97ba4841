#include "myo_crc.h"

/* Written in bytes, which the AVR does quickly without a table. */
MYO_NOINLINE uint16_t myo_crc(uint16_t crc, const void *data, uint16_t bytes)
{
    const uint8_t *next = (const uint8_t *)data;
    uint8_t high = (uint8_t)(crc >> 8), low = (uint8_t)crc;
    for (; bytes; bytes--) {
        uint8_t x = high ^ *next++;
        x ^= x >> 4;
        high = low ^ (uint8_t)(x << 4) ^ (uint8_t)(x >> 3);
        low = x ^ (uint8_t)(x << 5);
    }
    return (uint16_t)((uint16_t)high << 8 | low);
}
