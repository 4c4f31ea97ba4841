/* A model's groups of features, and the accumulators that they take. */
#ifndef MYO_FEATURES_H
#define MYO_FEATURES_H

#include "myo_feature_kinds.h"
#include "myo_spiking.h"

/* Features for each channel, or for each pair. Each is shifted right, then saturates to int16. */
typedef struct {
    uint8_t kind;
    uint8_t order;
    uint8_t shift;
    uint8_t parameter;
} myo_group_record;

/* Per-channel sums, which groups share. Squares are kept in two parts to fit 24 bits. */
enum {
    MYO_SUM_ABS = 0, /* one for each order */
    MYO_SUM_SIGNED = 4,
    MYO_SUM_SQUARES_HIGH = 5,
    MYO_SUM_SQUARES_LOW = 6,
    MYO_SUM_KINDS = 7
};
#define MYO_UNUSED_SUM 255

/* Work on each block that most models do without. A model has at most one group of the last two. */
enum { MYO_EXTRA_CROSSINGS = 1, MYO_EXTRA_AR = 2, MYO_EXTRA_SPIKING = 4 };

typedef struct {
    const myo_group_record *groups;
    uint8_t group_count;
    uint8_t channels;
    uint8_t window_hops;
    uint8_t summed_orders;           /* their magnitudes take the first rows of sums */
    uint8_t extras;
    uint8_t sum_row[MYO_SUM_KINDS];  /* where each sum's row of channels starts within a hop */
    uint16_t sums, counts;           /* accumulators in one hop; the AR sums come last */
    uint16_t features;
} myo_feature_plan;

/* Lays out the accumulators for the groups. False if a group is not one that the core knows. */
bool myo_features_plan(myo_feature_plan *plan, const myo_group_record *groups, uint8_t group_count,
                       uint8_t channels, uint8_t window_hops);

/* Cells that last from hop to hop: the neurons, then the samples that AR looks back at. */
uint16_t myo_features_memory_cells(const myo_feature_plan *plan);

uint32_t myo_features_window_bytes(const myo_feature_plan *plan);

/* Zeroes every feature in which this channel has a part. */
void myo_features_leave_out(const myo_feature_plan *plan, uint8_t channel, int16_t *features);

uint16_t myo_group_size(const myo_group_record *group, uint8_t channels);

MYO_INLINE uint8_t myo_group_source(const myo_group_record *group)
{
    return myo_describe_kind(group->kind).source;
}

MYO_INLINE bool myo_source_counts(uint8_t source)
{
    return source == MYO_FROM_CROSSING_COUNTS || source == MYO_FROM_SIGN_COUNTS;
}

#endif
