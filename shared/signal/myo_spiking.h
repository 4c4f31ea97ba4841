/* An Izhikevich neuron for each channel, driven by |x|, with a Tsodyks-Markram synapse whose
 * output may inhibit the other neurons. docs/recognisers.md gives the equations.
 *
 * The neurons step once a millisecond whatever the sampling rate. With s = (v + 62.5) / 50, half a
 * millisecond of Euler's method is s += s^2 + (I - u - 16.25) / 100, so currents are kept in
 * hundreds. s is held within -0.55..1.85 and I under 8, and u then stays under 5: all fit 24 bits
 * in Q16. The synapse's shares are Q22, and sum to at most one. */
#ifndef MYO_SPIKING_H
#define MYO_SPIKING_H

#include "../base/myo_math.h"

#define MYO_SPIKING_RATE_HZ 1000
#define MYO_SYNAPSE_FRACTION_BITS 22
#define MYO_SPIKING_FEATURE_BITS 14

/* Every member is a myo_wide, since this state lives among the window's cells. */
typedef struct {
    myo_wide potential, recovery;
    myo_wide active, inactive; /* y and z; the rest of the transmitter is ready */
    myo_wide release;          /* Q16 */
    myo_wide rectified;        /* the sum of |x| since the last step */
    myo_wide spikes;           /* modulo 256 */
} myo_neuron;

typedef struct {
    myo_wide rate_hz, phase, gathered;
    myo_wide gain;       /* I = gain * |x| / 41943 */
    myo_wide inhibition; /* Q16, on the sum of the other synapses' outputs */
    myo_neuron neurons[];
} myo_spiking;

MYO_INLINE uint16_t myo_spiking_cells(uint8_t channels)
{
    return (uint16_t)((sizeof(myo_spiking) + channels * sizeof(myo_neuron)) / sizeof(myo_wide));
}

/* The network must be zeroed. Its gain is 2^(log_gain / 16), rounded down. */
void myo_spiking_start(myo_spiking *network, uint8_t channels, uint16_t rate_hz, uint8_t log_gain,
                       bool inhibited);

MYO_INLINE void myo_spiking_feed(myo_spiking *network, uint8_t channel, int16_t sample)
{
    network->neurons[channel].rectified += (myo_wide)myo_abs(sample);
}

/* Call once every channel has been fed a sample. Runs the steps that have fallen due. */
void myo_spiking_advance(myo_spiking *network, uint8_t channels);

MYO_INLINE uint16_t myo_spiking_output(const myo_spiking *network, uint8_t channel)
{
    return (uint16_t)(network->neurons[channel].active >>
                      (MYO_SYNAPSE_FRACTION_BITS - MYO_SPIKING_FEATURE_BITS));
}

#endif
