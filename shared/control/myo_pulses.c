#include "myo_pulses.h"

static uint16_t myo_ms_to_samples(uint8_t ms, uint16_t rate_hz)
{
    return (uint16_t)(((uint32_t)ms * rate_hz + 999) / 1000);
}

void myo_pulses_start(myo_pulses *pulses, const myo_fns_record *settings, uint16_t rate_hz)
{
    myo_clear(pulses, sizeof *pulses);
    /* Rounding the period up keeps the rate at or under the profile's. */
    pulses->period = (uint16_t)(rate_hz + settings->pulse_hz - 1) / settings->pulse_hz;
    pulses->blank = myo_ms_to_samples(settings->blank_ms, rate_hz);
    pulses->lead = (uint8_t)myo_ms_to_samples(MYO_PULSE_LEAD_MS, rate_hz);
    if (pulses->blank >= pulses->period)
        pulses->blank = (uint16_t)(pulses->period - 1);
}

bool myo_pulses_request(myo_pulses *pulses, bool stimulating)
{
    if (pulses->until_request)
        pulses->until_request--;
    if (pulses->until_request || !stimulating)
        return false;
    pulses->until_request = pulses->period;
    pulses->until_pulse = pulses->lead;
    return true;
}
