#include "myo_current_model.h"

#include "../link/myo_replies.h"

int16_t *myo_current_model_centroids(myo_device *device)
{
    size_t offset = (size_t)((const uint8_t *)(device->model.head + 1) - (uint8_t *)device->blob);
    return (int16_t *)(void *)((uint8_t *)device->blob + offset);
}

void myo_current_model_shape_stream(myo_device *device)
{
    bool filtered = (device->stream.wanted & MYO_STREAM_FILTERED) && device->running;
    myo_stream_shape(&device->stream, device->sampling.rate_hz,
                     filtered ? device->model.plan.channels : (uint8_t)device->sampling.channels,
                     filtered ? 16 : device->board.adc_bits);
    device->stream.features.total = 0;
}

static void myo_current_model_halt(myo_device *device)
{
    device->running = false;
    device->trouble.fault = MYO_FAULT_NONE;
    myo_intent_reset(&device->recogniser.intent);
    myo_teach_cancel(&device->teach);
    myo_control_use(&device->control, NULL);
}

void myo_current_model_drop(myo_device *device, uint8_t model_state)
{
    myo_current_model_halt(device);
    device->model_state = model_state;
    device->unsaved_lesson = device->recogniser.taught = false;
}

/* Its shape lives in what the model leaves of the blob's memory. */
static void myo_make_room_for_artefact(myo_device *device)
{
    uint16_t words = (uint16_t)((device->blob_bytes + 3u) / 4);
    uint8_t channels = device->model.plan.channels;
    uint16_t instants = (uint16_t)((sizeof device->blob / 4 - words) * 2 / channels);
    instants = myo_approach(0, instants, device->control.pulses.period);
    myo_artefact_start(&device->recogniser.artefact, (int16_t *)(void *)(device->blob + words),
                       (uint16_t)(instants * channels));
}

void myo_current_model_set_sampling(myo_device *device, uint16_t rate_hz, uint8_t channels)
{
    const myo_model_record *header =
        device->model_state == MYO_MODEL_STATE_READY ? device->model.header : NULL;
    if (!rate_hz) {
        rate_hz = header ? header->rate_hz : MYO_BOARD_RATE_HZ;
        channels = header ? header->inputs : MYO_BOARD_CHANNELS;
    }
    if (rate_hz != device->sampling.rate_hz || channels != device->sampling.channels) {
        device->sampling.rate_hz = rate_hz;
        device->sampling.channels = channels;
        device->tick_phase = 0;
        device->control.actions |= MYO_ACTION_SAMPLING;
    }
    if (!header || header->rate_hz != rate_hz || header->inputs != channels) {
        myo_current_model_halt(device);
    } else if (!device->running) {
        bool taught = device->recogniser.taught;
        myo_recogniser_start(&device->recogniser, &device->model);
        device->recogniser.taught = taught;
        myo_control_use(&device->control, &device->model);
        if (device->control.kind == MYO_PROFILE_FNS && device->model.caution)
            myo_make_room_for_artefact(device);
        device->running = true;
    }
    myo_current_model_shape_stream(device);
}

void myo_current_model_load(myo_device *device)
{
    myo_current_model_drop(device, MYO_MODEL_STATE_LOADING);
    device->store_task = MYO_STORE_TASK_LOAD_MODEL;
    myo_store_load(&device->store, MYO_AREA_MODEL, device->blob, sizeof device->blob, 0);
}

void myo_current_model_save(myo_device *device)
{
    device->model_state = MYO_MODEL_STATE_SAVING;
    device->store_task = MYO_STORE_TASK_SAVE_MODEL;
    myo_store_save(&device->store, MYO_AREA_MODEL, device->blob, device->blob_bytes, 0);
}

void myo_current_model_save_taught(myo_device *device)
{
    device->unsaved_lesson = false;
    device->store_task = MYO_STORE_TASK_SAVE_TAUGHT;
    myo_store_save(&device->store, MYO_AREA_TAUGHT, myo_current_model_centroids(device),
                   myo_model_centroid_bytes(&device->model), device->taught_owner);
}

void myo_current_model_forget_taught(myo_device *device)
{
    myo_current_model_drop(device, MYO_MODEL_STATE_LOADING);
    device->store_task = MYO_STORE_TASK_FORGET_TAUGHT;
    myo_store_erase(&device->store, MYO_AREA_TAUGHT);
}

static void myo_current_model_loaded(myo_device *device, uint8_t model_state)
{
    bool after_reset = !device->sampling.rate_hz;
    device->model_state = model_state;
    if (model_state == MYO_MODEL_STATE_CORRUPT)
        myo_control_trip(&device->control, MYO_FAULT_BAD_MODEL);
    myo_current_model_set_sampling(device, 0, 0);
    myo_reply_finished(device);
    if (after_reset)
        myo_reply_with(device, MYO_MESSAGE_GREETING, 0);
}

static void myo_stored_model_read(myo_device *device, uint8_t outcome)
{
    device->blob_bytes = device->store.bytes;
    if (outcome == MYO_STORE_EMPTY) {
        myo_current_model_loaded(device, MYO_MODEL_STATE_NONE);
    } else if (outcome == MYO_STORE_FAILED ||
               myo_model_parse(&device->model, device->blob, device->blob_bytes)) {
        myo_current_model_loaded(device, MYO_MODEL_STATE_CORRUPT);
    } else if (!device->model.head) {
        myo_current_model_loaded(device, MYO_MODEL_STATE_READY);
    } else {
        device->taught_owner =
            (uint16_t)(device->model.crc + device->store.slots[device->store.slot].generation);
        device->store_task = MYO_STORE_TASK_LOAD_TAUGHT;
        myo_store_load(&device->store, MYO_AREA_TAUGHT, myo_current_model_centroids(device),
                       myo_model_centroid_bytes(&device->model), device->taught_owner);
    }
}

void myo_device_stored(myo_device *device)
{
    uint8_t outcome = myo_store_advance(&device->store);
    if (outcome == MYO_STORE_WORKING)
        return;
    switch (device->store_task) {
    case MYO_STORE_TASK_LOAD_MODEL:
        myo_stored_model_read(device, outcome);
        break;
    case MYO_STORE_TASK_LOAD_TAUGHT:
        device->recogniser.taught = outcome == MYO_STORE_DONE;
        myo_current_model_loaded(device, outcome == MYO_STORE_FAILED ? MYO_MODEL_STATE_CORRUPT
                                                                     : MYO_MODEL_STATE_READY);
        break;
    case MYO_STORE_TASK_SAVE_MODEL:
        if (outcome == MYO_STORE_DONE) {
            myo_current_model_forget_taught(device);
        } else {
            device->last.ack.result = MYO_RESULT_STORAGE_FAILED;
            myo_current_model_load(device);
        }
        break;
    case MYO_STORE_TASK_SAVE_TAUGHT:
        if (device->unsaved_lesson)
            myo_current_model_save_taught(device);
        else if (outcome == MYO_STORE_FAILED)
            myo_control_trip(&device->control, MYO_FAULT_BAD_MODEL);
        break;
    default:
        myo_current_model_load(device);
        break;
    }
}
