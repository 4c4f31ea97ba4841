#include "myo_profile.h"

static bool myo_within(uint16_t value, uint16_t least, uint16_t most)
{
    return value >= least && value <= most;
}

static bool myo_choices_valid(const uint8_t *choices, uint8_t classes, uint8_t last_choice)
{
    for (uint8_t i = 0; i < classes; i++)
        if (choices[i] > last_choice)
            return false;
    return classes > 0;
}

static bool myo_hand_valid(const myo_hand_record *hand, uint16_t bytes, uint8_t classes,
                           uint8_t channels)
{
    if (bytes < sizeof *hand || hand->mode > MYO_HAND_ONE_SITE || hand->reserved ||
        !myo_within(hand->servos, 1, MYO_SERVOS))
        return false;
    uint8_t poses = hand->mode == MYO_HAND_CLASSES ? classes : 2;
    if (!poses || bytes != sizeof *hand + hand->servos * (sizeof(myo_servo_record) + poses))
        return false;
    uint8_t sites = hand->mode == MYO_HAND_TWO_SITE ? 2 : hand->mode == MYO_HAND_ONE_SITE;
    for (uint8_t i = 0; i < sites; i++)
        if (hand->site_channel[i] >= channels || !hand->site_on[i] ||
            hand->site_on[i] >= hand->site_full[i])
            return false;
    const myo_servo_record *servo = myo_hand_servos(hand);
    for (uint8_t i = 0; i < hand->servos; i++, servo++)
        if (servo->min_us < MYO_SERVO_MIN_US || servo->max_us > MYO_SERVO_MAX_US ||
            !myo_within(servo->start_us, servo->min_us, servo->max_us) ||
            !myo_within(servo->step, 1, MYO_SERVO_MAX_STEP))
            return false;
    for (const uint8_t *at = myo_hand_pose(hand, 0); at != myo_hand_pose(hand, poses); at++)
        if (*at > MYO_POSE_FULL && *at != MYO_POSE_HOLD)
            return false;
    return true;
}

static bool myo_widths_valid(const uint16_t *widths_us)
{
    for (uint8_t gate = 0; gate < MYO_GATES; gate++)
        if (widths_us[gate] && !myo_within(widths_us[gate], MYO_PULSE_MIN_US, MYO_PULSE_MAX_US))
            return false;
    return true;
}

static bool myo_fns_valid(const myo_fns_record *fns, uint16_t bytes, uint8_t classes,
                          uint16_t rate_hz)
{
    return bytes == sizeof *fns + classes && rate_hz >= MYO_FNS_MIN_RATE_HZ && !fns->reserved &&
           myo_within(fns->pulse_hz, MYO_PULSE_MIN_HZ, MYO_PULSE_MAX_HZ) &&
           myo_within(fns->blank_ms, MYO_BLANK_MIN_MS, MYO_BLANK_MAX_MS) &&
           fns->blank_ms * fns->pulse_hz <= MYO_BLANK_MAX_MS_A_SECOND &&
           myo_within(fns->duty_percent, 1, MYO_DUTY_MAX_PERCENT) &&
           myo_within(fns->on_time_s, MYO_ON_TIME_MIN_S, MYO_ON_TIME_MAX_S) &&
           myo_within(fns->ramp_ms, MYO_RAMP_MIN_MS, MYO_RAMP_MAX_MS) &&
           myo_within(fns->step_ramp_ms, MYO_RAMP_MIN_MS, MYO_RAMP_MAX_MS) &&
           myo_within(fns->step_ms, MYO_STEP_MIN_MS, MYO_STEP_MAX_MS) &&
           myo_widths_valid(fns->stand_us) && myo_widths_valid(fns->right_us) &&
           myo_widths_valid(fns->left_us) &&
           myo_choices_valid((const uint8_t *)(fns + 1), classes, MYO_MOVE_SIT);
}

bool myo_profile_valid(const myo_profile_record *profile, uint16_t bytes, uint8_t classes,
                       uint8_t channels, uint16_t rate_hz)
{
    if (bytes < sizeof *profile || !myo_within(profile->debounce, 1, MYO_MAX_DEBOUNCE) ||
        profile->patience > MYO_MAX_DEBOUNCE)
        return false;
    bytes = (uint16_t)(bytes - sizeof *profile);
    const void *body = myo_profile_body(profile);
    switch (profile->kind) {
    case MYO_PROFILE_HAND:
        return myo_hand_valid((const myo_hand_record *)body, bytes, classes, channels);
    case MYO_PROFILE_FNS:
        return myo_fns_valid((const myo_fns_record *)body, bytes, classes, rate_hz);
    case MYO_PROFILE_ROBOT:
        return bytes == classes && myo_choices_valid((const uint8_t *)body, classes, MYO_DRIVE_FIRE);
    default:
        return false;
    }
}

bool myo_caution_valid(const myo_caution_record *caution, const myo_profile_record *profile)
{
    /* A muscle that drives the hand directly, or a stimulator, cannot do without an electrode. */
    bool can_carry_on = profile->kind == MYO_PROFILE_ROBOT ||
                        (profile->kind == MYO_PROFILE_HAND &&
                         ((const myo_hand_record *)myo_profile_body(profile))->mode == MYO_HAND_CLASSES);
    return caution->ceiling <= MYO_MAX_EVIDENCE && caution->clarity && caution->faint_clarity &&
           caution->pace_step &&
           myo_within(caution->unclear_ms, MYO_UNCLEAR_MIN_MS, MYO_UNCLEAR_MAX_MS) &&
           caution->on_loss <= (can_carry_on ? MYO_ON_LOSS_CARRY_ON : MYO_ON_LOSS_STOP);
}
