#include "myo_teach.h"

void myo_teach_cancel(myo_teach *teach) { teach->label = MYO_NO_CLASS; }

static uint8_t myo_only_button(uint16_t buttons, uint8_t classes)
{
    for (uint8_t label = 0; label < classes && buttons; label++, buttons >>= 1)
        if (buttons & 1)
            return buttons == 1 ? label : (uint8_t)MYO_NO_CLASS;
    return MYO_NO_CLASS;
}

bool myo_teach_window(myo_teach *teach, myo_recogniser *recogniser, int16_t *centroids,
                      uint16_t buttons)
{
    const myo_model *model = recogniser->model;
    uint8_t dimensions = model->head->dimensions;
    uint8_t held = myo_only_button(buttons, model->header->classes);
    if (held == teach->label) {
        if (held == MYO_NO_CLASS || teach->windows == UINT8_MAX)
            return false;
        if (teach->settling) {
            teach->settling--;
            return false;
        }
        for (uint8_t i = 0; i < dimensions; i++)
            teach->sums[i] += recogniser->point[i];
        teach->windows++;
        return false;
    }

    bool released = !buttons || held != MYO_NO_CLASS;
    bool learnt = teach->label != MYO_NO_CLASS && released && !teach->spoiled &&
                  teach->windows >= MYO_TEACH_MIN_WINDOWS;
    if (learnt) {
        int16_t *centroid = centroids + teach->label * dimensions;
        for (uint8_t i = 0; i < dimensions; i++)
            centroid[i] = (int16_t)((int32_t)teach->sums[i] / teach->windows);
        recogniser->taught = true;
    }
    myo_clear(teach, sizeof *teach);
    teach->label = held;
    teach->settling = (uint8_t)(model->header->window_hops - 1);
    return learnt;
}
