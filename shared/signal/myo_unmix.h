/* Multiplies the channels by a square Q12 matrix, row by row, to undo cross-talk.
 * Each row's magnitudes add up to at most 2^17, so the sum stays under 2^30. Output saturates. */
#ifndef MYO_UNMIX_H
#define MYO_UNMIX_H

#include "../base/myo_math.h"

#define MYO_UNMIX_FRACTION_BITS 12
#define MYO_UNMIX_ROW_SUM_MAX 131072

bool myo_unmix_valid(const int16_t *matrix, uint8_t channels);
void myo_unmix(const int16_t *matrix, int16_t *samples, uint8_t channels);

#endif
