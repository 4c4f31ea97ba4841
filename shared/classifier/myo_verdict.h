/* What one window says: its class, and how much it speaks against each class and against "none of
 * these".
 *
 * A doubt is 256 log2 of a cost over the best one's. Ratios of costs, unlike their differences, do
 * not grow with a window's strangeness, and the cap keeps any one window from deciding. */
#ifndef MYO_VERDICT_H
#define MYO_VERDICT_H

#include "myo_model.h"

#define MYO_MAX_DOUBT 512

typedef struct {
    myo_decision decision;
    myo_wide distance; /* the cost, in Q6, of the way to that class's centroid */
    int16_t beyond; /* how far past the reach that is, as a doubt; negative within it */
    uint16_t doubts[MYO_MAX_CLASSES + 1]; /* with a model's meanings; the last is "none of these" */
} myo_verdict;

/* Leaves the window's place among the centroids in `point`. Unless `lost` is MYO_NO_CHANNEL, the
 * model must have spares, and that channel's features are zeroed. A `taught` model goes by its
 * centroids alone. */
void myo_judge(const myo_model *model, int16_t *features, uint8_t lost, bool taught, int16_t *point,
               myo_verdict *verdict);

#endif
