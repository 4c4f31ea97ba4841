/* The code under proof. The claims write their limits out, and do not take them from it. */
#ifndef PROOF_H
#define PROOF_H

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "base/myo_math.c"
#include "classifier/myo_intent.c"
#include "control/myo_control.c"
#include "control/myo_dose.c"
#include "control/myo_fns.c"
#include "control/myo_hand.c"
#include "control/myo_interlock.c"
#include "control/myo_profile.c"
#include "control/myo_pulses.c"

#define PROVE(claim, condition) ((condition) ? (void)0 : (printf("refuted: %s\n", claim), exit(1)))
#define EACH(name, first, last) for (long name = (first); name <= (last); name++)

/* A model's stimulation part, with one class for each move, numbered as the move is. */
static struct {
    myo_profile_record head;
    myo_fns_record fns;
    uint8_t moves[5];
} profile = {
    {MYO_PROFILE_FNS, 0, 1, 0},
    {.pulse_hz = 50, .blank_ms = 2, .duty_percent = 75, .on_time_s = 5, .ramp_ms = 200,
     .step_ramp_ms = 200, .step_ms = 300, .stand_us = {400}},
    {MYO_MOVE_NO_CHANGE, MYO_MOVE_STAND, MYO_MOVE_RIGHT, MYO_MOVE_LEFT, MYO_MOVE_SIT},
};
static myo_model_record header = {.rate_hz = 1000};
static myo_caution_record caution = {.clarity = 1, .faint_clarity = 1, .pace_step = 1, .unclear_ms = 500};
static myo_model model = {.header = &header, .profile = &profile.head, .caution = &caution};

static inline bool accepted(void)
{
    const uint16_t bytes = sizeof profile.head + sizeof profile.fns + sizeof profile.moves;
    return myo_profile_valid(&profile.head, bytes, sizeof profile.moves, 1, header.rate_hz) &&
           myo_caution_valid(&caution, &profile.head);
}

#endif
