/* An output profile says what decisions do. The hard limits here bind every profile. */
#ifndef MYO_PROFILE_H
#define MYO_PROFILE_H

#include "../base/myo_math.h"

#define MYO_TICK_HZ 100 /* ramps, servos and timers advance at this rate */

#define MYO_SERVOS 6
#define MYO_SERVO_MIN_US 500
#define MYO_SERVO_MAX_US 2500
#define MYO_SERVO_MAX_STEP 1600 /* sixteenths of a microsecond a tick: 10,000 us a second */
#define MYO_POSE_FULL 128
#define MYO_POSE_HOLD 255

#define MYO_GATES 4
#define MYO_PULSE_MIN_HZ 10
#define MYO_PULSE_MAX_HZ 50
#define MYO_PULSE_MIN_US 20
#define MYO_PULSE_MAX_US 400
#define MYO_RAMP_MIN_MS 200
#define MYO_RAMP_MAX_MS 3000
#define MYO_STEP_MIN_MS 300
#define MYO_STEP_MAX_MS 3000
#define MYO_BLANK_MIN_MS 2
#define MYO_BLANK_MAX_MS 25
#define MYO_BLANK_MAX_MS_A_SECOND 750
#define MYO_ON_TIME_MIN_S 5
#define MYO_ON_TIME_MAX_S 300
#define MYO_DUTY_MAX_PERCENT 75
#define MYO_FNS_MIN_RATE_HZ 200 /* the stop input is read with each sample: every 5 ms at worst */

#define MYO_MAX_DEBOUNCE 20

enum { MYO_PROFILE_NONE = 0, MYO_PROFILE_HAND = 1, MYO_PROFILE_FNS = 2, MYO_PROFILE_ROBOT = 3 };

/* Followed by a hand record, an fns record, or (robot) one command byte for each class. */
typedef struct {
    uint8_t kind;
    uint8_t min_confidence; /* a window below this is doubtful */
    uint8_t debounce;       /* confident windows of one class that make it the intent */
    uint8_t patience;       /* windows that an intent outlives its last confirmation */
} myo_profile_record;

#define MYO_UNCLEAR_MIN_MS 500
#define MYO_UNCLEAR_MAX_MS 10000
#define MYO_MAX_EVIDENCE 16384

enum { MYO_ON_LOSS_STOP = 0, MYO_ON_LOSS_CARRY_ON = 1 };

/* With this, evidence is weighed in place of the debouncing above. Its units are a verdict's. */
typedef struct {
    uint16_t ceiling; /* the furthest that a class can fall behind */
    uint8_t clarity;  /* half of what a gesture's lead must exceed that by, to be the intent */
    uint8_t faint_clarity; /* the same, if it is made well below its usual level */
    uint8_t pace_step; /* by which speed rises with each window, out of 255 */
    uint8_t on_loss;   /* of an electrode */
    uint16_t unclear_ms; /* of not understanding someone who is standing, before lowering them */
} myo_caution_record;

enum {
    MYO_HAND_CLASSES = 0,  /* a pose for each class */
    MYO_HAND_TWO_SITE = 1, /* a pose for each of two muscles */
    MYO_HAND_ONE_SITE = 2  /* a pose for contracting, and one for relaxing */
};

/* Followed by the servo records, then each pose as one byte a servo. */
typedef struct {
    uint8_t mode;
    uint8_t servos;
    uint8_t min_speed; /* share of the slew limit used at no strength, out of 255 */
    uint8_t reserved;
    uint8_t site_channel[2];
    uint16_t site_on[2]; /* envelope at which a site starts to act */
    uint16_t site_full[2];
} myo_hand_record;

typedef struct {
    uint16_t min_us, max_us, start_us;
    uint16_t step;
} myo_servo_record;

enum {
    MYO_MOVE_NO_CHANGE = 0,
    MYO_MOVE_STAND = 1,
    MYO_MOVE_RIGHT = 2,
    MYO_MOVE_LEFT = 3,
    MYO_MOVE_SIT = 4
};

/* Followed by one MYO_MOVE_* byte for each class. */
typedef struct {
    uint8_t pulse_hz;
    uint8_t blank_ms;
    uint8_t duty_percent;
    uint8_t reserved;
    uint16_t on_time_s;
    uint16_t ramp_ms;      /* standing up and sitting down */
    uint16_t step_ramp_ms; /* into a step and out of it */
    uint16_t step_ms;
    uint16_t stand_us[MYO_GATES];
    uint16_t right_us[MYO_GATES];
    uint16_t left_us[MYO_GATES];
} myo_fns_record;

enum {
    MYO_DRIVE_STOP = 0,
    MYO_DRIVE_DRIVE = 1,
    MYO_DRIVE_REVERSE = 2,
    MYO_DRIVE_FORWARD_LEFT = 3,
    MYO_DRIVE_FORWARD_RIGHT = 4,
    MYO_DRIVE_REVERSE_LEFT = 5,
    MYO_DRIVE_REVERSE_RIGHT = 6,
    MYO_DRIVE_FIRE = 7
};

bool myo_profile_valid(const myo_profile_record *profile, uint16_t bytes, uint8_t classes,
                       uint8_t channels, uint16_t rate_hz);

bool myo_caution_valid(const myo_caution_record *caution, const myo_profile_record *profile);

MYO_INLINE const void *myo_profile_body(const myo_profile_record *profile) { return profile + 1; }

MYO_INLINE const myo_servo_record *myo_hand_servos(const myo_hand_record *hand)
{
    return (const myo_servo_record *)(const void *)(hand + 1);
}

MYO_INLINE const uint8_t *myo_hand_pose(const myo_hand_record *hand, uint8_t pose)
{
    return (const uint8_t *)(myo_hand_servos(hand) + hand->servos) + pose * hand->servos;
}

#endif
