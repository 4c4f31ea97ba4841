/* When to pulse the gates, and which samples to blank.
 *
 * The core asks for each pulse separately and ahead of time, and the board fires it with that
 * later sample. So a core that hangs asks for no more, pulses do not jitter with the work done
 * in between, and the blanked samples are the same on every board. */
#ifndef MYO_PULSES_H
#define MYO_PULSES_H

#include "myo_profile.h"

#define MYO_PULSE_LEAD_MS 8

typedef struct {
    uint16_t period, blank; /* in samples, like the rest */
    uint8_t lead;
    uint8_t until_pulse;
    uint16_t until_request, blank_left;
} myo_pulses;

void myo_pulses_start(myo_pulses *pulses, const myo_fns_record *settings, uint16_t rate_hz);

MYO_INLINE bool myo_pulses_fire_now(const myo_pulses *pulses) { return pulses->until_pulse == 1; }

/* Call first for each sample. Returns whether a pulse disturbs it. */
MYO_INLINE bool myo_pulses_blanked(myo_pulses *pulses)
{
    if (pulses->until_pulse && !--pulses->until_pulse)
        pulses->blank_left = pulses->blank;
    if (!pulses->blank_left)
        return false;
    pulses->blank_left--;
    return true;
}

/* Call last for each sample. Returns whether to pulse with the sample `lead` after this one. */
bool myo_pulses_request(myo_pulses *pulses, bool stimulating);

#endif
