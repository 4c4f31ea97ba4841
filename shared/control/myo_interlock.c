#include "myo_interlock.h"

void myo_interlock_trip(myo_interlock *interlock, uint8_t fault, uint8_t channel)
{
    interlock->armed = false;
    interlock->seen_off = false;
    interlock->fault = fault;
    interlock->fault_channel = channel;
}

void myo_interlock_step(myo_interlock *interlock, uint8_t switches, bool tick, uint8_t hazard,
                        uint8_t channel, bool busy)
{
    bool switch_on = switches & MYO_SWITCH_ARM;
    if (switch_on != interlock->switch_on) {
        interlock->switch_on = switch_on;
        interlock->settled_ticks = 0;
    } else if (tick && interlock->settled_ticks < MYO_SWITCH_SETTLE_TICKS) {
        interlock->settled_ticks++;
    }
    bool settled = interlock->settled_ticks == MYO_SWITCH_SETTLE_TICKS;
    if (!(switches & MYO_SWITCH_RUN)) {
        hazard = MYO_FAULT_STOP_INPUT;
        channel = 0;
    }

    if (interlock->armed) {
        if (hazard)
            myo_interlock_trip(interlock, hazard, channel);
        else if (busy || (!switch_on && interlock->settled_ticks >= MYO_DISARM_TICKS))
            interlock->armed = false;
    } else if (busy) {
        interlock->seen_off = false;
    } else if (settled && !switch_on) {
        interlock->seen_off = true;
    } else if (settled && interlock->seen_off) {
        myo_interlock_trip(interlock, hazard, hazard ? channel : 0);
        interlock->armed = hazard == MYO_FAULT_NONE;
    }
}

bool myo_interlock_led(const myo_interlock *interlock, uint8_t show, uint16_t *cycle_ticks)
{
    const uint8_t blink_ticks = 32, pause_ticks = 192, flash_ticks = 5;
    uint16_t blinking_ticks = (uint16_t)(interlock->fault * blink_ticks);
    if (++*cycle_ticks >= blinking_ticks + pause_ticks)
        *cycle_ticks = 0;
    if (interlock->armed && show == MYO_SHOW_LOCKED)
        return *cycle_ticks < pause_ticks / 2;
    if (interlock->armed)
        return show != MYO_SHOW_TROUBLE || *cycle_ticks % blink_ticks >= flash_ticks;
    if (show == MYO_SHOW_TEACHING)
        return *cycle_ticks & 4;
    if (interlock->fault)
        return *cycle_ticks < blinking_ticks && *cycle_ticks % blink_ticks < blink_ticks / 2;
    return *cycle_ticks < flash_ticks;
}
