/* Saves contents of the given sizes in turn, and cuts the power at each byte of the last save.
 * Prints what a board would wake with, each time that this changes. Every byte of the contents
 * looks like a slot's marker. */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "myo_core.c"

static uint8_t storage[MYO_STORAGE_BYTES], content[MYO_MAX_MODEL_BYTES], old[MYO_MAX_MODEL_BYTES];
static size_t bytes, old_bytes;

static uint8_t serve(myo_store *store, void (*after_each_byte)(void))
{
    uint8_t outcome;
    do {
        const myo_storage_request *request = &store->request;
        for (int i = 0; i < request->bytes; i++) {
            uint8_t *cell = &storage[request->address + i];
            if (request->operation == MYO_STORAGE_READ) {
                request->data[i] = *cell;
                continue;
            }
            const uint8_t torn[] = {0xFF, 0, request->data[i] ^ 0x10, request->data[i]};
            for (int state = 0; state < 4; state++) {
                *cell = torn[state];
                if (after_each_byte)
                    after_each_byte();
            }
        }
    } while ((outcome = myo_store_advance(store)) == MYO_STORE_WORKING);
    return outcome;
}

static void wake(void)
{
    static uint8_t read[MYO_MAX_MODEL_BYTES];
    static const char *before = "";
    myo_store store;
    myo_store_load(&store, MYO_AREA_MODEL, read, sizeof read, 0);
    uint8_t outcome = serve(&store, NULL);
    const char *now = outcome == MYO_STORE_EMPTY ? "none" : "broken";
    if (outcome == MYO_STORE_DONE && store.bytes == old_bytes && !memcmp(read, old, old_bytes))
        now = "old";
    if (outcome == MYO_STORE_DONE && store.bytes == bytes && !memcmp(read, content, bytes))
        now = "new";
    if (strcmp(now, before))
        puts(before = now);
}

int main(int count, char **arguments)
{
    memset(storage, 0xFF, sizeof storage);
    for (int save = 1; save < count; save++) {
        memcpy(old, content, old_bytes = bytes);
        bytes = (size_t)atoi(arguments[save]);
        memset(content, save % 2 ? MYO_SLOT_MARKER : MYO_BOTH_SLOTS_MARKER, bytes);
        if (save == count - 1)
            wake();
        myo_store store;
        myo_store_save(&store, MYO_AREA_MODEL, content, (uint16_t)bytes, 0);
        if (serve(&store, save == count - 1 ? wake : NULL) != MYO_STORE_DONE)
            return 1;
    }
    return 0;
}
