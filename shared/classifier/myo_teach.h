/* Training by buttons. While one class's button is held, the classifier's points are averaged;
 * on release the mean becomes that class's centroid. At most 255 int16 points are summed. */
#ifndef MYO_TEACH_H
#define MYO_TEACH_H

#include "myo_recogniser.h"

#define MYO_TEACH_MIN_WINDOWS 8

typedef struct {
    uint8_t label;    /* MYO_NO_CLASS while no button is held */
    uint8_t settling; /* windows still to skip, since they began before the press */
    uint8_t windows;
    bool spoiled;
    myo_wide sums[MYO_MAX_UNITS];
} myo_teach;

/* Drops a lesson under way. */
void myo_teach_cancel(myo_teach *teach);

/* Call for each decision, with the buttons held (bit 0 for the first class). A lesson marked
 * `spoiled` is dropped. Returns true when a centroid has changed. */
bool myo_teach_window(myo_teach *teach, myo_recogniser *recogniser, int16_t *centroids,
                      uint16_t buttons);

#endif
