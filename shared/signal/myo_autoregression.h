/* A channel's AR(3) signature: x[n] = a1 x[n-1] + a2 x[n-2] + a3 x[n-3] + noise, and x's variance.
 *
 * The autocorrelations come from the energies of x and of its first three differences. Lagged
 * products would need the same multiplies, but a window's edges swamp them on a smooth signal.
 * A square is under 2^30, and is summed as two 16-bit halves with the low one carried after each
 * block, so a hop of 255 samples fits 24 bits. The recursion is scaled to 21 bits, and reflection
 * coefficients saturate just inside one, so its values stay within 2^23. */
#ifndef MYO_AUTOREGRESSION_H
#define MYO_AUTOREGRESSION_H

#include "../base/myo_math.h"

#define MYO_AR_ORDER 3
#define MYO_AR_FEATURES 4 /* a1, a2, a3, then 128 log2(variance + 1) */
#define MYO_AR_SUMS 8     /* a high and a low half for each energy */
#define MYO_AR_FRACTION_BITS 9
#define MYO_AR_BLOCK 8

/* Adds up to MYO_AR_BLOCK samples to a hop's sums. `before` is MYO_AR_ORDER cells of memory. */
void myo_ar_add(myo_wide *sums, myo_wide *before, const int16_t *block, uint8_t length);

/* The signature of a window whose hops' sums lie `stride` cells apart. */
void myo_ar_signature(const myo_wide *sums, uint16_t stride, uint8_t hops, uint16_t samples,
                      int16_t *signature);

#endif
