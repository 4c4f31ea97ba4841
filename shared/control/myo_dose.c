#include "myo_dose.h"

#define MYO_DOSE_TICK 256u

void myo_dose_configure(myo_dose *dose, const myo_fns_record *settings)
{
    dose->budget = (uint32_t)settings->on_time_s * MYO_TICK_HZ * MYO_DOSE_TICK;
    dose->recovery =
        (uint16_t)(MYO_DOSE_TICK * settings->duty_percent / (100u - settings->duty_percent));
}

void myo_dose_tick(myo_dose *dose, bool stimulating)
{
    if (stimulating) {
        dose->spent += MYO_DOSE_TICK;
    } else {
        dose->spent = dose->spent > dose->recovery ? dose->spent - dose->recovery : 0;
        dose->rested = dose->spent == 0;
    }
}

uint8_t myo_dose_reached_in(const myo_dose *dose, uint16_t ticks)
{
    if (dose->spent + (uint32_t)ticks * MYO_DOSE_TICK < dose->budget)
        return MYO_FAULT_NONE;
    return dose->rested ? MYO_FAULT_ON_TIME : MYO_FAULT_DUTY;
}
