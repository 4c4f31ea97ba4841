/* Visits every reachable `state`, breadth first. The includer defines that type. States are
 * compared as bytes, in full, so none is ever mistaken for another. */
#ifndef SEARCH_H
#define SEARCH_H

#include "proof.h"

enum { MOST_STATES = 1 << 21, SLOTS = 2 * MOST_STATES };

static state *found;
static uint32_t *slots, found_count;

static void reach(const state *next)
{
    static uint32_t last;
    if (last < found_count && !memcmp(next, found + last, sizeof *next))
        return;
    uint64_t hash = 0, words[(sizeof *next + 7) / 8] = {0};
    memcpy(words, next, sizeof *next);
    for (size_t i = 0; i < sizeof words / 8; i++)
        hash = (hash ^ hash >> 29 ^ words[i]) * 0x9E3779B97F4A7C15u;
    uint32_t slot = (uint32_t)(hash >> 40) % SLOTS;
    while (slots[slot] && memcmp(next, found + slots[slot] - 1, sizeof *next))
        slot = (slot + 1) % SLOTS;
    if (!slots[slot]) {
        PROVE("the states fit in memory", found_count < MOST_STATES);
        memcpy(found + found_count, next, sizeof *next);
        slots[slot] = ++found_count;
    }
    last = slots[slot] - 1;
}

/* `expand` calls `reach` with each successor of a state. */
static void search(const state *start, void (*expand)(const state *))
{
    found = calloc(MOST_STATES, sizeof *found);
    slots = calloc(SLOTS, sizeof *slots);
    PROVE("the states fit in memory", found && slots);
    reach(start);
    for (uint32_t i = 0; i < found_count; i++)
        expand(found + i);
    printf("%u states\n", found_count);
}

#endif
