#include "myo_model.h"

#include "../base/myo_crc.h"
#include "../signal/myo_unmix.h"

static uint8_t myo_check_header(myo_model *model, uint16_t bytes)
{
    const myo_model_record *header = model->header;
    if (bytes < sizeof *header + 2 || header->magic != MYO_MODEL_MAGIC || !header->version)
        return MYO_BLOB_NOT_A_MODEL;
    if (header->version > MYO_MODEL_VERSION)
        return MYO_BLOB_NEWER_VERSION;
    const uint8_t *stored = (const uint8_t *)header + bytes - 2;
    model->crc = myo_crc(MYO_CRC_START, header, (uint16_t)(bytes - 2));
    if (header->bytes != bytes || model->crc != (uint16_t)(stored[0] | (uint16_t)stored[1] << 8))
        return MYO_BLOB_CORRUPT;
    if (bytes > MYO_MAX_MODEL_BYTES || header->classes > MYO_MAX_CLASSES)
        return MYO_BLOB_TOO_LARGE;
    if (header->rate_hz < MYO_MIN_RATE_HZ || header->rate_hz > MYO_MAX_RATE_HZ)
        return MYO_BLOB_BAD_RATE;
    if (!header->inputs || header->inputs > MYO_MAX_CHANNELS || !header->channel_mask ||
        header->channel_mask >> (header->inputs - 1) > 1)
        return MYO_BLOB_BAD_CHANNELS;
    if (!header->hop || header->hop > MYO_MAX_HOP || !header->window_hops ||
        header->window_hops > MYO_MAX_WINDOW_HOPS)
        return MYO_BLOB_BAD_WINDOW;
    for (uint32_t mask = header->channel_mask; mask; mask >>= 1)
        model->plan.channels += (uint8_t)(mask & 1);
    return MYO_BLOB_OK;
}

static uint8_t myo_take_features(myo_model *model, const void *body, uint16_t bytes)
{
    uint16_t groups = bytes / sizeof(myo_group_record);
    if (bytes % sizeof(myo_group_record) || groups > UINT8_MAX ||
        !myo_features_plan(&model->plan, (const myo_group_record *)body, (uint8_t)groups,
                           model->plan.channels, model->header->window_hops))
        return MYO_BLOB_BAD_FEATURES;
    if (model->plan.features > MYO_MAX_FEATURES ||
        myo_features_window_bytes(&model->plan) > MYO_MAX_WINDOW_BYTES)
        return MYO_BLOB_TOO_LARGE;
    return MYO_BLOB_OK;
}

static uint16_t myo_last_width(const myo_model *model)
{
    return model->layer_count ? model->layers[model->layer_count - 1]->outputs
                              : model->plan.features;
}

static uint8_t myo_take_layer(myo_model *model, const myo_layer_record *layer, uint16_t bytes)
{
    uint16_t inputs = myo_last_width(model);
    /* The first layer's last rows may be there for the whitening layer alone. */
    if (model->header->version >= 2 && model->layer_count == 1 && bytes >= sizeof *layer &&
        layer->inputs < inputs)
        inputs = layer->inputs;
    if (model->layer_count == MYO_MAX_LAYERS || !myo_layer_valid(layer, bytes, inputs))
        return MYO_BLOB_BAD_CLASSIFIER;
    model->layers[model->layer_count++] = layer;
    return MYO_BLOB_OK;
}

static uint8_t myo_take_head(myo_model *model, const myo_head_record *head, uint16_t bytes)
{
    if (bytes < sizeof *head || !model->layer_count || head->kind > MYO_HEAD_SHAPED)
        return MYO_BLOB_BAD_CLASSIFIER;
    model->head = head;
    if (bytes != myo_head_bytes(head, model->header->classes))
        return MYO_BLOB_BAD_CLASSIFIER;
    return myo_model_centroid_bytes(model) > MYO_MAX_CENTROID_BYTES ? MYO_BLOB_TOO_LARGE
                                                                    : MYO_BLOB_OK;
}

static bool myo_effort_valid(const myo_effort_record *effort, uint16_t bytes, uint8_t classes)
{
    if (bytes != classes * sizeof *effort)
        return false;
    for (; classes; classes--, effort++)
        if (effort->none >= effort->full)
            return false;
    return true;
}

static bool myo_names_valid(const uint8_t *names, uint16_t bytes, uint8_t classes)
{
    uint16_t ends = 0;
    for (uint16_t i = 0; i < bytes; i++)
        if (!names[i])
            ends++;
    return ends == classes && (!bytes || names[bytes - 1] == 0);
}

static bool myo_head_suits_layers(const myo_model *model)
{
    const myo_head_record *head = model->head;
    uint8_t classes = model->header->classes;
    if (head->kind != MYO_HEAD_LARGEST)
        return !model->whitening && head->dimensions == myo_last_width(model);
    if (model->whitening)
        return head->dimensions == model->whitening->outputs && myo_last_width(model) >= classes;
    return !model->meanings && head->dimensions == classes && myo_last_width(model) == classes;
}

static bool myo_meanings_valid(const myo_meanings_record *meanings, uint8_t classes)
{
    return (meanings->rest < classes || meanings->rest == MYO_NO_CLASS) &&
           (meanings->ignore < classes || meanings->ignore == MYO_NO_CLASS) &&
           (meanings->lock < classes || meanings->lock == MYO_NO_CLASS) && !meanings->reserved &&
           meanings->reach <= MYO_MAX_REACH && meanings->taught_reach <= MYO_MAX_REACH;
}

static bool myo_take_spare(myo_model *model, const myo_spare_record *spare, uint16_t bytes)
{
    const myo_layer_record *layer = myo_spare_layer(spare);
    uint16_t stride = (uint16_t)(sizeof(myo_section_record) + ((bytes + 3u) & ~3u));
    if (!model->spare_count++) {
        model->first_spare = spare;
        model->spare_stride = stride;
    }
    if (bytes < sizeof *spare + sizeof *layer + sizeof(myo_head_record) ||
        spare->layer_bytes > bytes - sizeof *spare - sizeof(myo_head_record) ||
        spare->layer_bytes != ((myo_layer_bytes(layer) + 3) & ~(uint32_t)3))
        return false;
    const myo_head_record *head = myo_spare_head(spare);
    return stride == model->spare_stride && model->spare_count <= model->plan.channels &&
           spare->reach <= MYO_MAX_REACH &&
           myo_layer_valid(layer, (uint16_t)myo_layer_bytes(layer), model->layers[0]->outputs) &&
           head->kind == MYO_HEAD_NEAREST && head->dimensions == layer->outputs &&
           bytes == sizeof *spare + spare->layer_bytes + myo_head_bytes(head, model->header->classes);
}

static bool myo_take_version_2(myo_model *model, uint16_t kind, const void *body, uint16_t bytes)
{
    uint8_t channels = model->plan.channels;
    switch (kind) {
    case MYO_SECTION_HUM:
        model->hum = (const myo_hum_record *)body;
        return bytes == sizeof *model->hum + MYO_HUM_MAINS * MYO_HUM_LINES * sizeof(myo_line_record);
    case MYO_SECTION_ELECTRODES:
        model->electrodes = (const myo_electrode_record *)body;
        return model->hum && bytes == channels * sizeof *model->electrodes;
    case MYO_SECTION_CAUTION:
        model->caution = (const myo_caution_record *)body;
        return model->profile && model->electrodes && bytes == sizeof *model->caution &&
               myo_caution_valid(model->caution, model->profile);
    case MYO_SECTION_MEANINGS:
        model->meanings = (const myo_meanings_record *)body;
        return model->head && model->electrodes && bytes == sizeof *model->meanings &&
               myo_meanings_valid(model->meanings, model->header->classes);
    case MYO_SECTION_WHITENING:
        model->whitening = (const myo_layer_record *)body;
        return model->meanings && myo_layer_valid(model->whitening, bytes, model->layers[0]->outputs);
    case MYO_SECTION_SPARE:
        return model->meanings && myo_take_spare(model, (const myo_spare_record *)body, bytes);
    case MYO_SECTION_LOCK:
        model->lock = (const myo_lock_record *)body;
        return model->meanings && bytes == sizeof *model->lock + channels * sizeof(myo_mark_record);
    default:
        return false;
    }
}

static uint8_t myo_take_section(myo_model *model, uint16_t kind, const void *body, uint16_t bytes)
{
    const myo_model_record *header = model->header;
    uint8_t channels = model->plan.channels;
    switch (kind) {
    case MYO_SECTION_FILTER:
        model->filter = (const myo_filter_record *)body;
        return bytes == sizeof *model->filter && model->filter->notch_versine_whole <=
                                                     (header->version < 2 ? 1 : MYO_FILTER_LEVEL)
                   ? MYO_BLOB_OK
                   : MYO_BLOB_BAD_FILTER;
    case MYO_SECTION_ENVELOPE:
        model->envelope = (const myo_envelope_record *)body;
        return bytes == sizeof *model->envelope && model->envelope->decimation &&
                       model->envelope->decimation <= UINT8_MAX
                   ? MYO_BLOB_OK
                   : MYO_BLOB_BAD_FILTER;
    case MYO_SECTION_UNMIX:
        model->unmix = (const int16_t *)body;
        return bytes == 2u * channels * channels && myo_unmix_valid(model->unmix, channels)
                   ? MYO_BLOB_OK
                   : MYO_BLOB_BAD_FILTER;
    case MYO_SECTION_FEATURES:
        return myo_take_features(model, body, bytes);
    case MYO_SECTION_LAYER:
        return myo_take_layer(model, (const myo_layer_record *)body, bytes);
    case MYO_SECTION_HEAD:
        return myo_take_head(model, (const myo_head_record *)body, bytes);
    case MYO_SECTION_EFFORT:
        model->effort = (const myo_effort_record *)body;
        return myo_effort_valid(model->effort, bytes, header->classes) ? MYO_BLOB_OK
                                                                       : MYO_BLOB_BAD_CLASSIFIER;
    case MYO_SECTION_NAMES:
        return myo_names_valid((const uint8_t *)body, bytes, header->classes)
                   ? MYO_BLOB_OK
                   : MYO_BLOB_BAD_CLASSIFIER;
    case MYO_SECTION_PROFILE:
        model->profile = (const myo_profile_record *)body;
        return myo_profile_valid(model->profile, bytes, header->classes, channels, header->rate_hz)
                   ? MYO_BLOB_OK
                   : MYO_BLOB_BAD_PROFILE;
    default:
        return header->version >= 2 && myo_take_version_2(model, kind, body, bytes)
                   ? MYO_BLOB_OK
                   : MYO_BLOB_BAD_SECTION;
    }
}

uint8_t myo_model_parse(myo_model *model, const void *blob, uint16_t bytes)
{
    myo_clear(model, sizeof *model);
    model->header = (const myo_model_record *)blob;
    uint8_t problem = myo_check_header(model, bytes);
    if (problem)
        return problem;

    uint16_t at = sizeof *model->header, end = (uint16_t)(bytes - 2), kind_before = 0;
    if (end % 4)
        return MYO_BLOB_BAD_SECTION;
    while (at < end) {
        const myo_section_record *section =
            (const myo_section_record *)(const void *)((const uint8_t *)blob + at);
        at += sizeof *section;
        if (section->bytes > end - at || section->kind < kind_before ||
            (section->kind == kind_before && section->kind != MYO_SECTION_LAYER &&
             section->kind != MYO_SECTION_SPARE))
            return MYO_BLOB_BAD_SECTION;
        problem = myo_take_section(model, section->kind, section + 1, section->bytes);
        if (problem)
            return problem;
        kind_before = section->kind;
        at += (uint16_t)((section->bytes + 3u) & ~3u);
    }

    if (!model->filter || !model->envelope)
        return MYO_BLOB_BAD_FILTER;
    if (!model->header->classes)
        return model->layer_count ? MYO_BLOB_BAD_CLASSIFIER : MYO_BLOB_OK;
    bool complete = model->head && model->effort && myo_head_suits_layers(model) &&
                    (!model->caution || model->meanings) &&
                    (!model->spare_count || model->spare_count == model->plan.channels);
    return complete ? MYO_BLOB_OK : MYO_BLOB_BAD_CLASSIFIER;
}

uint8_t myo_model_input(const myo_model *model, uint8_t channel)
{
    uint8_t input = 0;
    for (uint32_t mask = model->header->channel_mask; mask; mask >>= 1, input++)
        if ((mask & 1) && !channel--)
            break;
    return input;
}
