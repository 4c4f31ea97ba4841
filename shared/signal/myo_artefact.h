/* Subtracts what each stimulation pulse leaves in the filtered signal: its tail and the M-wave.
 *
 * Their shape is the running mean of the periods so far, in proportion to the pulses' width. Each
 * period counts by how little else is in it, as in a Kalman filter, so a contraction hardly
 * disturbs the shape, and rest soon mends it. The shape and the output saturate to 14 bits. */
#ifndef MYO_ARTEFACT_H
#define MYO_ARTEFACT_H

#include "../base/myo_math.h"

typedef struct {
    int16_t *shape; /* the caller's, for each channel at each instant from a pulse on */
    uint16_t cells, next;
    uint16_t width;  /* of the last pulse */
    uint16_t growth; /* Q12: this pulse's width over the one before */
    uint16_t gain;   /* Q16: this period's share in the shape */
    uint16_t error;  /* the last period's mean magnitude, in Q2 */
    uint32_t left_over; /* magnitudes, summed over this period */
} myo_artefact;

/* `cells` is a whole number of instants, and at most a period. The rest of one is left as it is. */
void myo_artefact_start(myo_artefact *artefact, int16_t *shape, uint16_t cells);

/* Call ahead of the sample that a pulse comes with. `width` is the sum over the gates. */
void myo_artefact_pulse(myo_artefact *artefact, uint16_t width);

/* The next pulse begins a new shape. */
MYO_INLINE void myo_artefact_forget(myo_artefact *artefact) { artefact->width = 0; }

/* While it is due, cleans each channel's filtered sample in place. NULL for a blanked instant. */
void myo_artefact_step(myo_artefact *artefact, int16_t *filtered, uint8_t channels);

MYO_INLINE bool myo_artefact_due(const myo_artefact *artefact) { return artefact->next < artefact->cells; }

#endif
