/* The model blob: a header, sections, and a CRC-16 of all that comes before it.
 * Everything is little-endian, and each section starts on a multiple of four bytes.
 * Any struct named *_record is a stored or transmitted layout, which Python reads from here. */
#ifndef MYO_MODEL_H
#define MYO_MODEL_H

#include "myo_classifier.h"
#include "myo_lock.h"
#include "../signal/myo_electrodes.h"
#include "../signal/myo_envelope.h"
#include "../signal/myo_features.h"
#include "../signal/myo_filter.h"
#include "../control/myo_profile.h"

#define MYO_MODEL_MAGIC 0x594D /* "MY" */
#define MYO_MODEL_VERSION 2
#define MYO_MAX_REACH 6144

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

/* Sections come in this order. Only layers and spares may repeat. Version 1 has none of those
 * marked with a 2. */
enum {
    MYO_SECTION_FILTER = 1,
    MYO_SECTION_ENVELOPE = 2,
    MYO_SECTION_UNMIX = 3,
    MYO_SECTION_FEATURES = 4,
    MYO_SECTION_HUM = 5,        /* 2 */
    MYO_SECTION_ELECTRODES = 6, /* 2 */
    MYO_SECTION_LAYER = 8,
    MYO_SECTION_HEAD = 9,
    MYO_SECTION_EFFORT = 10,
    MYO_SECTION_NAMES = 11, /* UTF-8, each ended by a zero byte */
    MYO_SECTION_PROFILE = 12,
    MYO_SECTION_CAUTION = 13,  /* 2, like the rest */
    MYO_SECTION_MEANINGS = 14,
    MYO_SECTION_WHITENING = 15,
    MYO_SECTION_SPARE = 16,
    MYO_SECTION_LOCK = 17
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

/* The classes that are not gestures, each MYO_NO_CLASS if there is none, and how far from its
 * class a window may lie. That needs a space in which distance means something. LDA's is one. Any
 * other classifier has a whitening layer from its first layer's sums to where its centroids are. */
typedef struct {
    uint8_t rest, ignore, lock;
    uint8_t reserved;
    uint16_t reach; /* 256 log2(cost + 64), at most MYO_MAX_REACH */
    uint16_t taught_reach;
} myo_meanings_record;

/* A small classifier for when one channel's features are zeroed. There is one of the same size for
 * each channel in turn, or none. Followed by a layer that takes the first layer's sums, padded to
 * four bytes, and a head of the nearest kind. */
typedef struct {
    uint16_t reach;
    uint16_t layer_bytes; /* with the padding */
} myo_spare_record;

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
    const myo_hum_record *hum;
    const myo_electrode_record *electrodes;
    const myo_caution_record *caution;
    const myo_meanings_record *meanings;
    const myo_layer_record *whitening;
    const myo_spare_record *first_spare;
    const myo_lock_record *lock;
    uint16_t spare_stride;
    uint8_t spare_count;
    myo_feature_plan plan;
    uint16_t crc;
    uint8_t layer_count;
} myo_model;

/* Checks every field of a blob aligned to four bytes. Returns MYO_BLOB_OK or the reason. */
uint8_t myo_model_parse(myo_model *model, const void *blob, uint16_t bytes);

/* Whether strange windows and unsound electrodes move nothing. A stimulation profile without a
 * caution record has no way to sit a wearer down whom it then could not hear. */
MYO_INLINE bool myo_model_guards(const myo_model *model)
{
    return model->electrodes &&
           (model->caution || !model->profile || model->profile->kind != MYO_PROFILE_FNS);
}

/* Which of the sampled inputs a channel in use is. */
uint8_t myo_model_input(const myo_model *model, uint8_t channel);

MYO_INLINE const myo_layer_record *myo_spare_layer(const myo_spare_record *spare)
{
    return (const myo_layer_record *)(const void *)(spare + 1);
}

MYO_INLINE const myo_head_record *myo_spare_head(const myo_spare_record *spare)
{
    return (const myo_head_record *)(const void *)((const uint8_t *)(spare + 1) + spare->layer_bytes);
}

MYO_INLINE uint16_t myo_model_centroid_bytes(const myo_model *model)
{
    return model->head ? (uint16_t)(2 * model->header->classes * model->head->dimensions) : 0;
}

#endif
