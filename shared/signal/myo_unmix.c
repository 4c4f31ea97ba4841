#include "myo_unmix.h"

bool myo_unmix_valid(const int16_t *matrix, uint8_t channels)
{
    for (uint8_t row = 0; row < channels; row++) {
        int32_t sum = 0;
        for (uint8_t column = 0; column < channels; column++, matrix++)
            sum += *matrix < 0 ? -(int32_t)*matrix : *matrix;
        if (sum > MYO_UNMIX_ROW_SUM_MAX)
            return false;
    }
    return true;
}

void myo_unmix(const int16_t *matrix, int16_t *samples, uint8_t channels)
{
    int16_t mixed[MYO_MAX_CHANNELS];
    for (uint8_t channel = 0; channel < channels; channel++)
        mixed[channel] = samples[channel];
    for (uint8_t row = 0; row < channels; row++) {
        int32_t sum = 1 << (MYO_UNMIX_FRACTION_BITS - 1);
        for (uint8_t column = 0; column < channels; column++)
            sum = myo_mac_16x16(sum, *matrix++, mixed[column]);
        samples[row] = myo_clamp_sample(myo_saturate(sum >> MYO_UNMIX_FRACTION_BITS));
    }
}
