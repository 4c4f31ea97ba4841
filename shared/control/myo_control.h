/* Drives the profile's outputs from the intent while the interlock is armed, and makes them safe
 * when it is not: stimulation off, servos held, robot stopped. */
#ifndef MYO_CONTROL_H
#define MYO_CONTROL_H

#include "myo_dose.h"
#include "myo_fns.h"
#include "myo_hand.h"
#include "myo_interlock.h"
#include "myo_pulses.h"

#define MYO_ROBOT_HZ 10
#define MYO_ROBOT_BAUD 9600
#define MYO_ROBOT_LINE_BYTES 3

typedef struct {
    uint16_t servo_us[MYO_SERVOS]; /* zero for no pulses */
    uint16_t gate_us[MYO_GATES];   /* zero for off */
    uint8_t robot_command;
    uint8_t robot_speed; /* 0 to 9 */
    uint8_t led;
    uint8_t calibration; /* the square wave for the shield's calibration output */
} myo_outputs_record;

/* What the board must do. */
enum {
    MYO_ACTION_OUTPUTS = 1, /* apply `outputs` */
    MYO_ACTION_PULSE = 2,   /* pulse the gates with the sample `pulses.lead` after this one */
    MYO_ACTION_ROBOT = 4,   /* send myo_robot_line */
    MYO_ACTION_SAMPLING = 8, /* sample at the device's new rate and number of channels */
    MYO_ACTION_LEAVE = 16   /* hand the serial port back to the interpreter */
};

typedef struct {
    uint8_t actions;
    uint8_t kind;
    bool driving;     /* outputs follow the intent */
    bool stimulating; /* some gate is on */
    myo_trouble lowering_for; /* the fault to latch once the wearer has been sat down */
    bool told_to_sit;         /* by the sit input, which outlasts any gesture then being made */
    uint16_t unclear, most_unclear; /* half ticks; the latter is zero where that lowers nobody */
    uint8_t robot_ticks;
    const void *settings;
    myo_outputs_record outputs;
    myo_interlock interlock;
    myo_pulses pulses;
    myo_dose dose;
    union {
        myo_hand hand;
        myo_fns fns;
    } limb;
} myo_control;

/* All that the outputs go by. */
typedef struct {
    myo_intent *intent;
    const uint16_t *envelope;
    const myo_trouble *trouble;
    bool sit; /* the sit input is closed */
} myo_wearer;

/* Disarms, turns everything off, and takes up the model's profile; NULL for none. */
void myo_control_use(myo_control *control, const myo_model *model);

/* Latches a fault, and makes the outputs safe at once. */
void myo_control_trip(myo_control *control, uint8_t fault);

/* Call for each sample, after the interlock and the intent have had theirs. */
void myo_control_step(myo_control *control, const myo_wearer *wearer, bool tick);

/* Lets the servos go limp. Only a disarmed board may. */
void myo_control_release(myo_control *control);

/* The command's letter, the speed's digit and a newline. */
void myo_robot_line(const myo_outputs_record *outputs, uint8_t *line);

#endif
