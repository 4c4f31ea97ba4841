#include "myo_control.h"

static const MYO_ROM uint8_t myo_robot_letters[] = {'S', 'F', 'B', 'G', 'I', 'H', 'J', 'X'};

void myo_robot_line(const myo_outputs_record *outputs, uint8_t *line)
{
    line[0] = myo_robot_letters[outputs->robot_command];
    line[1] = (uint8_t)('0' + outputs->robot_speed);
    line[2] = '\n';
}

static void myo_make_safe(myo_control *control)
{
    myo_clear(control->outputs.gate_us, sizeof control->outputs.gate_us);
    control->outputs.robot_command = MYO_DRIVE_STOP;
    control->outputs.robot_speed = 0;
    control->driving = control->stimulating = false;
    myo_clear(&control->lowering_for, sizeof control->lowering_for);
    control->told_to_sit = false;
    control->actions |= MYO_ACTION_OUTPUTS;
    if (control->kind == MYO_PROFILE_FNS)
        myo_fns_start(&control->limb.fns, (const myo_fns_record *)control->settings);
    if (control->kind == MYO_PROFILE_ROBOT)
        control->actions |= MYO_ACTION_ROBOT;
}

void myo_control_trip(myo_control *control, uint8_t fault)
{
    myo_interlock_trip(&control->interlock, fault, 0);
    if (control->driving)
        myo_make_safe(control);
}

void myo_control_release(myo_control *control)
{
    myo_clear(control->outputs.servo_us, sizeof control->outputs.servo_us);
    control->actions |= MYO_ACTION_OUTPUTS;
}

void myo_control_use(myo_control *control, const myo_model *model)
{
    const myo_profile_record *profile = model ? model->profile : NULL;
    control->interlock.armed = control->interlock.seen_off = false;
    control->kind = profile ? profile->kind : (uint8_t)MYO_PROFILE_NONE;
    control->settings = profile ? myo_profile_body(profile) : NULL;
    myo_clear(&control->pulses, sizeof control->pulses);
    myo_make_safe(control);
    myo_control_release(control);
    if (control->kind == MYO_PROFILE_HAND)
        myo_hand_start(&control->limb.hand, (const myo_hand_record *)control->settings);
    if (control->kind == MYO_PROFILE_FNS) {
        const myo_fns_record *settings = (const myo_fns_record *)control->settings;
        control->most_unclear = model->caution ? model->caution->unclear_ms / (500 / MYO_TICK_HZ) : 0;
        myo_dose_configure(&control->dose, settings);
        myo_pulses_start(&control->pulses, settings, model->header->rate_hz);
    }
}

/* Counts up twice as fast as down, so that being understood now and then is not enough. */
static bool myo_unclear_too_long(myo_control *control, bool understood)
{
    if (control->limb.fns.stance == MYO_STANCE_SITTING || !control->most_unclear)
        control->unclear = 0;
    else if (understood)
        control->unclear = myo_approach(control->unclear, 0, 1);
    else
        control->unclear = myo_approach(control->unclear, control->most_unclear, 2);
    return control->unclear && control->unclear == control->most_unclear;
}

static uint8_t myo_choose_move(myo_control *control, const myo_wearer *wearer)
{
    const uint8_t *moves = (const uint8_t *)((const myo_fns_record *)control->settings + 1);
    const myo_fns *fns = &control->limb.fns;
    const bool seated = fns->stance == MYO_STANCE_SITTING;
    uint8_t label = wearer->intent->label;
    uint8_t move = label == MYO_NO_CLASS ? (uint8_t)MYO_UNKNOWN_MOVE : moves[label];

    /* Sitting down waits for nothing, but any other move must be held for a moment. */
    if (move != MYO_MOVE_SIT && move != MYO_MOVE_NO_CHANGE && wearer->intent->pace != UINT8_MAX)
        move = MYO_UNKNOWN_MOVE;
    /* A lock would keep someone who is standing from sitting down. */
    if (!seated)
        wearer->intent->locked = false;
    /* A window that is not understood does not show that a held stand has ended. */
    bool may_rise = label == MYO_NO_CLASS || moves[label] == MYO_MOVE_STAND;
    control->told_to_sit = wearer->sit || (control->told_to_sit && (!seated || may_rise));
    if (control->told_to_sit)
        move = MYO_MOVE_SIT;

    /* Someone cut off at a cap would fall, so they are lowered in time to be seated by then. */
    myo_trouble *reason = &control->lowering_for;
    if (!reason->fault && (!seated || move == MYO_MOVE_STAND))
        reason->fault = myo_dose_reached_in(&control->dose, (uint16_t)(fns->lowering_ticks + 2));
    if (myo_unclear_too_long(control, wearer->intent->understood) && !reason->fault &&
        fns->stance != MYO_STANCE_LOWERING) {
        *reason = *wearer->trouble;
        if (!reason->fault || reason->fault == MYO_FAULT_TUGGED_CABLE)
            reason->fault = MYO_FAULT_NOT_UNDERSTOOD;
    }
    return reason->fault ? (uint8_t)MYO_MOVE_SIT : move;
}

static void myo_drive_gates(myo_control *control, const myo_wearer *wearer)
{
    myo_fns_tick(&control->limb.fns, (const myo_fns_record *)control->settings,
                 myo_choose_move(control, wearer), control->outputs.gate_us);
    control->stimulating = false;
    for (uint8_t gate = 0; gate < MYO_GATES; gate++)
        if (control->outputs.gate_us[gate])
            control->stimulating = true;

    myo_trouble reason = control->lowering_for;
    if (control->stimulating)
        reason.fault = myo_dose_reached_in(&control->dose, 0);
    if (reason.fault) {
        myo_interlock_trip(&control->interlock, reason.fault, reason.channel);
        myo_make_safe(control);
    }
}

static void myo_drive_robot(myo_control *control, const myo_intent *intent)
{
    uint8_t label = intent->label;
    const uint8_t *commands = (const uint8_t *)control->settings;
    uint8_t command = label == MYO_NO_CLASS ? (uint8_t)MYO_DRIVE_STOP : commands[label];
    control->outputs.robot_command = command;
    uint16_t strength = myo_paced(intent->strength, intent->pace);
    control->outputs.robot_speed = command == MYO_DRIVE_STOP ? 0 : (uint8_t)(1 + (strength * 9 >> 8));
}

static MYO_NOINLINE void myo_control_tick(myo_control *control, const myo_wearer *wearer)
{
    control->actions |= MYO_ACTION_OUTPUTS;
    myo_dose_tick(&control->dose, control->stimulating);
    if (control->kind == MYO_PROFILE_ROBOT && ++control->robot_ticks >= MYO_TICK_HZ / MYO_ROBOT_HZ) {
        control->robot_ticks = 0;
        control->actions |= MYO_ACTION_ROBOT;
        if (control->driving)
            myo_drive_robot(control, wearer->intent);
    }
    if (control->driving && control->kind == MYO_PROFILE_FNS)
        myo_drive_gates(control, wearer);
    if (control->driving && control->kind == MYO_PROFILE_HAND)
        myo_hand_tick(&control->limb.hand, (const myo_hand_record *)control->settings,
                      wearer->intent, wearer->envelope, control->outputs.servo_us);
}

void myo_control_step(myo_control *control, const myo_wearer *wearer, bool tick)
{
    if (control->driving && !control->interlock.armed) {
        myo_make_safe(control);
    } else if (!control->driving && control->interlock.armed) {
        /* Only a gesture confirmed after arming may act. */
        myo_intent_reset(wearer->intent);
        control->driving = true;
    }
    if (tick)
        myo_control_tick(control, wearer);
    if (control->kind == MYO_PROFILE_FNS &&
        myo_pulses_request(&control->pulses, control->stimulating))
        control->actions |= MYO_ACTION_PULSE;
}
