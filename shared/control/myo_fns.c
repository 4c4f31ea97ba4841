#include "myo_fns.h"

#define MYO_WIDTH_FRACTION_BITS 7

static uint16_t myo_ms_to_ticks(uint16_t ms)
{
    const uint16_t tick_ms = 1000 / MYO_TICK_HZ;
    return (uint16_t)(ms + tick_ms - 1) / tick_ms;
}

static uint16_t myo_widest(const uint16_t *widths_us, uint16_t widest)
{
    for (uint8_t gate = 0; gate < MYO_GATES; gate++)
        if (widths_us[gate] > widest)
            widest = widths_us[gate];
    return widest;
}

void myo_fns_start(myo_fns *fns, const myo_fns_record *settings)
{
    myo_clear(fns, sizeof *fns);
    uint16_t widest = myo_widest(settings->stand_us, MYO_PULSE_MIN_US);
    widest = myo_widest(settings->left_us, myo_widest(settings->right_us, widest));
    widest = (uint16_t)(widest << MYO_WIDTH_FRACTION_BITS);
    fns->ramp = widest / myo_ms_to_ticks(settings->ramp_ms);
    fns->step_ramp = widest / myo_ms_to_ticks(settings->step_ramp_ms);
    fns->lowering_ticks = (uint16_t)(widest / fns->ramp + 1);
}

static void myo_fns_obey(myo_fns *fns, const myo_fns_record *settings, uint8_t move)
{
    if (move != fns->spent_move && move != MYO_UNKNOWN_MOVE)
        fns->spent_move = MYO_MOVE_NO_CHANGE;
    bool down = fns->stance == MYO_STANCE_SITTING || fns->stance == MYO_STANCE_LOWERING;
    if (move == MYO_MOVE_SIT && !down) {
        fns->stance = MYO_STANCE_LOWERING;
    } else if (move == MYO_MOVE_STAND && down) {
        fns->stance = MYO_STANCE_RISING;
    } else if ((move == MYO_MOVE_RIGHT || move == MYO_MOVE_LEFT) &&
               fns->stance == MYO_STANCE_STANDING && move != fns->spent_move) {
        fns->stance = move == MYO_MOVE_RIGHT ? MYO_STANCE_RIGHT_STEP : MYO_STANCE_LEFT_STEP;
        fns->step_ticks_left = myo_ms_to_ticks(settings->step_ms);
        fns->spent_move = move;
    }
}

/* Returns whether every gate has reached its width. NULL means all off. */
static bool myo_fns_ramp(myo_fns *fns, const uint16_t *widths_us, uint16_t ramp)
{
    bool arrived = true;
    for (uint8_t gate = 0; gate < MYO_GATES; gate++) {
        uint16_t target = widths_us ? (uint16_t)(widths_us[gate] << MYO_WIDTH_FRACTION_BITS) : 0;
        fns->width[gate] = myo_approach(fns->width[gate], target, ramp);
        arrived = arrived && fns->width[gate] == target;
    }
    return arrived;
}

void myo_fns_tick(myo_fns *fns, const myo_fns_record *settings, uint8_t move, uint16_t *gate_us)
{
    myo_fns_obey(fns, settings, move);
    uint8_t stance = fns->stance;
    if (stance == MYO_STANCE_RISING || stance == MYO_STANCE_ENDING_STEP) {
        uint16_t ramp = stance == MYO_STANCE_RISING ? fns->ramp : fns->step_ramp;
        if (myo_fns_ramp(fns, settings->stand_us, ramp))
            fns->stance = MYO_STANCE_STANDING;
    } else if (stance == MYO_STANCE_RIGHT_STEP || stance == MYO_STANCE_LEFT_STEP) {
        myo_fns_ramp(fns, stance == MYO_STANCE_RIGHT_STEP ? settings->right_us : settings->left_us,
                     fns->step_ramp);
        if (!--fns->step_ticks_left)
            fns->stance = MYO_STANCE_ENDING_STEP;
    } else if (stance == MYO_STANCE_LOWERING && myo_fns_ramp(fns, NULL, fns->ramp)) {
        fns->stance = MYO_STANCE_SITTING;
    }
    for (uint8_t gate = 0; gate < MYO_GATES; gate++) {
        uint16_t width_us = (fns->width[gate] >> MYO_WIDTH_FRACTION_BITS) & 0xFFFEu;
        gate_us[gate] = width_us < MYO_PULSE_MIN_US ? 0 : width_us;
    }
}
