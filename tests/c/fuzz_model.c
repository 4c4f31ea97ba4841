/* Parses its input as a model blob with length and CRC made good, and runs whatever is accepted. */
#include <stdlib.h>
#include <string.h>

#include "myo_core.c"

static void run(const myo_model *model)
{
    static myo_recogniser recogniser;
    static myo_control control;
    myo_clear(&control, sizeof control);
    myo_recogniser_start(&recogniser, model);
    myo_control_use(&control, model);
    control.interlock.armed = true;
    uint32_t noise = 1;
    for (int step = 0; step < model->header->hop * (model->header->window_hops + 2); step++) {
        int16_t samples[MYO_MAX_CHANNELS];
        for (int i = 0; i < model->header->inputs; i++) {
            noise = noise * 1664525 + 1013904223;
            samples[i] = noise >> 31 ? INT16_MAX : INT16_MIN;
        }
        bool blanked = myo_pulses_blanked(&control.pulses) || noise % 7 < model->crc % 8;
        /* Too short a run to lose an electrode or find hum in earnest. */
        if (model->spare_count && (model->crc & 8))
            recogniser.lost = (uint8_t)(model->crc % model->spare_count);
        if (model->hum && (model->crc & 16))
            myo_hum_expect(&recogniser.hum, model->hum);
        recogniser.taught = (model->crc & 96) == 96 && recogniser.lost == MYO_NO_CHANNEL;
        recogniser.hum.started = recogniser.electrodes.started = UINT8_MAX;
        recogniser.hum.settling = 0;
        myo_recogniser_step(&recogniser, blanked ? NULL : samples);
        myo_trouble trouble = myo_recogniser_trouble(&recogniser);
        myo_wearer wearer = {&recogniser.intent, recogniser.envelope, &trouble, false};
        myo_control_step(&control, &wearer, step % 4 == 0);
    }
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    /* Exactly as long as the blob, so that the sanitizer sees any read past it. */
    uint8_t *blob = malloc(size);
    uint16_t bytes = (uint16_t)size;
    memcpy(blob, data, size);
    if (size >= sizeof(myo_model_record)) {
        memcpy(blob + offsetof(myo_model_record, bytes), &bytes, 2);
        uint16_t crc = myo_crc(MYO_CRC_START, blob, (uint16_t)(bytes - 2));
        memcpy(blob + bytes - 2, &crc, 2);
    }
    myo_model model;
    if (myo_model_parse(&model, blob, bytes) == MYO_BLOB_OK)
        run(&model);
    free(blob);
    return 0;
}
