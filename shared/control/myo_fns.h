/* Standing and stepping by stimulation: the state machine, and ramps of pulse width.
 * The external stimulator sets the current; a gate's level is the width of its pulses. */
#ifndef MYO_FNS_H
#define MYO_FNS_H

#include "myo_profile.h"

enum {
    MYO_STANCE_SITTING = 0,
    MYO_STANCE_RISING = 1,
    MYO_STANCE_STANDING = 2,
    MYO_STANCE_RIGHT_STEP = 3,
    MYO_STANCE_LEFT_STEP = 4,
    MYO_STANCE_ENDING_STEP = 5,
    MYO_STANCE_LOWERING = 6
};

/* Changes nothing, and unlike "no change" does not show that a held gesture has ended. */
#define MYO_UNKNOWN_MOVE 255

typedef struct {
    uint8_t stance;
    uint8_t spent_move; /* a held gesture makes one step, not a run of them */
    uint16_t step_ticks_left;
    uint16_t ramp, step_ramp;  /* change in width a tick, Q7 microseconds */
    uint16_t lowering_ticks;   /* the longest that sitting down can take */
    uint16_t width[MYO_GATES]; /* Q7 microseconds */
} myo_fns;

/* Sitting, with every gate off. */
void myo_fns_start(myo_fns *fns, const myo_fns_record *settings);

/* One tick under a MYO_MOVE_*. Writes each gate's pulse width: zero, or even and within limits. */
void myo_fns_tick(myo_fns *fns, const myo_fns_record *settings, uint8_t move, uint16_t *gate_us);

#endif
