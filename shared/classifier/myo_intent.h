/* From verdicts to intent: the class that the outputs follow.
 *
 * With a caution record, each class and "none of these" adds up its doubts. The leader has none
 * left, and the others trail it by at most the ceiling. A gesture must lead by more than that, which
 * takes one clear window at the end; anything that moves nothing need only lead. A gesture is on
 * its way for its first windows, so only one that stays far from its class is stopped for that.
 *
 * Without a caution record, confident windows are debounced. */
#ifndef MYO_INTENT_H
#define MYO_INTENT_H

#include "myo_verdict.h"

#define MYO_LOCK_HOLD_MS 500

typedef struct {
    uint8_t label;    /* MYO_NO_CLASS when nothing is to move */
    uint8_t strength; /* 0 to 255, like the next */
    uint8_t pace;     /* the share of its speed that the gesture has built up */
    bool locked;
    bool understood; /* the signal is like one of the classes */
    bool held; /* the signal cannot be trusted */
    uint8_t choice; /* what the wearer seems to do, be it a gesture or not */
    uint8_t paced;  /* the gesture that `pace` belongs to */
    uint8_t candidate, votes, unconfirmed;
    uint16_t lock_samples; /* for which the lock gesture has been held, or let go */
    uint16_t level_before;
    bool lock_spent;
    uint8_t strangeness[MYO_MAX_CLASSES];
    uint16_t behind[MYO_MAX_CLASSES + 1];
} myo_intent;

/* Unlocked, and with no evidence for any class. */
void myo_intent_reset(myo_intent *intent);

/* Forgets the evidence, and keeps the lock. */
void myo_intent_hold(myo_intent *intent);

/* What goes with a verdict. */
typedef struct {
    uint16_t envelope, level; /* means over the channels, in core samples */
    bool snapped;             /* a brief lock gesture has just been recognised */
    bool short_handed;        /* a spare gave it, and those err more often */
} myo_circumstances;

/* The model has a classifier and a profile. */
void myo_intent_update(myo_intent *intent, const myo_model *model, const myo_verdict *verdict,
                       const myo_circumstances *now);

MYO_INLINE uint16_t myo_paced(uint16_t speed, uint8_t pace)
{
    return pace == UINT8_MAX ? speed : (uint16_t)myo_mul_q16((myo_wide)speed, (uint16_t)(256u * pace));
}

/* Where `level` lies between `none` and `full`, from 0 to 255. */
uint8_t myo_strength(uint16_t level, uint16_t none, uint16_t full);

#endif
