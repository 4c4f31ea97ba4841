/* Every state of the stimulation control for one profile, under every input.
 *
 * Four things are inputs here, chosen afresh at each sample: whether the interlock is armed, the
 * dose spent, the time not understood, and the time to the next pulse. That allows every real run,
 * and more. prove_arming.c and prove_numbers.c cover how those four really move. */
#include "proof.h"

typedef struct {
    myo_control control;
    /* The observer's own account. */
    bool barred;  /* by the sit input, until seated and seen to do something other than stand */
    bool doomed;  /* by a cap or by not being understood, until disarmed */
    uint8_t step; /* the last one, while its gesture may still be held */
} state;

#include "search.h"

enum { DOSE_LEFT, DOSE_LOW, DOSE_GONE };
enum { NO_LABEL = 5 };

typedef struct {
    bool armed, tick, sit, held, understood, unclear, due;
    uint8_t label, dose;
} input;

static myo_control fresh;
static unsigned widest_us, fastest_ramp;

static bool stepping(uint8_t stance) { return stance == MYO_STANCE_RIGHT_STEP || stance == MYO_STANCE_LEFT_STEP; }
static bool down(uint8_t stance) { return stance == MYO_STANCE_SITTING || stance == MYO_STANCE_LOWERING; }

static bool any_gate(const myo_control *control)
{
    const uint16_t *us = control->outputs.gate_us;
    return us[0] | us[1] | us[2] | us[3];
}

/* Drops what the next sample chooses afresh, and what no guard goes by. */
static void keep(state *now)
{
    myo_control *control = &now->control;
    if (!control->interlock.armed) {
        PROVE("no gate is on while disarmed", !any_gate(control));
        PROVE("disarming leaves the wearer seated", control->limb.fns.stance == MYO_STANCE_SITTING);
        now->barred = now->doomed = false;
        now->step = 0;
    }
    control->interlock = fresh.interlock;
    control->dose = fresh.dose;
    control->pulses = fresh.pulses;
    control->actions = control->unclear = 0;
    if (control->lowering_for.fault)
        control->lowering_for.fault = MYO_FAULT_DUTY;
    if (!stepping(control->limb.fns.stance))
        control->limb.fns.step_ticks_left = 0;
    reach(now);
}

static void check_widths(const myo_control *before, const myo_control *after, bool may_cut)
{
    EACH(gate, 0, MYO_GATES - 1) {
        int us = after->outputs.gate_us[gate];
        int width = after->limb.fns.width[gate], rise = width - before->limb.fns.width[gate];
        PROVE("no pulse is too wide or too narrow", !us || (us >= 20 && us <= (int)widest_us));
        PROVE("a gate follows its ramp", us == (width < 20 * 128 ? 0 : width / 256 * 2));
        PROVE("no ramp is too steep", rise <= (int)fastest_ramp);
        /* What is under 20 us is off already. */
        PROVE("nobody is cut off", may_cut || -rise <= (int)fastest_ramp + (width ? 0 : 20 * 128));
    }
}

static void check_moves(state *now, const myo_control *before, input in)
{
    const myo_fns *was = &before->limb.fns, *fns = &now->control.limb.fns;
    const uint8_t asked = in.tick && in.held && before->driving ? in.label : NO_LABEL;
    if (stepping(fns->stance) && fns->stance != was->stance) {
        PROVE("no step unless standing", was->stance == MYO_STANCE_STANDING);
        PROVE("no step unless asked", asked == (fns->stance == MYO_STANCE_LEFT_STEP ? MYO_MOVE_LEFT : MYO_MOVE_RIGHT));
        PROVE("a held gesture takes one step", asked != now->step);
        now->step = asked;
    } else if (in.tick && (in.sit || (in.label != NO_LABEL && in.label != now->step))) {
        now->step = 0;
    }
    if (down(was->stance) && !down(fns->stance))
        PROVE("no stand unless asked", asked == MYO_MOVE_STAND);
    if (fns->stance == MYO_STANCE_STANDING)
        EACH(gate, 0, MYO_GATES - 1)
            PROVE("standing is at full width", fns->width[gate] == profile.fns.stand_us[gate] * 128);
}

static void check_sitting(state *now, const myo_control *before, input in)
{
    const myo_fns *was = &before->limb.fns, *fns = &now->control.limb.fns;
    const bool seated = was->stance == MYO_STANCE_SITTING;
    const uint8_t label = before->driving ? in.label : NO_LABEL;
    now->barred = in.sit || (now->barred && !(seated && label != NO_LABEL && label != MYO_MOVE_STAND));
    const bool low = !seated && in.dose != DOSE_LEFT;
    const bool lost = model.caution && in.unclear && !in.understood && !down(was->stance);
    PROVE("a low dose lowers", in.dose == DOSE_LEFT || down(fns->stance));
    PROVE("not being understood lowers", !lost || down(fns->stance));
    PROVE("the sit input lowers", !now->barred || down(fns->stance));
    PROVE("the sit gesture lowers", label != MYO_MOVE_SIT || down(fns->stance));
    PROVE("a forced lowering goes on", !now->doomed || down(fns->stance));
    now->doomed |= low || lost;
    if (now->doomed && !any_gate(&now->control))
        PROVE("a forced lowering ends in a fault", !now->control.interlock.armed && now->control.interlock.fault);
    if (!down(fns->stance))
        return;
    bool off = true;
    EACH(gate, 0, MYO_GATES - 1) {
        PROVE("lowering makes headway", !fns->width[gate] || fns->width[gate] + fns->ramp <= was->width[gate]);
        off &= !fns->width[gate];
    }
    PROVE("lowering ends in sitting", off == (fns->stance == MYO_STANCE_SITTING));
}

static void sample(const state *from, input in)
{
    static myo_intent intent;
    static const myo_trouble none;
    const myo_control *before = &from->control;
    state now;
    memcpy(&now, from, sizeof now);
    myo_control *control = &now.control;

    /* The first value of each class, as it will be after this sample's tick. */
    const uint32_t budget = profile.fns.on_time_s * 100u * 256;
    const uint32_t spent[] = {256, budget - (fresh.limb.fns.lowering_ticks + 2u) * 256, budget};
    const bool was_on = any_gate(before) && in.armed;
    const uint32_t spent_before = was_on ? spent[in.dose] - 256 : spent[in.dose] + fresh.dose.recovery;
    control->dose.spent = spent_before;
    control->unclear = in.unclear ? control->most_unclear : 0;
    control->pulses.until_request = in.due ? 1 : 2;
    control->interlock.armed = in.armed;
    intent.label = in.label == NO_LABEL ? MYO_NO_CLASS : in.label;
    intent.pace = in.held ? 255 : 254;
    intent.understood = in.understood;
    myo_control_step(control, &(myo_wearer){&intent, NULL, &none, in.sit}, in.tick);

    const bool pulse = control->actions & MYO_ACTION_PULSE, on = any_gate(control);
    PROVE("the control never arms", in.armed || !control->interlock.armed);
    PROVE("no pulse while disarmed", !pulse || (control->interlock.armed && on));
    PROVE("no pulse before it is due", !pulse || in.due);
    PROVE("the time to the next pulse is kept", control->pulses.until_request == (pulse ? fresh.pulses.period : !in.due));
    PROVE("the dose is counted", control->dose.spent == (in.tick ? spent[in.dose] : spent_before));
    PROVE("no gate is on at a cap", !(in.tick && in.dose == DOSE_GONE && on));
    PROVE("the board hears of every change", (control->actions & MYO_ACTION_OUTPUTS) ||
          !memcmp(&control->outputs, &before->outputs, sizeof control->outputs));
    check_widths(before, control, !in.armed || in.dose == DOSE_GONE);
    if (in.armed && !in.tick)
        PROVE("only a tick moves", !memcmp(&control->limb.fns, &before->limb.fns, sizeof(myo_fns)));
    if (in.armed && in.tick) {
        check_moves(&now, before, in);
        check_sitting(&now, before, in);
    }
    keep(&now);
}

static void expand(const state *from)
{
    EACH(armed, 0, 1) EACH(tick, 0, 1) EACH(dose, DOSE_LEFT, DOSE_GONE) EACH(sit, 0, 1)
        EACH(label, 0, NO_LABEL) EACH(held, 0, 1) EACH(understood, 0, 1) EACH(unclear, 0, 1) EACH(due, 0, 1)
            sample(from, (input){armed, tick, sit, held, understood, unclear, due, label, dose});

    EACH(change_model, 0, 1) {
        state now;
        memcpy(&now, from, sizeof now);
        now.control.interlock.armed = from->control.driving;
        now.control.dose.spent = now.control.pulses.until_request = 2;
        if (change_model) {
            myo_control_use(&now.control, NULL);
            PROVE("no gate is on while disarmed", !any_gate(&now.control));
            myo_control_use(&now.control, &model);
        } else {
            myo_control_trip(&now.control, MYO_FAULT_HOST_STOP);
            PROVE("the time to the next pulse is kept", now.control.pulses.until_request == 2);
        }
        PROVE("the dose is counted", now.control.dose.spent == 2);
        keep(&now);
    }
}

/* Arguments: ramp_ms, step_ramp_ms, step_ms, unclear_ms or 0 for no caution, and twelve widths. */
int main(int count, char **words)
{
    myo_fns_record *fns = &profile.fns;
    PROVE("there are sixteen arguments", count == 17);
    fns->ramp_ms = atoi(words[1]);
    fns->step_ramp_ms = atoi(words[2]);
    fns->step_ms = atoi(words[3]);
    if (atoi(words[4]))
        caution.unclear_ms = atoi(words[4]);
    else
        model.caution = NULL;
    uint16_t *widths[] = {fns->stand_us, fns->right_us, fns->left_us};
    EACH(i, 0, 11) {
        unsigned us = widths[i / 4][i % 4] = atoi(words[5 + i]);
        widest_us = us > widest_us ? us : widest_us;
    }
    PROVE("the profile is valid", accepted());
    fastest_ramp = widest_us * 128 * 10 / (fns->ramp_ms < fns->step_ramp_ms ? fns->ramp_ms : fns->step_ramp_ms);

    static state reset;
    myo_control_use(&fresh, &model);
    memcpy(&reset.control, &fresh, sizeof fresh);
    search(&reset, expand);
    unsigned stances = 0;
    EACH(i, 0, found_count - 1)
        stances |= 1u << found[i].control.limb.fns.stance;
    PROVE("every stance is reached", stances == 0x7F);
}
