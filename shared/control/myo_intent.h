/* From decisions to intent: doubtful windows are dropped, and a change must be confirmed. */
#ifndef MYO_INTENT_H
#define MYO_INTENT_H

#include "../classifier/myo_recogniser.h"

#define MYO_NO_CLASS 255

typedef struct {
    uint8_t label;    /* MYO_NO_CLASS when the wearer's wish is unknown */
    uint8_t strength; /* 0 to 255 */
    uint8_t candidate, votes, unconfirmed;
} myo_intent;

void myo_intent_reset(myo_intent *intent);

/* Takes the recogniser's latest decision. Its model has a classifier and a profile. */
void myo_intent_update(myo_intent *intent, const myo_recogniser *recogniser);

/* Where `level` lies between `none` and `full`, from 0 to 255. */
uint8_t myo_strength(uint16_t level, uint16_t none, uint16_t full);

#endif
