#include "myo_spiking.h"

/* Q16. Potentials: -90, -70, -65 and 30 mV. */
static const myo_wide myo_lowest_potential = -36045;
static const myo_wide myo_resting_potential = -9830;
static const myo_wide myo_reset_potential = -3277;
static const myo_wide myo_peak_potential = 121242;
static const myo_wide myo_resting_recovery = 1475; /* u = -14 */
static const myo_wide myo_recovery_jump = 5243;    /* d = 8 */
static const myo_wide myo_recovery_rise = 49;      /* a (16.25 - 62.5 b) / 100 */
static const myo_wide myo_most_current = 524287;
static const uint16_t myo_recovery_rate = 1311;    /* a = 0.02 */
static const uint16_t myo_recovery_coupling = 131; /* a b / 2 */
static const uint16_t myo_inhibition = 19661;      /* g w / 100 */
static const uint16_t myo_release_step = 3277;     /* U = 0.05 */
static const uint16_t myo_inactivation = 327;      /* 1 - exp(-1 / 200) */
static const uint16_t myo_fast_decay = 24109;      /* exp(-1) */

void myo_spiking_start(myo_spiking *network, uint8_t channels, uint16_t rate_hz, uint8_t log_gain,
                       bool inhibited)
{
    network->rate_hz = rate_hz;
    network->gain = myo_exp2((uint16_t)(16 * log_gain));
    network->inhibition = inhibited ? myo_inhibition : 0;
    for (myo_neuron *neuron = network->neurons; channels; channels--, neuron++) {
        neuron->potential = myo_resting_potential;
        neuron->recovery = myo_resting_recovery;
    }
}

/* True if it fires. */
static MYO_NOINLINE bool myo_neuron_step(myo_neuron *neuron, myo_wide current)
{
    myo_wide potential = neuron->potential, recovery = neuron->recovery;
    bool fired = false;
    current -= recovery;
    for (uint8_t half = 0; half < 2 && !fired; half++) {
        myo_wide size = potential < 0 ? -potential : potential;
        potential += myo_mul_q16(2 * size, (uint16_t)(size >> 1)) + current;
        if (potential < myo_lowest_potential)
            potential = myo_lowest_potential;
        fired = potential >= myo_peak_potential;
    }
    if (fired) {
        potential = myo_reset_potential;
        recovery += myo_recovery_jump;
    }
    neuron->potential = potential;
    neuron->recovery = recovery + myo_recovery_rise + myo_mul_q16(potential, myo_recovery_coupling) -
                       myo_mul_q16(recovery, myo_recovery_rate);
    return fired;
}

static MYO_NOINLINE void myo_synapse_step(myo_neuron *neuron, bool fired)
{
    myo_wide spent = myo_mul_q16(neuron->active, myo_inactivation);
    neuron->active -= spent;
    neuron->inactive = myo_mul_q16(neuron->inactive + spent, myo_fast_decay);
    if (neuron->release)
        neuron->release = myo_mul_q16(neuron->release, myo_fast_decay);
    if (!fired)
        return;
    myo_wide ready = ((myo_wide)1 << MYO_SYNAPSE_FRACTION_BITS) - neuron->active - neuron->inactive;
    neuron->release += myo_mul_q16(65536 - neuron->release, myo_release_step);
    neuron->active += myo_mul_q16(ready, (uint16_t)neuron->release);
    neuron->spikes = (uint8_t)(neuron->spikes + 1);
}

static MYO_NOINLINE void myo_spiking_step(myo_spiking *network, uint8_t channels)
{
    myo_wide outputs = 0;
    myo_neuron *neuron = network->neurons;
    for (uint8_t left = channels; left; left--, neuron++)
        outputs += neuron->active >> 8;
    for (neuron = network->neurons; channels; channels--, neuron++) {
        myo_wide current = myo_mul_q16(neuron->rectified << 10, (uint16_t)network->gain);
        if (current > myo_most_current)
            current = myo_most_current;
        myo_wide others = outputs - (neuron->active >> 8);
        current -= myo_mul_q16(4 * others, (uint16_t)network->inhibition);
        myo_synapse_step(neuron, myo_neuron_step(neuron, current));
    }
}

void myo_spiking_advance(myo_spiking *network, uint8_t channels)
{
    network->gathered++;
    network->phase += MYO_SPIKING_RATE_HZ;
    if (network->phase < network->rate_hz)
        return;
#if MYO_MAX_RATE_HZ > MYO_SPIKING_RATE_HZ
    for (uint8_t i = 0; i < channels && network->gathered > 1; i++)
        network->neurons[i].rectified /= network->gathered;
#endif
    for (; network->phase >= network->rate_hz; network->phase -= network->rate_hz)
        myo_spiking_step(network, channels);
    network->gathered = 0;
    for (myo_neuron *neuron = network->neurons; channels; channels--, neuron++)
        neuron->rectified = 0;
}
