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
    control->cap_ahead = MYO_FAULT_NONE;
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
        myo_dose_configure(&control->dose, settings);
        myo_pulses_start(&control->pulses, settings, model->header->rate_hz);
    }
}

static void myo_drive_gates(myo_control *control, myo_intent *intent)
{
    const myo_fns_record *settings = (const myo_fns_record *)control->settings;
    const uint8_t *moves = (const uint8_t *)(settings + 1);
    myo_fns *fns = &control->limb.fns;
    uint8_t label = intent->label;
    uint8_t move = label == MYO_NO_CLASS ? (uint8_t)MYO_UNKNOWN_MOVE : moves[label];

    /* A lock would keep someone who is standing from sitting down. */
    if (fns->stance != MYO_STANCE_SITTING)
        intent->locked = false;
    /* Someone cut off at a cap would fall, so they are lowered in time to be seated by then. */
    if (!control->cap_ahead && (fns->stance != MYO_STANCE_SITTING || move == MYO_MOVE_STAND))
        control->cap_ahead = myo_dose_reached_in(&control->dose, (uint16_t)(fns->lowering_ticks + 2));
    myo_fns_tick(fns, settings, control->cap_ahead ? (uint8_t)MYO_MOVE_SIT : move,
                 control->outputs.gate_us);
    control->stimulating = false;
    for (uint8_t gate = 0; gate < MYO_GATES; gate++)
        if (control->outputs.gate_us[gate])
            control->stimulating = true;

    uint8_t cap = control->stimulating ? myo_dose_reached_in(&control->dose, 0) : control->cap_ahead;
    if (cap)
        myo_control_trip(control, cap);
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

static MYO_NOINLINE void myo_control_tick(myo_control *control, myo_intent *intent,
                                          const uint16_t *envelope)
{
    control->actions |= MYO_ACTION_OUTPUTS;
    myo_dose_tick(&control->dose, control->stimulating);
    if (control->kind == MYO_PROFILE_ROBOT && ++control->robot_ticks >= MYO_TICK_HZ / MYO_ROBOT_HZ) {
        control->robot_ticks = 0;
        control->actions |= MYO_ACTION_ROBOT;
        if (control->driving)
            myo_drive_robot(control, intent);
    }
    if (control->driving && control->kind == MYO_PROFILE_FNS)
        myo_drive_gates(control, intent);
    if (control->driving && control->kind == MYO_PROFILE_HAND)
        myo_hand_tick(&control->limb.hand, (const myo_hand_record *)control->settings,
                      intent, envelope, control->outputs.servo_us);
}

void myo_control_step(myo_control *control, myo_intent *intent, const uint16_t *envelope, bool tick)
{
    if (control->driving && !control->interlock.armed) {
        myo_make_safe(control);
    } else if (!control->driving && control->interlock.armed) {
        /* Only a gesture confirmed after arming may act. */
        myo_intent_reset(intent);
        control->driving = true;
    }
    if (tick)
        myo_control_tick(control, intent, envelope);
    if (control->kind == MYO_PROFILE_FNS &&
        myo_pulses_request(&control->pulses, control->stimulating))
        control->actions |= MYO_ACTION_PULSE;
}
