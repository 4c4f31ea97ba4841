/* The caps on on-time and duty, as one budget. Time with any gate on spends it; time with all
 * off earns it back at the pace that the duty cap allows. Re-arming does not refill it. */
#ifndef MYO_DOSE_H
#define MYO_DOSE_H

#include "../base/myo_fault.h"
#include "myo_profile.h"

typedef struct {
    uint32_t spent;    /* Q8 ticks, like the next two */
    uint32_t budget;
    uint16_t recovery; /* earned in one tick off */
    bool rested;       /* the budget was whole when the gates last came on */
} myo_dose;

/* Keeps what has been spent. */
void myo_dose_configure(myo_dose *dose, const myo_fns_record *settings);

void myo_dose_tick(myo_dose *dose, bool stimulating);

/* The cap that `ticks` more of stimulation would reach, or MYO_FAULT_NONE. */
uint8_t myo_dose_reached_in(const myo_dose *dose, uint16_t ticks);

#endif
