#include "myo_intent.h"

/* A gesture that lasts must come this much nearer to its class than the reach, as a doubt. */
#define MYO_LASTING_NEARER 305
#define MYO_TOO_STRANGE 128
#define MYO_MOST_STRANGE 192
#define MYO_STRANGENESS_FADES 3

void myo_intent_hold(myo_intent *intent)
{
    intent->label = intent->choice = intent->candidate = MYO_NO_CLASS;
    intent->strength = intent->pace = intent->votes = intent->unconfirmed = 0;
    intent->lock_samples = intent->level_before = 0;
    intent->understood = false;
    for (uint8_t label = 0; label < MYO_MAX_CLASSES; label++)
        intent->behind[label] = UINT16_MAX;
    intent->behind[MYO_MAX_CLASSES] = 0;
}

void myo_intent_reset(myo_intent *intent)
{
    myo_intent_hold(intent);
    intent->locked = intent->lock_spent = false;
    myo_clear(intent->strangeness, sizeof intent->strangeness);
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
                       verdict->beyond > -MYO_LASTING_NEARER / 2);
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

static void myo_accumulate(myo_intent *intent, const myo_model *model, const uint16_t *doubts,
                           const myo_circumstances *now)
{
    const myo_caution_record *caution = model->caution;
    const uint8_t classes = model->header->classes;
    const uint16_t ceiling = (uint16_t)(caution->ceiling << now->short_handed);
    uint16_t *behind = intent->behind;
    uint16_t least = behind[MYO_MAX_CLASSES] += doubts[classes], second = UINT16_MAX;
    uint8_t leader = MYO_NO_CLASS, rest = model->meanings->rest;
    /* With no evidence yet, a gesture must win against rest too. */
    if (rest != MYO_NO_CLASS && behind[rest] == UINT16_MAX)
        behind[rest] = 0;
    for (uint8_t label = 0; label < classes; label++) {
        uint16_t sum = behind[label] < ceiling ? behind[label] : ceiling;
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
    behind[MYO_MAX_CLASSES] = myo_approach(0, behind[MYO_MAX_CLASSES] - least, ceiling);

    if (leader == MYO_NO_CLASS || leader == rest || leader == model->meanings->ignore) {
        intent->choice = leader;
        return;
    }
    /* A class's usual level is twice that at which it has no strength. A signal that is dying
     * away is more likely the end of one gesture than the start of another. */
    bool faint = now->level - now->level / 4 - now->level / 8 < model->effort[leader].none ||
                 now->level < intent->level_before - intent->level_before / 16;
    uint16_t margin = (uint16_t)(ceiling + 2 * (faint ? caution->faint_clarity : caution->clarity));
    if ((uint16_t)(second - least) >= margin)
        intent->choice = leader;
    else if (intent->choice != MYO_NO_CLASS && behind[intent->choice] >= ceiling + 2u * caution->clarity)
        intent->choice = MYO_NO_CLASS;
}

/* Whether the chosen gesture has stayed too far from its class to be that gesture. */
static bool myo_too_strange(myo_intent *intent, const myo_model *model, const myo_verdict *verdict)
{
    uint8_t *strangeness = intent->strangeness;
    for (uint8_t label = 0; label < model->header->classes; label++, strangeness++) {
        int16_t next = *strangeness;
        if (label == verdict->decision.label && (label == intent->choice || next))
            next = (int16_t)(next + (verdict->beyond + MYO_LASTING_NEARER) / 7);
        else
            next -= MYO_STRANGENESS_FADES;
        *strangeness = (uint8_t)(next < 0 ? 0 : next < MYO_MOST_STRANGE ? next : MYO_MOST_STRANGE);
    }
    return intent->choice != MYO_NO_CLASS && intent->choice != model->meanings->rest &&
           intent->strangeness[intent->choice] > MYO_TOO_STRANGE;
}

/* A held lock gesture counts once, until the wearer has done something else for as long. */
static bool myo_lock_held(myo_intent *intent, const myo_model *model, uint8_t made)
{
    const uint16_t hold = model->header->rate_hz / (1000 / MYO_LOCK_HOLD_MS);
    bool making = made != MYO_NO_CLASS && made == model->meanings->lock;
    if (making == intent->lock_spent)
        intent->lock_samples = 0;
    else if (making || made != MYO_NO_CLASS)
        intent->lock_samples += model->header->hop;
    if (intent->lock_samples < hold)
        return false;
    intent->lock_samples = 0;
    return intent->lock_spent = making;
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
                       const myo_circumstances *now)
{
    const myo_meanings_record *meanings = model->meanings;
    if (model->caution)
        myo_accumulate(intent, model, verdict->doubts, now);
    else
        myo_debounce(intent, model, verdict);
    bool strange = model->caution && myo_too_strange(intent, model, verdict);
    uint8_t label = strange ? (uint8_t)MYO_NO_CLASS : intent->choice;
    intent->understood = label != MYO_NO_CLASS;
    if (meanings) {
        if (model->lock ? now->snapped : myo_lock_held(intent, model, label))
            intent->locked = !intent->locked;
        if (intent->locked || label == meanings->ignore || label == meanings->lock)
            label = MYO_NO_CLASS;
    }
    intent->label = label;
    intent->level_before = now->level;
    intent->strength = label == MYO_NO_CLASS ? 0
                                             : myo_strength(now->envelope, model->effort[label].none,
                                                            model->effort[label].full);
    if (model->caution)
        myo_keep_pace(intent, model->caution->pace_step, meanings->rest);
    else
        intent->pace = UINT8_MAX;
}
