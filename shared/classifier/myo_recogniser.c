#include "myo_recogniser.h"

#include "../base/myo_crc.h"
#include "../signal/myo_measure.h"
#include "../signal/myo_unmix.h"

void myo_recogniser_start(myo_recogniser *recogniser, const myo_model *model)
{
    myo_clear(recogniser, sizeof *recogniser);
    recogniser->model = model;
    myo_window_start(&recogniser->window, &model->plan, model->header->rate_hz);
}

static MYO_NOINLINE const int16_t *myo_pick_channels(uint32_t mask, const int16_t *inputs,
                                                     int16_t *picked)
{
    for (int16_t *next = picked; mask; mask >>= 1, inputs++)
        if (mask & 1)
            *next++ = *inputs;
    return picked;
}

static MYO_NOINLINE const int16_t *myo_unmixed(myo_recogniser *recogniser)
{
    const myo_model *model = recogniser->model;
    for (uint8_t i = 0; i < model->plan.channels; i++)
        recogniser->scratch[i] = myo_clamp_sample(recogniser->filtered[i]);
    myo_unmix(model->unmix, recogniser->scratch, model->plan.channels);
    return recogniser->scratch;
}

static void myo_take_samples(myo_recogniser *recogniser, const int16_t *inputs)
{
    const myo_model *model = recogniser->model;
    uint8_t channels = model->plan.channels;
    if (channels != model->header->inputs)
        inputs = myo_pick_channels(model->header->channel_mask, inputs, recogniser->scratch);
    myo_filter_step(recogniser->filters, model->filter, inputs, recogniser->filtered, channels);
    myo_window_add(&recogniser->window, &model->plan,
                   model->unmix ? myo_unmixed(recogniser) : recogniser->filtered);
}

static MYO_NOINLINE void myo_coast(myo_recogniser *recogniser)
{
    const myo_model *model = recogniser->model;
    myo_filter_coast(recogniser->filters, model->filter, model->plan.channels);
    for (uint8_t i = 0; i < model->plan.channels; i++) {
        recogniser->filtered[i] = 0;
        recogniser->window.channels[i].rectified +=
            recogniser->envelope[i] > MYO_SAMPLE_MAX ? MYO_SAMPLE_MAX : recogniser->envelope[i];
    }
}

static MYO_NOINLINE void myo_end_envelope_point(myo_recogniser *recogniser)
{
    const myo_model *model = recogniser->model;
    for (uint8_t i = 0; i < model->plan.channels; i++) {
        myo_wide *rectified = &recogniser->window.channels[i].rectified;
        myo_envelope_point(&recogniser->envelopes[i], model->envelope, *rectified,
                           &recogniser->envelope[i]);
        *rectified = 0;
    }
}

static MYO_NOINLINE bool myo_end_hop(myo_recogniser *recogniser)
{
    const myo_model *model = recogniser->model;
    const myo_model_record *header = model->header;
    if (!model->plan.features)
        return false;
    myo_window_flush(&recogniser->window, &model->plan);
    if (recogniser->full_hops < header->window_hops)
        recogniser->full_hops++;
    bool full = recogniser->full_hops == header->window_hops;
    if (full) {
        myo_measure(&recogniser->window, &model->plan,
                    (uint16_t)(header->hop * header->window_hops), recogniser->features);
        if (model->head) {
            myo_project(model->layers, model->layer_count, recogniser->features,
                        recogniser->point);
            recogniser->decision =
                myo_decide(model->head, header->classes, recogniser->point, recogniser->taught);
        }
    }
    myo_window_next_hop(&recogniser->window, &model->plan);
    return full;
}

uint8_t myo_recogniser_step(myo_recogniser *recogniser, const int16_t *inputs)
{
    const myo_model *model = recogniser->model;
    uint8_t events = 0;
    if (inputs)
        myo_take_samples(recogniser, inputs);
    else
        myo_coast(recogniser);
    if (++recogniser->since_envelope == model->envelope->decimation) {
        recogniser->since_envelope = 0;
        myo_end_envelope_point(recogniser);
        events = MYO_EVENT_ENVELOPE;
    }
    if (++recogniser->since_hop == model->header->hop) {
        recogniser->since_hop = 0;
        if (myo_end_hop(recogniser))
            events |= MYO_EVENT_WINDOW;
    }
    return events;
}

uint16_t myo_recogniser_digest(const myo_recogniser *recogniser, uint8_t events, uint16_t crc)
{
    const myo_model *model = recogniser->model;
    if (events & MYO_EVENT_ENVELOPE)
        crc = myo_crc(crc, recogniser->envelope, (uint16_t)(2 * model->plan.channels));
    if (!(events & MYO_EVENT_WINDOW))
        return crc;
    crc = myo_crc(crc, recogniser->features, (uint16_t)(2 * model->plan.features));
    if (model->head)
        crc = myo_crc(crc, recogniser->point, (uint16_t)(2 * model->head->dimensions));
    return myo_crc(crc, &recogniser->decision, sizeof recogniser->decision);
}
