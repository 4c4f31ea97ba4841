#include "myo_intent.h"

void myo_intent_hold(myo_intent *intent)
{
    intent->label = intent->choice = intent->candidate = MYO_NO_CLASS;
    intent->strength = intent->pace = intent->votes = intent->unconfirmed = 0;
    intent->lock_samples = 0;
    for (uint8_t label = 0; label < MYO_MAX_CLASSES; label++)
        intent->behind[label] = UINT16_MAX;
    intent->behind[MYO_MAX_CLASSES] = 0;
}

void myo_intent_reset(myo_intent *intent)
{
    myo_intent_hold(intent);
    intent->locked = intent->lock_spent = false;
}

uint8_t myo_strength(uint16_t level, uint16_t none, uint16_t full)
{
    if (level <= none)
        return 0;
    if (level >= full)
        return UINT8_MAX;
    return (uint8_t)((uint32_t)(level - none) * UINT8_MAX / (uint16_t)(full - none));
}

static void myo_debounce(myo_intent *intent, const myo_model *model, const myo_verdict *verdict)
{
    const myo_profile_record *profile = model->profile;
    myo_decision decision = verdict->decision;
    if (decision.label != intent->candidate) {
        intent->candidate = decision.label;
        intent->votes = 0;
    }
    bool confident = decision.confidence >= profile->min_confidence &&
                     !(model->meanings && myo_model_guards(model) &&
                       !verdict->doubts[model->header->classes]);
    if (confident && intent->votes < profile->debounce)
        intent->votes++;

    if (confident && (intent->votes == profile->debounce || decision.label == intent->choice)) {
        intent->choice = decision.label;
        intent->unconfirmed = 0;
    } else if (intent->unconfirmed < profile->patience) {
        intent->unconfirmed++;
    } else {
        intent->choice = MYO_NO_CLASS;
    }
}

static void myo_accumulate(myo_intent *intent, const myo_model *model, const uint16_t *doubts)
{
    const myo_caution_record *caution = model->caution;
    const uint8_t classes = model->header->classes;
    uint16_t *behind = intent->behind;
    uint16_t least = behind[MYO_MAX_CLASSES] += doubts[classes], second = UINT16_MAX;
    uint8_t leader = MYO_NO_CLASS, rest = model->meanings->rest;
    /* With no evidence yet, a gesture must win against rest too. */
    if (rest != MYO_NO_CLASS && behind[rest] == UINT16_MAX)
        behind[rest] = 0;
    for (uint8_t label = 0; label < classes; label++) {
        uint16_t sum = behind[label] < caution->ceiling ? behind[label] : caution->ceiling;
        behind[label] = sum = (uint16_t)(sum + doubts[label]);
        if (sum < least) {
            second = least;
            least = sum;
            leader = label;
        } else if (sum < second) {
            second = sum;
        }
    }
    for (uint8_t label = 0; label < classes; label++)
        behind[label] -= least;
    behind[MYO_MAX_CLASSES] = myo_approach(0, behind[MYO_MAX_CLASSES] - least, caution->ceiling);

    if (leader == MYO_NO_CLASS || leader == rest || leader == model->meanings->ignore ||
        (uint16_t)(second - least) >= caution->margin)
        intent->choice = leader;
    else if (intent->choice != MYO_NO_CLASS && behind[intent->choice] >= caution->margin)
        intent->choice = MYO_NO_CLASS;
}

/* A held lock gesture counts once, until the wearer is seen to do something else. */
static bool myo_lock_held(myo_intent *intent, const myo_model *model)
{
    if (intent->choice == MYO_NO_CLASS || intent->choice != model->meanings->lock) {
        intent->lock_samples = 0;
        intent->lock_spent = intent->lock_spent && intent->choice == MYO_NO_CLASS;
        return false;
    }
    if (intent->lock_spent)
        return false;
    intent->lock_samples += model->header->hop;
    intent->lock_spent = intent->lock_samples >= model->header->rate_hz / (1000 / MYO_LOCK_HOLD_MS);
    return intent->lock_spent;
}

/* Speed builds while one gesture lasts, and dies away twice as fast. */
static void myo_keep_pace(myo_intent *intent, uint8_t step, uint8_t rest)
{
    if (intent->label == MYO_NO_CLASS || intent->label == rest) {
        intent->pace = (uint8_t)myo_approach(intent->pace, 0, (uint16_t)(2 * step));
        return;
    }
    if (intent->label != intent->paced)
        intent->pace = 0;
    intent->paced = intent->label;
    intent->pace = (uint8_t)myo_approach(intent->pace, UINT8_MAX, step);
}

void myo_intent_update(myo_intent *intent, const myo_model *model, const myo_verdict *verdict,
                       uint16_t level, bool snapped)
{
    const myo_meanings_record *meanings = model->meanings;
    if (model->caution)
        myo_accumulate(intent, model, verdict->doubts);
    else
        myo_debounce(intent, model, verdict);
    uint8_t label = intent->choice;
    if (meanings) {
        if (model->lock ? snapped : myo_lock_held(intent, model))
            intent->locked = !intent->locked;
        if (intent->locked || label == meanings->ignore || label == meanings->lock)
            label = MYO_NO_CLASS;
    }
    intent->label = label;
    intent->strength = label == MYO_NO_CLASS ? 0
                                             : myo_strength(level, model->effort[label].none,
                                                            model->effort[label].full);
    if (model->caution)
        myo_keep_pace(intent, model->caution->pace_step, meanings->rest);
    else
        intent->pace = UINT8_MAX;
}
