#include "myo_store.h"

#include "../base/myo_crc.h"

enum { MYO_JOB_LOAD, MYO_JOB_SAVE, MYO_JOB_ERASE };

/* Each names the request that is out. */
enum {
    MYO_PHASE_FIRST_HEADER,
    MYO_PHASE_SECOND_HEADER,
    MYO_PHASE_READ_BODY,
    MYO_PHASE_CLEAR_IDLE,
    MYO_PHASE_CLEAR_CURRENT,
    MYO_PHASE_WRITE_BODY,
    MYO_PHASE_WRITE_HEADER,
    MYO_PHASE_CHECK_BODY,
    MYO_PHASE_CHECK_HEADER,
    MYO_PHASE_MARK,
    MYO_PHASE_CHECK_MARK,
    MYO_PHASE_CLEAR_OLD
};

static uint8_t myo_store_ask(myo_store *store, uint8_t step, uint8_t operation, uint16_t offset,
                             void *data, uint16_t bytes)
{
    bool model = store->area == MYO_AREA_MODEL;
    uint16_t area_start = model ? 0 : (uint16_t)(2u * MYO_MODEL_SLOT_BYTES);
    uint16_t slot_bytes = model ? MYO_MODEL_SLOT_BYTES : MYO_TAUGHT_SLOT_BYTES;
    store->step = step;
    store->request.operation = operation;
    store->request.address = (uint16_t)(area_start + store->slot * slot_bytes + offset);
    store->request.data = (uint8_t *)data;
    store->request.bytes = bytes;
    return MYO_STORE_WORKING;
}

static uint8_t myo_store_set_marker(myo_store *store, uint8_t step, uint8_t marker)
{
    store->slots[store->slot].marker = marker;
    return myo_store_ask(store, step, MYO_STORAGE_WRITE, 0, &store->slots[store->slot], 1);
}

static void myo_store_begin(myo_store *store, uint8_t job, uint8_t area, void *data, uint16_t bytes,
                            uint16_t owner)
{
    myo_clear(store, sizeof *store);
    store->job = job;
    store->area = area;
    store->data = (uint8_t *)data;
    store->bytes = bytes;
    store->owner = owner;
    store->checked_crc = MYO_CRC_START;
    myo_store_ask(store, MYO_PHASE_FIRST_HEADER, MYO_STORAGE_READ, 0, &store->slots[0],
                  sizeof(myo_slot_record));
}

void myo_store_load(myo_store *store, uint8_t area, void *data, uint16_t bytes, uint16_t owner)
{
    myo_store_begin(store, MYO_JOB_LOAD, area, data, bytes, owner);
}

void myo_store_save(myo_store *store, uint8_t area, void *data, uint16_t bytes, uint16_t owner)
{
    myo_store_begin(store, MYO_JOB_SAVE, area, data, bytes, owner);
}

void myo_store_erase(myo_store *store, uint8_t area)
{
    myo_store_begin(store, MYO_JOB_ERASE, area, NULL, 0, 0);
}

static bool myo_marked(const myo_slot_record *slot)
{
    return slot->marker == MYO_SLOT_MARKER || slot->marker == MYO_BOTH_SLOTS_MARKER;
}

/* So that checking what was read never holds the sampling up. */
#define MYO_READ_PART_BYTES 256
#define MYO_SLOT_BODY_BYTES ((uint16_t)(MYO_MODEL_SLOT_BYTES - sizeof(myo_slot_record)))

static bool myo_needs_both_slots(const myo_store *store) { return store->bytes > MYO_SLOT_BODY_BYTES; }

/* Asks for the next part of the body, of at most `most` bytes, and within one slot. */
static uint8_t myo_store_ask_body(myo_store *store, uint8_t step, uint8_t operation, uint8_t *data,
                                  uint16_t most)
{
    bool second = store->done >= MYO_SLOT_BODY_BYTES;
    uint16_t end = second || !myo_needs_both_slots(store) ? store->bytes : MYO_SLOT_BODY_BYTES;
    uint16_t bytes = myo_approach(0, (uint16_t)(end - store->done), most);
    uint16_t offset = (uint16_t)(store->done + (second ? 2u : 1u) * sizeof(myo_slot_record));
    store->done += bytes;
    return myo_store_ask(store, step, operation, offset, data, bytes);
}

static uint8_t myo_store_move_body(myo_store *store, uint8_t step, uint8_t operation)
{
    return myo_store_ask_body(store, step, operation, store->data + store->done,
                              operation == MYO_STORAGE_READ ? MYO_READ_PART_BYTES : UINT16_MAX);
}

static uint8_t myo_current_slot(const myo_slot_record *slots)
{
    if (myo_marked(&slots[0]) && myo_marked(&slots[1]))
        return (int8_t)(slots[1].generation - slots[0].generation) > 0;
    return !myo_marked(&slots[0]);
}

static uint8_t myo_store_read_body(myo_store *store)
{
    const myo_slot_record *slot = &store->slots[store->slot];
    if (!myo_marked(slot) || (store->area == MYO_AREA_TAUGHT && slot->owner != store->owner))
        return MYO_STORE_EMPTY;
    if (!slot->bytes || slot->bytes > store->bytes)
        return MYO_STORE_FAILED;
    store->bytes = slot->bytes;
    if (myo_needs_both_slots(store) && store->slot)
        return MYO_STORE_FAILED;
    return myo_store_move_body(store, MYO_PHASE_READ_BODY, MYO_STORAGE_READ);
}

static uint8_t myo_store_clear_old(myo_store *store)
{
    store->slot ^= 1;
    return myo_marked(&store->slots[store->slot])
               ? myo_store_set_marker(store, MYO_PHASE_CLEAR_OLD, 0)
               : (uint8_t)MYO_STORE_DONE;
}

static uint8_t myo_store_write_body(myo_store *store)
{
    if (store->job == MYO_JOB_ERASE)
        return myo_store_clear_old(store);
    myo_slot_record *old = &store->slots[store->slot ^ 1];
    uint8_t generation = (uint8_t)(old->generation + 1);
    if (myo_marked(old) && (old->marker == MYO_BOTH_SLOTS_MARKER || myo_needs_both_slots(store))) {
        store->slot ^= 1;
        return myo_store_set_marker(store, MYO_PHASE_CLEAR_CURRENT, 0);
    }
    if (myo_needs_both_slots(store))
        store->slot = 0;
    myo_slot_record *slot = &store->slots[store->slot];
    slot->generation = generation;
    slot->bytes = store->bytes;
    slot->crc = myo_crc(MYO_CRC_START, store->data, store->bytes);
    slot->owner = store->owner;
    return myo_store_move_body(store, MYO_PHASE_WRITE_BODY, MYO_STORAGE_WRITE);
}

static bool myo_store_read_back(const myo_store *store, const void *expected)
{
    for (uint8_t i = 0; i < store->request.bytes; i++)
        if (store->scratch[i] != ((const uint8_t *)expected)[i])
            return false;
    return true;
}

static uint8_t myo_store_check_more(myo_store *store)
{
    const myo_slot_record *slot = &store->slots[store->slot];
    if (store->done < store->bytes)
        return myo_store_ask_body(store, MYO_PHASE_CHECK_BODY, MYO_STORAGE_READ, store->scratch,
                                  sizeof store->scratch);
    if (store->checked_crc != slot->crc)
        return MYO_STORE_FAILED;
    return myo_store_ask(store, MYO_PHASE_CHECK_HEADER, MYO_STORAGE_READ, 1, store->scratch,
                         sizeof *slot - 1);
}

static uint8_t myo_store_next(myo_store *store)
{
    myo_slot_record *slot = &store->slots[store->slot];
    switch (store->step) {
    case MYO_PHASE_FIRST_HEADER:
        store->slot = 1;
        return myo_store_ask(store, MYO_PHASE_SECOND_HEADER, MYO_STORAGE_READ, 0, &store->slots[1],
                             sizeof *slot);
    case MYO_PHASE_SECOND_HEADER:
        store->slot = myo_current_slot(store->slots);
        if (store->job == MYO_JOB_LOAD)
            return myo_store_read_body(store);
        store->slot ^= 1;
        return myo_marked(&store->slots[store->slot])
                   ? myo_store_set_marker(store, MYO_PHASE_CLEAR_IDLE, 0)
                   : myo_store_write_body(store);
    case MYO_PHASE_READ_BODY:
        store->checked_crc = myo_crc(store->checked_crc, store->request.data, store->request.bytes);
        if (store->done < store->bytes)
            return myo_store_move_body(store, MYO_PHASE_READ_BODY, MYO_STORAGE_READ);
        return store->checked_crc == slot->crc ? MYO_STORE_DONE : MYO_STORE_FAILED;
    case MYO_PHASE_CLEAR_IDLE:
        return myo_store_write_body(store);
    case MYO_PHASE_CLEAR_CURRENT:
        store->slot ^= 1;
        return myo_store_write_body(store);
    case MYO_PHASE_WRITE_BODY:
        if (store->done < store->bytes)
            return myo_store_move_body(store, MYO_PHASE_WRITE_BODY, MYO_STORAGE_WRITE);
        store->done = 0;
        return myo_store_ask(store, MYO_PHASE_WRITE_HEADER, MYO_STORAGE_WRITE, 1, &slot->generation,
                             sizeof *slot - 1);
    case MYO_PHASE_WRITE_HEADER:
        return myo_store_check_more(store);
    case MYO_PHASE_CHECK_BODY:
        if (!myo_store_read_back(store, store->data + store->done - store->request.bytes))
            return MYO_STORE_FAILED;
        store->checked_crc = myo_crc(store->checked_crc, store->scratch, store->request.bytes);
        return myo_store_check_more(store);
    case MYO_PHASE_CHECK_HEADER:
        return myo_store_read_back(store, &slot->generation)
                   ? myo_store_set_marker(store, MYO_PHASE_MARK,
                                          myo_needs_both_slots(store) ? MYO_BOTH_SLOTS_MARKER
                                                                      : MYO_SLOT_MARKER)
                   : (uint8_t)MYO_STORE_FAILED;
    case MYO_PHASE_MARK:
        return myo_store_ask(store, MYO_PHASE_CHECK_MARK, MYO_STORAGE_READ, 0, store->scratch, 1);
    case MYO_PHASE_CHECK_MARK:
        return myo_store_read_back(store, slot) ? myo_store_clear_old(store)
                                                : (uint8_t)MYO_STORE_FAILED;
    default:
        return MYO_STORE_DONE;
    }
}

uint8_t myo_store_advance(myo_store *store)
{
    uint8_t outcome = myo_store_next(store);
    if (outcome != MYO_STORE_WORKING)
        store->request.operation = MYO_STORAGE_IDLE;
    return outcome;
}
