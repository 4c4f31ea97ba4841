#include "myo_lock.h"

static MYO_NOINLINE uint8_t myo_deviation_cost(int16_t apart, uint8_t weight)
{
    uint16_t size = myo_abs(apart);
    uint16_t deviation = (uint16_t)((size < UINT8_MAX ? size : UINT8_MAX) * (uint16_t)weight) >> 4;
    return (uint8_t)(deviation < 127 ? deviation * deviation >> 6 : 252);
}

static void myo_lock_remember(myo_lock *lock, const myo_lock_record *record, const myo_vitals *vitals,
                              uint8_t channels, uint8_t lost, bool is_lock)
{
    const myo_mark_record *marks = (const myo_mark_record *)(record + 1);
    int16_t above[MYO_MAX_CHANNELS], mean = 0, counted = 0;
    for (uint8_t i = 0; i < channels; i++) {
        above[i] = (int16_t)((int16_t)(myo_log2(vitals[i].level) >> 4) - marks[i].level);
        if (i != lost || channels == 1) {
            mean = (int16_t)(mean + above[i]);
            counted++;
        }
    }
    mean = (int16_t)(mean / counted);
    uint16_t cost = myo_deviation_cost(mean, record->peak_weight);
    for (uint8_t i = 0; is_lock && i < channels; i++)
        if (i != lost)
            cost = (uint16_t)(cost + myo_deviation_cost((int16_t)(above[i] - mean), marks[i].weight));

    const uint8_t newest = MYO_LOCK_WINDOWS - 1;
    myo_copy(lock->level, lock->level + 1, newest);
    myo_copy(lock->likeness, lock->likeness + 1, newest);
    lock->level[newest] = (int8_t)(mean < INT8_MIN ? INT8_MIN : mean > INT8_MAX ? INT8_MAX : mean);
    lock->likeness[newest] = is_lock && cost < UINT8_MAX ? (uint8_t)(UINT8_MAX - cost) : 0;
}

bool myo_lock_window(myo_lock *lock, const myo_lock_record *record, const myo_vitals *vitals,
                     uint8_t channels, uint8_t lost, bool is_lock)
{
    myo_lock_remember(lock, record, vitals, channels, lost, is_lock);
    const int8_t *peak = &lock->level[MYO_LOCK_BEFORE];
    /* The classifier's window is longer than the levels' memory, so it can be a window late. */
    const uint8_t *likeness = &lock->likeness[MYO_LOCK_BEFORE];
    uint8_t best = likeness[0] > likeness[1] ? likeness[0] : likeness[1];
    if (!best)
        return false;
    for (uint8_t apart = 1; apart <= MYO_LOCK_AFTER; apart++)
        if (peak[-apart] >= *peak || peak[apart] > *peak)
            return false;
    uint16_t cost = (uint16_t)(UINT8_MAX - best);
    for (uint8_t tap = 0; tap < MYO_LOCK_TAPS; tap++) {
        uint8_t at = record->windows[tap] < MYO_LOCK_WINDOWS ? record->windows[tap]
                                                             : MYO_LOCK_WINDOWS - 1;
        int16_t apart = (int16_t)(*peak - lock->level[at] - record->drops[tap]);
        cost = (uint16_t)(cost + myo_deviation_cost(apart, record->weights[tap]));
    }
    return cost <= record->most_cost;
}
