#include "myo_features.h"

static void myo_plan_sum(myo_feature_plan *plan, uint8_t sum)
{
    if (plan->sum_row[sum] == MYO_UNUSED_SUM) {
        plan->sum_row[sum] = (uint8_t)plan->sums;
        plan->sums += plan->channels;
    }
}

static bool myo_plan_once(myo_feature_plan *plan, uint8_t extra)
{
    bool first = !(plan->extras & extra);
    plan->extras |= extra;
    return first;
}

static bool myo_plan_group(myo_feature_plan *plan, const myo_group_record *group)
{
    myo_feature_kind kind = myo_describe_kind(group->kind);
    if (group->order > kind.highest_order || group->parameter > kind.highest_parameter ||
        group->shift > 15)
        return false;
    switch (kind.source) {
    case MYO_FROM_MAGNITUDES:
    case MYO_FROM_SIGN_COUNTS:
        return true;
    case MYO_FROM_SQUARES:
    case MYO_FROM_SQUARES_AND_SUM:
        if (kind.source == MYO_FROM_SQUARES_AND_SUM)
            myo_plan_sum(plan, MYO_SUM_SIGNED);
        myo_plan_sum(plan, MYO_SUM_SQUARES_HIGH);
        myo_plan_sum(plan, MYO_SUM_SQUARES_LOW);
        return true;
    case MYO_FROM_CROSSING_COUNTS:
        plan->extras |= MYO_EXTRA_CROSSINGS;
        return true;
    case MYO_FROM_AR_ENERGIES:
        return myo_plan_once(plan, MYO_EXTRA_AR);
    case MYO_FROM_NEURONS:
        return myo_plan_once(plan, MYO_EXTRA_SPIKING);
    default:
        return false;
    }
}

uint16_t myo_group_size(const myo_group_record *group, uint8_t channels)
{
    uint8_t a_channel = myo_describe_kind(group->kind).a_channel;
    return a_channel == MYO_ONE_A_PAIR ? (uint16_t)(channels * (channels - 1)) >> 1
                                       : (uint16_t)(a_channel * channels);
}

bool myo_features_plan(myo_feature_plan *plan, const myo_group_record *groups, uint8_t group_count,
                       uint8_t channels, uint8_t window_hops)
{
    myo_clear(plan, sizeof *plan);
    plan->groups = groups;
    plan->group_count = group_count;
    plan->channels = channels;
    plan->window_hops = window_hops;
    for (uint8_t sum = 0; sum < MYO_SUM_KINDS; sum++)
        plan->sum_row[sum] = MYO_UNUSED_SUM;
    for (uint8_t i = 0; i < group_count; i++)
        while (myo_group_source(&groups[i]) == MYO_FROM_MAGNITUDES &&
               groups[i].order >= plan->summed_orders && plan->summed_orders < MYO_DIFFERENCE_ORDERS)
            myo_plan_sum(plan, (uint8_t)(MYO_SUM_ABS + plan->summed_orders++));
    for (; group_count; group_count--, groups++) {
        uint16_t size = myo_group_size(groups, channels);
        if (!myo_plan_group(plan, groups) || size > UINT16_MAX - plan->features)
            return false;
        if (myo_source_counts(myo_group_source(groups)))
            plan->counts += size;
        plan->features += size;
    }
    if (plan->extras & MYO_EXTRA_AR)
        plan->sums += (uint16_t)(MYO_AR_SUMS * channels);
    return true;
}

uint16_t myo_features_memory_cells(const myo_feature_plan *plan)
{
    return (uint16_t)((plan->extras & MYO_EXTRA_SPIKING ? myo_spiking_cells(plan->channels) : 0) +
                      (plan->extras & MYO_EXTRA_AR ? MYO_AR_ORDER * plan->channels : 0));
}

uint32_t myo_features_window_bytes(const myo_feature_plan *plan)
{
    return (3 * (uint32_t)plan->sums + plan->counts) * plan->window_hops +
           3u * myo_features_memory_cells(plan);
}

void myo_features_leave_out(const myo_feature_plan *plan, uint8_t channel, int16_t *features)
{
    for (uint8_t group = 0; group < plan->group_count; group++) {
        uint8_t a_channel = myo_describe_kind(plan->groups[group].kind).a_channel;
        for (uint8_t i = 0; i < plan->channels; i++) {
            if (i == channel)
                myo_clear(features, a_channel * sizeof *features);
            features += a_channel;
            for (uint8_t j = (uint8_t)(i + 1); a_channel == MYO_ONE_A_PAIR && j < plan->channels;
                 j++, features++)
                if (i == channel || j == channel)
                    *features = 0;
        }
    }
}
