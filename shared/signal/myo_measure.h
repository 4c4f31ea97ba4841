/* Turns a full window's accumulators into the feature vector.
 * A window has at most 8192 samples, so its sums stay under 2^28 and its mean square under 2^26. */
#ifndef MYO_MEASURE_H
#define MYO_MEASURE_H

#include "myo_window.h"

/* Where samples were blanked, means are over those left, and counts are scaled up to `length`. */
void myo_measure(myo_window *window, const myo_feature_plan *plan, uint16_t length,
                 int16_t *features);

#endif
