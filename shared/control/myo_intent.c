#include "myo_intent.h"

void myo_intent_reset(myo_intent *intent)
{
    myo_clear(intent, sizeof *intent);
    intent->label = intent->candidate = MYO_NO_CLASS;
}

uint8_t myo_strength(uint16_t level, uint16_t none, uint16_t full)
{
    if (level <= none)
        return 0;
    if (level >= full)
        return UINT8_MAX;
    return (uint8_t)((uint32_t)(level - none) * UINT8_MAX / (uint16_t)(full - none));
}

static uint8_t myo_class_strength(const myo_recogniser *recogniser, uint8_t label)
{
    const myo_model *model = recogniser->model;
    uint32_t total = 0;
    for (uint8_t i = 0; i < model->plan.channels; i++)
        total += recogniser->envelope[i];
    return myo_strength((uint16_t)(total / model->plan.channels), model->effort[label].none,
                        model->effort[label].full);
}

void myo_intent_update(myo_intent *intent, const myo_recogniser *recogniser)
{
    const myo_profile_record *profile = recogniser->model->profile;
    myo_decision decision = recogniser->decision;
    if (decision.label != intent->candidate) {
        intent->candidate = decision.label;
        intent->votes = 0;
    }
    bool confident = decision.confidence >= profile->min_confidence;
    if (confident && intent->votes < profile->debounce)
        intent->votes++;

    if (confident && (intent->votes == profile->debounce || decision.label == intent->label)) {
        intent->label = decision.label;
        intent->unconfirmed = 0;
    } else if (intent->unconfirmed < profile->patience) {
        intent->unconfirmed++;
    } else {
        intent->label = MYO_NO_CLASS;
    }
    intent->strength =
        intent->label == MYO_NO_CLASS ? 0 : myo_class_strength(recogniser, intent->label);
}
