/* Frames: type, sequence number, payload and CRC-16 (low byte first), in COBS, ended by a zero. */
#ifndef MYO_FRAME_H
#define MYO_FRAME_H

#include "../base/myo_math.h"

#define MYO_FRAME_OVERHEAD 6
#define MYO_MAX_PAYLOAD_BYTES 72
#define MYO_OUTBOX_BYTES 160

#ifdef MYO_BOARD_LIMITS
#define MYO_MAX_COMMAND_BYTES 50
#else
#define MYO_MAX_COMMAND_BYTES 72
#endif

/* A ring of bytes to send. One other context, such as an interrupt, may take from it. */
typedef struct {
    volatile uint8_t head, tail;
    volatile uint8_t bytes[MYO_OUTBOX_BYTES];
} myo_outbox;

typedef struct {
    uint8_t length;
    uint8_t run_left; /* bytes until the next COBS code */
    bool started, overflowed;
    uint8_t bytes[MYO_MAX_COMMAND_BYTES + 4];
} myo_inbox;

#define MYO_FRAME_PENDING (-1)
#define MYO_FRAME_DAMAGED (-2)

/* Queues a whole frame whose payload is two parts, or nothing (false) when there is no room. */
bool myo_frame_send(myo_outbox *outbox, uint8_t type, uint8_t sequence, const void *first,
                    uint8_t first_bytes, const void *second, uint8_t second_bytes);

/* Takes one byte. At the end of a sound frame returns its payload's length; `bytes` then holds
 * the type, the sequence number and the payload. Otherwise MYO_FRAME_PENDING or _DAMAGED. */
int8_t myo_frame_receive(myo_inbox *inbox, uint8_t byte);

MYO_INLINE bool myo_outbox_empty(const myo_outbox *outbox) { return outbox->head == outbox->tail; }

/* The outbox must not be empty. */
MYO_INLINE uint8_t myo_outbox_take(myo_outbox *outbox)
{
    uint8_t tail = outbox->tail;
    uint8_t byte = outbox->bytes[tail];
    outbox->tail = ++tail == MYO_OUTBOX_BYTES ? 0 : tail;
    return byte;
}

#endif
