/* Why the outputs were made safe. The LED blinks a fault's number. */
#ifndef MYO_FAULT_H
#define MYO_FAULT_H

#include <stdint.h>

enum {
    MYO_FAULT_NONE = 0,
    MYO_FAULT_STOP_INPUT = 1,
    MYO_FAULT_RAILED_CHANNEL = 2,
    MYO_FAULT_FLAT_CHANNEL = 3,
    MYO_FAULT_MISSED_SAMPLES = 4,
    MYO_FAULT_BAD_MODEL = 5,
    MYO_FAULT_NO_MODEL = 6,
    MYO_FAULT_ON_TIME = 7,
    MYO_FAULT_DUTY = 8,
    MYO_FAULT_WATCHDOG = 9,
    MYO_FAULT_HOST_STOP = 10,
    MYO_FAULT_FLOATING_CHANNEL = 11,
    MYO_FAULT_LOST_REFERENCE = 12,
    MYO_FAULT_TUGGED_CABLE = 13, /* holds the outputs for a moment, and is never latched */
    MYO_FAULT_NOT_UNDERSTOOD = 14
};

typedef struct {
    uint8_t fault, channel;
} myo_trouble;

#endif
