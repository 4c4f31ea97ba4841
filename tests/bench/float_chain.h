/* The default chain in plain float C, for comparison. It keeps the core's savings that do not
 * depend on integers: per-hop sums, the envelope at 100 Hz, and signs compared a byte at a time. */
#include <math.h>
#include <string.h>

#include "float_model.h"
#include "signal/myo_features.h"

enum { CHANNELS = 6, HOP = 50, HOPS = 4, DECIMATION = 10 };

static float filter_states[CHANNELS][2][2], envelope_states[CHANNELS][3][2];
static float rectified[CHANNELS], before[CHANNELS][3], sums[HOPS][MYO_DIFFERENCE_ORDERS][CHANNELS];
static uint16_t signs[MYO_DIFFERENCE_ORDERS][CHANNELS];
static uint8_t agreements[HOPS][FEATURES], hop, in_hop, waiting, full_hops;
volatile float envelope[CHANNELS], confidence;

static void myoloop_start(void) {}

static float biquad(float *state, const float *c, float x)
{
    float y = c[0] * x + state[0];
    state[0] = c[1] * x - c[4] * y + state[1];
    state[1] = c[2] * x - c[5] * y;
    return y;
}

static void count_agreements(void)
{
    uint8_t mask = 0xFF >> (8 - waiting);
    for (uint8_t f = 0; f < FEATURES; f++) {
        const feature *it = &features[f];
        if (it->kind >= MYO_FEATURE_SIGN_SELF)
            agreements[hop][f] += __builtin_popcount(
                ~(signs[it->order][it->first] ^ signs[it->order][it->second] >> it->lag) & mask);
    }
    waiting = 0;
}

static int decide(void)
{
    float x[FEATURES], point[DIMENSIONS], costs[CLASSES], total = 0;
    for (uint8_t f = 0; f < FEATURES; f++) {
        const feature *it = &features[f];
        uint16_t count = 0;
        float sum = 0;
        for (uint8_t h = 0; h < HOPS; h++) {
            count += agreements[h][f];
            if (it->kind < MYO_FEATURE_SIGN_SELF)
                sum += sums[h][it->order][it->first];
        }
        x[f] = it->kind == MYO_FEATURE_LOG_ABS    ? 369.33f * logf(sum * 0.005f + 0.5f) + 256
               : it->kind == MYO_FEATURE_ROOT_ABS ? 16 * sqrtf(sum * 0.005f + 0.5f)
                                                  : count;
    }
    for (uint8_t d = 0; d < DIMENSIONS; d++) {
        point[d] = biases[d];
        for (uint8_t f = 0; f < FEATURES; f++)
            point[d] += weights[d][f] * x[f];
    }
    int best = 0;
    for (uint8_t k = 0; k < CLASSES; k++) {
        float squares = 0, along = 0;
        for (uint8_t d = 0; d < DIMENSIONS; d++) {
            float apart = point[d] - centroids[k][d];
            squares += apart * apart;
            along += apart * axes[k][d];
        }
        costs[k] = 0.5f * tightness[k] * (squares - along * along) + offsets[k];
        best = costs[k] < costs[best] ? k : best;
    }
    for (uint8_t k = 0; k < CLASSES; k++)
        total += expf(costs[best] - costs[k]);
    confidence = 1 / total;
    return best;
}

static int myoloop_step(const uint16_t *counts, uint8_t adc_bits)
{
    in_hop++;
    for (uint8_t i = 0; i < CHANNELS; i++) {
        float x = (int16_t)(counts[i] << (14 - adc_bits)) - 8192;
        x = biquad(filter_states[i][1], filters[1], biquad(filter_states[i][0], filters[0], x));
        rectified[i] += fabsf(x);
        for (uint8_t order = 0; order < MYO_DIFFERENCE_ORDERS; order++) {
            sums[hop][order][i] += fabsf(x);
            signs[order][i] = signs[order][i] << 1 | !!signbit(x);
            if (order < MYO_DIFFERENCE_ORDERS - 1) {
                float kept = order == 2 ? 0.5f * x : x;
                x = kept - before[i][order];
                before[i][order] = kept;
            }
        }
        if (in_hop % DECIMATION == 0) {
            x = rectified[i] * (1.0f / DECIMATION);
            for (uint8_t section = 0; section < 3; section++)
                x = biquad(envelope_states[i][section], lowpass[section], x);
            envelope[i] = x;
            rectified[i] = 0;
        }
    }
    if (++waiting == 8 || in_hop == HOP)
        count_agreements();
    if (in_hop < HOP)
        return -1;
    full_hops += full_hops < HOPS;
    int label = full_hops == HOPS ? decide() : -1;
    hop = (hop + 1) % HOPS;
    in_hop = 0;
    memset(sums[hop], 0, sizeof *sums);
    memset(agreements[hop], 0, sizeof *agreements);
    return label;
}
