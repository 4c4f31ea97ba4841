/* Recognises a brief lock gesture, such as a snap of the fingers, by its course in time: how the
 * level rises to a peak and falls, and how the channels share that peak.
 *
 * Levels are 16 log2 of a channel's. A cost is the square of a deviation in Q2, at most 252. */
#ifndef MYO_LOCK_H
#define MYO_LOCK_H

#include "../signal/myo_hum.h"

#define MYO_LOCK_BEFORE 14 /* windows */
#define MYO_LOCK_AFTER 6
#define MYO_LOCK_TAPS 6
#define MYO_LOCK_WINDOWS (MYO_LOCK_BEFORE + 1 + MYO_LOCK_AFTER)

/* Followed by a mark for each channel in use. A weight is 256 over a standard deviation. */
typedef struct {
    uint16_t most_cost;
    uint8_t peak_weight;
    uint8_t reserved;
    uint8_t windows[MYO_LOCK_TAPS]; /* since the oldest; one past the newest reads as the newest */
    uint8_t drops[MYO_LOCK_TAPS];   /* of the channels' mean level below its peak, at each */
    uint8_t weights[MYO_LOCK_TAPS];
} myo_lock_record;

typedef struct {
    uint8_t level; /* at the peak */
    uint8_t weight;
} myo_mark_record;

/* Oldest first. */
typedef struct {
    int8_t level[MYO_LOCK_WINDOWS];      /* the channels' mean, against that of the lock's peak */
    uint8_t likeness[MYO_LOCK_WINDOWS]; /* 255 less the window's cost as a peak; 0 for another class */
} myo_lock;

/* Call for each window, with whether its class is the lock. The `lost` channel does not count.
 * Returns whether the gesture peaked MYO_LOCK_AFTER windows ago. */
bool myo_lock_window(myo_lock *lock, const myo_lock_record *record, const myo_vitals *vitals,
                     uint8_t channels, uint8_t lost, bool is_lock);

#endif
