/* What holds for every value that a profile may have, and for every value of each counter. */
#include "proof.h"

#define ACCEPTS_ONLY(field, top, allowed)                                      \
    do {                                                                       \
        const long kept = field;                                               \
        EACH(value, 0, top) {                                                  \
            field = value;                                                     \
            PROVE("only values in range are accepted", accepted() == (allowed)); \
        }                                                                      \
        field = kept;                                                          \
    } while (0)
#define WITHIN(least, most) (value >= (least) && value <= (most))

static myo_fns_record *const fns = &profile.fns;

static void ranges(void)
{
    ACCEPTS_ONLY(fns->pulse_hz, 255, WITHIN(10, 50));
    ACCEPTS_ONLY(fns->duty_percent, 255, WITHIN(1, 75));
    ACCEPTS_ONLY(fns->on_time_s, 65535, WITHIN(5, 300));
    ACCEPTS_ONLY(fns->ramp_ms, 65535, WITHIN(200, 3000));
    ACCEPTS_ONLY(fns->step_ramp_ms, 65535, WITHIN(200, 3000));
    ACCEPTS_ONLY(fns->step_ms, 65535, WITHIN(300, 3000));
    ACCEPTS_ONLY(caution.unclear_ms, 65535, WITHIN(500, 10000));
    ACCEPTS_ONLY(header.rate_hz, 20000, value >= 200);
    uint16_t *widths[] = {fns->stand_us, fns->right_us, fns->left_us};
    EACH(i, 0, 11)
        ACCEPTS_ONLY(widths[i / 4][i % 4], 65535, !value || WITHIN(20, 400));
}

static void periods(void)
{
    myo_pulses pulses;
    EACH(rate_hz, 200, 20000) EACH(pulse_hz, 10, 50) EACH(blank_ms, 2, 25) {
        myo_pulses_start(&pulses, &(myo_fns_record){.pulse_hz = pulse_hz, .blank_ms = blank_ms}, rate_hz);
        PROVE("no period is too short", pulses.period * pulse_hz >= rate_hz && pulses.period <= 2000);
        PROVE("a pulse is over before the next", pulses.lead && pulses.lead < pulses.period && pulses.blank < pulses.period);
    }
    EACH(period, 1, 2000) EACH(left, 0, period) EACH(on, 0, 1) {
        pulses = (myo_pulses){.period = period, .until_request = left};
        bool pulse = myo_pulses_request(&pulses, on);
        PROVE("pulses are a period apart", pulse == (on && left <= 1) &&
              pulses.until_request == (pulse ? period : left - (left > 0)));
    }
}

static void ramps(void)
{
    EACH(us, 20, 400) EACH(ms, 200, 3000) EACH(place, 0, 11) {
        myo_fns_record settings = {.ramp_ms = ms, .step_ramp_ms = 3200 - ms};
        uint16_t *widths[] = {settings.stand_us, settings.right_us, settings.left_us};
        widths[place / 4][place % 4] = us;
        myo_fns limb;
        myo_fns_start(&limb, &settings);
        PROVE("no ramp is quicker than its profile", limb.ramp * ms <= us * 1280 && limb.step_ramp * (3200 - ms) <= us * 1280);
        PROVE("every ramp moves", limb.ramp && limb.step_ramp);
        PROVE("lowering fits its time", limb.ramp * limb.lowering_ticks >= us * 128 && limb.lowering_ticks <= 340);
    }
}

static void doses(void)
{
    myo_dose dose = {0};
    EACH(on_time_s, 5, 300) EACH(duty, 1, 75) {
        myo_dose_configure(&dose, &(myo_fns_record){.on_time_s = on_time_s, .duty_percent = duty});
        PROVE("the budget is the on-time", dose.budget == on_time_s * 100 * 256);
        PROVE("rest earns no more than the duty allows", dose.recovery * (100 - duty) <= 256 * duty);
    }
    EACH(longest, 0, 1) EACH(most_duty, 0, 1) {
        myo_dose_configure(&dose, &(myo_fns_record){.on_time_s = longest ? 300 : 5, .duty_percent = most_duty ? 75 : 1});
        EACH(spent, 0, 301 * 100 * 256) EACH(on, 0, 1) {
            dose.spent = spent;
            PROVE("a cap is seen", !myo_dose_reached_in(&dose, on ? 342 : 0) == (spent + on * 342 * 256 < dose.budget));
            myo_dose_tick(&dose, on);
            long expected = on ? spent + 256 : spent - dose.recovery;
            PROVE("each tick spends or earns", dose.spent == (expected < 0 ? 0 : expected));
        }
    }
}

static void doubts(void)
{
    static myo_control control;
    EACH(ms, 500, 10000) {
        caution.unclear_ms = ms;
        myo_control_use(&control, &model);
        const long most = control.most_unclear;
        PROVE("doubt lasts no longer than its profile", most && most * 5 <= ms);
        if (ms % 5)
            continue;
        EACH(stance, MYO_STANCE_RISING, MYO_STANCE_LOWERING) EACH(unclear, 0, most) EACH(understood, 0, 1) {
            control.limb.fns.stance = stance;
            control.unclear = unclear;
            bool too_long = myo_unclear_too_long(&control, understood);
            long expected = understood ? unclear - (unclear > 0) : unclear + 2 < most ? unclear + 2 : most;
            PROVE("doubt mounts to its limit", control.unclear == expected && too_long == (expected == most));
        }
    }
}

int main(void)
{
    ranges();
    periods();
    ramps();
    doses();
    doubts();
    puts("all values");
}
