/* The one place that arms. Nothing but the arm switch, seen off and then on, can do it. */
#ifndef MYO_INTERLOCK_H
#define MYO_INTERLOCK_H

#include "../base/myo_fault.h"
#include "../base/myo_math.h"

/* Each is set while its contact is closed, so a broken wire disarms or stops. */
enum { MYO_SWITCH_ARM = 1, MYO_SWITCH_RUN = 2, MYO_SWITCH_RESTORE = 4, MYO_SWITCH_SIT = 8 };

#define MYO_SWITCH_SETTLE_TICKS 4
/* A knock that opens the arm switch for less than a tick must not drop someone who is standing. */
#define MYO_DISARM_TICKS 2

typedef struct {
    bool armed;
    uint8_t fault; /* latched until the next arming */
    uint8_t fault_channel;
    bool switch_on;
    bool seen_off;
    uint8_t settled_ticks;
} myo_interlock;

/* Disarms and latches the reason. The switch must then be cycled. */
void myo_interlock_trip(myo_interlock *interlock, uint8_t fault, uint8_t channel);

/* Call for each sample. `hazard` is any fault that holds now: it trips an armed board and
 * refuses arming. While `busy`, the switch counts for nothing and must be cycled afterwards. */
void myo_interlock_step(myo_interlock *interlock, uint8_t switches, bool tick, uint8_t hazard,
                        uint8_t channel, bool busy);

enum { MYO_SHOW_NOTHING, MYO_SHOW_TEACHING, MYO_SHOW_LOCKED, MYO_SHOW_TROUBLE };

/* The LED at a tick of its cycle, which it restarts. Armed, it is steady, or slowly on and off when
 * locked, or has short gaps for trouble with an electrode. Disarmed, it flickers while teaching,
 * blinks a fault's number, and otherwise gives a short flash every two seconds. */
bool myo_interlock_led(const myo_interlock *interlock, uint8_t show, uint16_t *cycle_ticks);

#endif
