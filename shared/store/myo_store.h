/* Storage that survives a power cut at any byte.
 *
 * Each area has two slots. A save fills the idle slot, reads it back, and only then sets its
 * marker, which is one byte; last it clears the other's marker. If both are marked, the later
 * generation counts. A marked slot that fails its CRC is reported, never passed over: running
 * an older profile unannounced would be worse than running none.
 *
 * A model too large for one slot fills both, around the second's header, which stays unmarked. To
 * store one, or anything over one, both markers are cleared first: a cut then leaves no model.
 *
 * The store does no I/O. It posts one request at a time, and the board takes as long as it needs. */
#ifndef MYO_STORE_H
#define MYO_STORE_H

#include "../base/myo_math.h"

#define MYO_SLOT_MARKER 0xA1 /* its low four bits are the storage format's version */
#define MYO_BOTH_SLOTS_MARKER 0xA2

typedef struct {
    uint8_t marker;
    uint8_t generation;
    uint16_t bytes;
    uint16_t crc;
    uint16_t owner; /* ties taught centroids to their model */
} myo_slot_record;

#define MYO_TAUGHT_SLOT_BYTES (MYO_MAX_CENTROID_BYTES + 8)
#define MYO_STORAGE_BYTES (2 * (MYO_MODEL_SLOT_BYTES + MYO_TAUGHT_SLOT_BYTES))

enum { MYO_AREA_MODEL = 0, MYO_AREA_TAUGHT = 1 };
enum { MYO_STORAGE_IDLE = 0, MYO_STORAGE_READ = 1, MYO_STORAGE_WRITE = 2 };
enum { MYO_STORE_WORKING = 0, MYO_STORE_DONE = 1, MYO_STORE_EMPTY = 2, MYO_STORE_FAILED = 3 };

typedef struct {
    uint8_t operation;
    uint16_t address, bytes;
    uint8_t *data;
} myo_storage_request;

typedef struct {
    myo_storage_request request;
    uint8_t job, step, area;
    uint8_t slot; /* the one being read or written */
    uint8_t *data;
    uint16_t bytes, owner, done, checked_crc;
    myo_slot_record slots[2];
    uint8_t scratch[8];
} myo_store;

/* `bytes` is the room at `data`; when done, the store's `bytes` and `slots[slot]` describe what
 * was read. A slot with another owner counts as empty. */
void myo_store_load(myo_store *store, uint8_t area, void *data, uint16_t bytes, uint16_t owner);

/* Fails, and keeps what was stored before, if `data` changes meanwhile or does not read back. */
void myo_store_save(myo_store *store, uint8_t area, void *data, uint16_t bytes, uint16_t owner);

void myo_store_erase(myo_store *store, uint8_t area);

/* Call when the request has been carried out. Returns MYO_STORE_*. */
uint8_t myo_store_advance(myo_store *store);

MYO_INLINE bool myo_store_busy(const myo_store *store)
{
    return store->request.operation != MYO_STORAGE_IDLE;
}

#endif
