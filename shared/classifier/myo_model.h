/* The model blob: a header, sections, and a CRC-16 of all that comes before it.
 * Everything is little-endian, and each section starts on a multiple of four bytes.
 * Any struct named *_record is a stored or transmitted layout, which Python reads from here. */
#ifndef MYO_MODEL_H
#define MYO_MODEL_H

#include "myo_classifier.h"
#include "../signal/myo_envelope.h"
#include "../signal/myo_features.h"
#include "../signal/myo_filter.h"
#include "../control/myo_profile.h"

#define MYO_MODEL_MAGIC 0x594D /* "MY" */
#define MYO_MODEL_VERSION 1

typedef struct {
    uint16_t magic;
    uint8_t version;
    uint8_t classes; /* zero for a model with no classifier */
    uint16_t bytes;  /* of the whole blob */
    uint16_t rate_hz;
    uint16_t hop; /* samples between decisions */
    uint8_t window_hops;
    uint8_t inputs;        /* channels sampled */
    uint32_t channel_mask; /* the inputs that are used */
} myo_model_record;

/* Sections come in this order. Only layers may repeat. */
enum {
    MYO_SECTION_FILTER = 1,
    MYO_SECTION_ENVELOPE = 2,
    MYO_SECTION_UNMIX = 3,
    MYO_SECTION_FEATURES = 4,
    MYO_SECTION_LAYER = 8,
    MYO_SECTION_HEAD = 9,
    MYO_SECTION_EFFORT = 10,
    MYO_SECTION_NAMES = 11, /* UTF-8, each ended by a zero byte */
    MYO_SECTION_PROFILE = 12
};

typedef struct {
    uint16_t kind;
    uint16_t bytes; /* of what follows, without padding */
} myo_section_record;

/* The mean envelope over the channels at which a class has no strength, and full strength. */
typedef struct {
    uint16_t none;
    uint16_t full;
} myo_effort_record;

enum {
    MYO_BLOB_OK = 0,
    MYO_BLOB_NOT_A_MODEL = 1,
    MYO_BLOB_NEWER_VERSION = 2,
    MYO_BLOB_CORRUPT = 3,
    MYO_BLOB_TOO_LARGE = 4,
    MYO_BLOB_BAD_RATE = 5,
    MYO_BLOB_BAD_CHANNELS = 6,
    MYO_BLOB_BAD_WINDOW = 7,
    MYO_BLOB_BAD_SECTION = 8,
    MYO_BLOB_BAD_FILTER = 9,
    MYO_BLOB_BAD_FEATURES = 10,
    MYO_BLOB_BAD_CLASSIFIER = 11,
    MYO_BLOB_BAD_PROFILE = 12
};

/* A checked view into a blob, which must outlive it. Absent parts are NULL. */
typedef struct {
    const myo_model_record *header;
    const myo_filter_record *filter;
    const myo_envelope_record *envelope;
    const int16_t *unmix;
    const myo_layer_record *layers[MYO_MAX_LAYERS];
    const myo_head_record *head;
    const myo_effort_record *effort;
    const myo_profile_record *profile;
    myo_feature_plan plan;
    uint16_t crc;
    uint8_t layer_count;
} myo_model;

/* Checks every field of a blob aligned to four bytes. Returns MYO_BLOB_OK or the reason. */
uint8_t myo_model_parse(myo_model *model, const void *blob, uint16_t bytes);

MYO_INLINE uint16_t myo_model_centroid_bytes(const myo_model *model)
{
    return model->head ? (uint16_t)(2 * model->header->classes * model->head->dimensions) : 0;
}

#endif
