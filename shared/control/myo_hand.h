/* Servos that move toward a pose, at a speed set by effort, within travel and slew limits. */
#ifndef MYO_HAND_H
#define MYO_HAND_H

#include "../classifier/myo_intent.h"

typedef struct {
    uint16_t position[MYO_SERVOS]; /* sixteenths of a microsecond */
    bool contracted;               /* one-site control */
} myo_hand;

void myo_hand_start(myo_hand *hand, const myo_hand_record *settings);

/* One tick of movement. Writes each of the profile's servos to `servo_us`. */
void myo_hand_tick(myo_hand *hand, const myo_hand_record *settings, const myo_intent *intent,
                   const uint16_t *envelope, uint16_t *servo_us);

#endif
