/* Every kind of feature: its number in a model, and what the core must know to plan for it. */
#ifndef MYO_FEATURE_KINDS_H
#define MYO_FEATURE_KINDS_H

#include "myo_autoregression.h"

/* Order 0 is the filtered signal x, order 1 its first difference, order 2 its second, and order 3
 * half of its third. With x within 14 bits, each fits 16. */
#define MYO_DIFFERENCE_ORDERS 4
#define MYO_MAX_LAG 8

/* Below, s is the signal of the group's order, and values are in core samples. */
enum {
    MYO_FEATURE_MEAN_ABS = 1,   /* mean |s|: MAV at order 0, waveform length a sample at order 1 */
    MYO_FEATURE_LOG_ABS = 2,    /* 256 log2(mean |s| + 1/2) + 256 */
    MYO_FEATURE_ROOT_ABS = 3,   /* 16 sqrt(mean |s| + 1/2) */
    MYO_FEATURE_RMS = 4,        /* order 0 only, like the next two */
    MYO_FEATURE_STD = 5,
    MYO_FEATURE_VAR = 6,
    MYO_FEATURE_CROSSINGS = 7,  /* sign changes that step by 4 * parameter or more: ZC, then SSC */
    MYO_FEATURE_SIGN_SELF = 8,  /* samples whose sign is that of `parameter` samples before */
    MYO_FEATURE_SIGN_PAIRS = 9, /* for channels i < j: signs agree, j `parameter` samples before */
    MYO_FEATURE_SIGN_LEAD = 10, /* the same, with i the earlier */
    MYO_FEATURE_AR = 11,        /* each channel's signature in turn; order 0 only, like the rest */
    MYO_FEATURE_SPIKING = 12,   /* the synapse's output as the window ends; parameter is log gain */
    MYO_FEATURE_SPIKING_UNINHIBITED = 13
};

/* What a kind is worked out from. Groups share magnitudes and squares. */
enum {
    MYO_FROM_NOTHING = 0, /* the core has no such kind */
    MYO_FROM_MAGNITUDES = 1,
    MYO_FROM_SQUARES = 2,
    MYO_FROM_SQUARES_AND_SUM = 3,
    MYO_FROM_CROSSING_COUNTS = 4,
    MYO_FROM_SIGN_COUNTS = 5,
    MYO_FROM_AR_ENERGIES = 6,
    MYO_FROM_NEURONS = 7
};

#define MYO_ONE_A_PAIR 0

typedef struct {
    uint8_t source;
    uint8_t a_channel; /* how many features, or MYO_ONE_A_PAIR */
    uint8_t highest_order;
    uint8_t highest_parameter;
} myo_feature_kind;

MYO_INLINE myo_feature_kind myo_kind(uint8_t source, uint8_t a_channel, uint8_t highest_order,
                                     uint8_t highest_parameter)
{
    myo_feature_kind kind = {source, a_channel, highest_order, highest_parameter};
    return kind;
}

MYO_INLINE myo_feature_kind myo_describe_kind(uint8_t kind)
{
    const uint8_t any_order = MYO_DIFFERENCE_ORDERS - 1;
    switch (kind) {
    case MYO_FEATURE_MEAN_ABS:
    case MYO_FEATURE_LOG_ABS:
    case MYO_FEATURE_ROOT_ABS:
        return myo_kind(MYO_FROM_MAGNITUDES, 1, any_order, 0);
    case MYO_FEATURE_RMS:
        return myo_kind(MYO_FROM_SQUARES, 1, 0, 0);
    case MYO_FEATURE_STD:
    case MYO_FEATURE_VAR:
        return myo_kind(MYO_FROM_SQUARES_AND_SUM, 1, 0, 0);
    case MYO_FEATURE_CROSSINGS:
        return myo_kind(MYO_FROM_CROSSING_COUNTS, 1, 1, UINT8_MAX);
    case MYO_FEATURE_SIGN_SELF:
        return myo_kind(MYO_FROM_SIGN_COUNTS, 1, any_order, MYO_MAX_LAG);
    case MYO_FEATURE_SIGN_PAIRS:
    case MYO_FEATURE_SIGN_LEAD:
        return myo_kind(MYO_FROM_SIGN_COUNTS, MYO_ONE_A_PAIR, any_order, MYO_MAX_LAG);
    case MYO_FEATURE_AR:
        return myo_kind(MYO_FROM_AR_ENERGIES, MYO_AR_FEATURES, 0, 0);
    case MYO_FEATURE_SPIKING:
    case MYO_FEATURE_SPIKING_UNINHIBITED:
        return myo_kind(MYO_FROM_NEURONS, 1, 0, UINT8_MAX);
    default:
        return myo_kind(MYO_FROM_NOTHING, 1, 0, 0);
    }
}

#endif
