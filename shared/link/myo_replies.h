/* Answers to the host. One that finds no room waits, and the host repeats a command left unanswered. */
#ifndef MYO_REPLIES_H
#define MYO_REPLIES_H

#include "../myo_device.h"

/* Owes the host a MYO_MESSAGE_*, in place of any still owed, and sends it if there is room. */
void myo_reply_with(myo_device *device, uint8_t type, uint8_t sequence);

/* Acknowledges the last command, if its answer was waiting for the store. */
void myo_reply_finished(myo_device *device);

/* Tries again to send the reply that is owed. */
void myo_reply_flush(myo_device *device);

void myo_reply_live_status(myo_device *device);

#endif
