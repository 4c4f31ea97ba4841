#include "myo_artefact.h"

#define MYO_GROWTH_BITS 12
#define MYO_MOST_GAIN 32768u
#define MYO_LEAST_GAIN 3072u

void myo_artefact_start(myo_artefact *artefact, int16_t *shape, uint16_t cells)
{
    myo_clear(artefact, sizeof *artefact);
    artefact->shape = shape;
    artefact->cells = artefact->next = cells;
}

/* Q12, and under four. */
static uint16_t myo_ratio(uint16_t a, uint16_t b)
{
    return a / 4 >= b ? (4 << MYO_GROWTH_BITS) - 1 : (uint16_t)(((uint32_t)a << MYO_GROWTH_BITS) / b);
}

void myo_artefact_pulse(myo_artefact *artefact, uint16_t width)
{
    uint16_t error = (uint16_t)(4 * (artefact->left_over / (artefact->cells | 1u)) + 4);
    uint32_t gain = MYO_MOST_GAIN;
    artefact->growth = 0;
    if (artefact->width) {
        /* The shape's variance falls by its gain, and grows with it. That over the variance of what
         * is left is the next gain, and a change in the latter is the wearer's doing. */
        artefact->growth = myo_ratio(width, artefact->width);
        uint16_t change = artefact->error ? myo_ratio(artefact->error, error) : 1 << MYO_GROWTH_BITS;
        gain = artefact->gain - (uint32_t)myo_mul_q16((myo_wide)artefact->gain, artefact->gain);
        uint32_t factor = (uint32_t)change * artefact->growth >> (2 * MYO_GROWTH_BITS - 6);
        gain = (gain * factor >> 6) * factor >> 6;
    }
    artefact->gain = (uint16_t)(gain > MYO_MOST_GAIN ? MYO_MOST_GAIN : gain < MYO_LEAST_GAIN ? MYO_LEAST_GAIN : gain);
    artefact->error = artefact->width ? error : 0;
    artefact->width = width;
    artefact->left_over = artefact->next = 0;
}

MYO_NOINLINE void myo_artefact_step(myo_artefact *artefact, int16_t *filtered, uint8_t channels)
{
    int16_t *shape = artefact->shape + artefact->next;
    artefact->next += channels;
    for (; filtered && channels; channels--, shape++, filtered++) {
        int16_t expected = *shape;
        if (artefact->growth != 1 << MYO_GROWTH_BITS)
            expected = myo_clamp_sample(myo_saturate(
                myo_mac_16x16(1 << (MYO_GROWTH_BITS - 1), expected, (int16_t)artefact->growth) >> MYO_GROWTH_BITS));
        int16_t left = myo_clamp_sample((int16_t)(myo_clamp_sample(*filtered) - expected));
        myo_wide step = myo_mul_q16(2 * (myo_wide)left, artefact->gain);
        *shape = myo_clamp_sample((int16_t)(expected + (int16_t)((step + 1) >> 1)));
        *filtered = left;
        artefact->left_over += myo_abs(left);
    }
}
