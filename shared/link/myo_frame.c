#include "myo_frame.h"

#include "../base/myo_crc.h"

typedef struct {
    uint8_t at, code_at, code;
} myo_encoder;

/* Frames are shorter than 254 bytes, so every COBS code stands for a zero. */
static MYO_NOINLINE void myo_encode(volatile uint8_t *ring, myo_encoder *encoder, const void *data,
                                    uint8_t bytes)
{
    const uint8_t *next = (const uint8_t *)data;
    uint8_t at = encoder->at, code = encoder->code;
    for (; bytes; bytes--) {
        uint8_t byte = *next++;
        if (++at == MYO_OUTBOX_BYTES)
            at = 0;
        ring[at] = byte;
        if (!byte) {
            ring[encoder->code_at] = code;
            encoder->code_at = at;
            code = 0;
        }
        code++;
    }
    encoder->at = at;
    encoder->code = code;
}

bool myo_frame_send(myo_outbox *outbox, uint8_t type, uint8_t sequence, const void *first,
                    uint8_t first_bytes, const void *second, uint8_t second_bytes)
{
    uint8_t head = outbox->head, tail = outbox->tail;
    uint8_t room = (uint8_t)(tail - head - 1 + (tail > head ? 0 : MYO_OUTBOX_BYTES));
    if (first_bytes + second_bytes + MYO_FRAME_OVERHEAD > room)
        return false;
    const uint8_t opening[] = {type, sequence};
    uint16_t crc = myo_crc(MYO_CRC_START, opening, sizeof opening);
    crc = myo_crc(myo_crc(crc, first, first_bytes), second, second_bytes);
    /* The last zero completes the last code, and stays as the frame's end. */
    const uint8_t closing[] = {(uint8_t)crc, (uint8_t)(crc >> 8), 0};

    myo_encoder encoder = {head, head, 1};
    myo_encode(outbox->bytes, &encoder, opening, sizeof opening);
    myo_encode(outbox->bytes, &encoder, first, first_bytes);
    myo_encode(outbox->bytes, &encoder, second, second_bytes);
    myo_encode(outbox->bytes, &encoder, closing, sizeof closing);
    outbox->head = ++encoder.at == MYO_OUTBOX_BYTES ? 0 : encoder.at;
    return true;
}

static int8_t myo_frame_end(myo_inbox *inbox)
{
    uint8_t length = inbox->length;
    bool started = inbox->started, whole = !inbox->run_left && !inbox->overflowed && length >= 4;
    inbox->length = inbox->run_left = 0;
    inbox->started = inbox->overflowed = false;
    if (!started)
        return MYO_FRAME_PENDING;
    if (!whole)
        return MYO_FRAME_DAMAGED;
    uint16_t sent = (uint16_t)(inbox->bytes[length - 2] | (uint16_t)inbox->bytes[length - 1] << 8);
    if (myo_crc(MYO_CRC_START, inbox->bytes, (uint8_t)(length - 2)) != sent)
        return MYO_FRAME_DAMAGED;
    return (int8_t)(length - 4);
}

int8_t myo_frame_receive(myo_inbox *inbox, uint8_t byte)
{
    if (!byte)
        return myo_frame_end(inbox);
    if (inbox->run_left) {
        inbox->run_left--;
    } else {
        inbox->run_left = (uint8_t)(byte - 1);
        byte = 0;
        if (!inbox->started) {
            inbox->started = true;
            return MYO_FRAME_PENDING;
        }
    }
    if (inbox->length == sizeof inbox->bytes)
        inbox->overflowed = true;
    else
        inbox->bytes[inbox->length++] = byte;
    return MYO_FRAME_PENDING;
}
