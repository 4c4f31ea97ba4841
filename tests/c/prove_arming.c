/* Every state of the interlock, under every input, trip and change of model. */
#include "proof.h"

typedef struct {
    myo_interlock interlock;
    /* The observer's own account. */
    bool on, was_off;
    uint8_t steady_ticks;
} state;

#include "search.h"

static void sample(state now, uint8_t switches, bool tick, uint8_t hazard, bool busy)
{
    const myo_interlock before = now.interlock;
    myo_interlock_step(&now.interlock, switches, tick, hazard, 0, busy);
    const bool armed = now.interlock.armed, on = switches & MYO_SWITCH_ARM;
    now.steady_ticks = on != now.on ? 0 : now.steady_ticks + (tick && now.steady_ticks < 4);
    now.on = on;

    PROVE("stop disarms", !armed || (switches & MYO_SWITCH_RUN));
    PROVE("a hazard disarms", !armed || !hazard);
    PROVE("a busy board is not armed", !armed || !busy);
    PROVE("a faulted board is not armed", !armed || !now.interlock.fault);
    PROVE("off disarms", !armed || on || now.steady_ticks < 2);
    PROVE("only the switch arms", !armed || before.armed || (now.was_off && on && now.steady_ticks == 4));
    PROVE("a fault stays until arming", armed || !before.fault || now.interlock.fault);

    /* A refused attempt uses up the turn of the switch too. */
    now.was_off = !busy && (now.steady_ticks == 4 ? !on : now.was_off);
    reach(&now);
}

static void interrupt(state now, const myo_control *control)
{
    PROVE("a trip or a new model disarms", !control->interlock.armed);
    now.interlock = control->interlock;
    now.was_off = false;
    reach(&now);
}

static void expand(const state *now)
{
    EACH(switches, 0, 15) EACH(tick, 0, 1) EACH(hazard, 0, 255) EACH(busy, 0, 1)
        sample(*now, switches, tick, hazard, busy);
    EACH(fault, 1, 255) {
        myo_control control = {.interlock = now->interlock};
        myo_control_trip(&control, fault);
        interrupt(*now, &control);
    }
    EACH(some, 0, 1) {
        myo_control control = {.interlock = now->interlock};
        myo_control_use(&control, some ? &model : NULL);
        interrupt(*now, &control);
    }
}

int main(void)
{
    static const state reset;
    search(&reset, expand);
    bool armed = false;
    EACH(i, 0, found_count - 1)
        armed |= found[i].interlock.armed;
    PROVE("arming is possible", armed);
}
