/* myo_envelope_point for the AVR, with the results of the C in myo_envelope.c.
 *
 * Z: the state   Y: the record   r8..r10: the last section's level   r11..r13: a slope */
#ifndef MYO_ENVELOPE_AVR_H
#define MYO_ENVELOPE_AVR_H

#include "myo_envelope.h"

#ifdef MYO_AVR_ASSEMBLY

MYO_ASSERT(envelope_layout, sizeof(myo_envelope_state) == 25 && sizeof(myo_envelope_record) == 14);

#define MYO_ASM_LOAD(a, b, c, offset) \
    "ldd " #a ", Z+" #offset "\n ldd " #b ", Z+" #offset "+1\n ldd " #c ", Z+" #offset "+2\n"
#define MYO_ASM_STORE(a, b, c, offset) \
    "std Z+" #offset ", " #a "\n std Z+" #offset "+1, " #b "\n std Z+" #offset "+2, " #c "\n"

/* x = r8..r10 less the level at Z + offset, which then takes its place there. */
#define MYO_ASM_ERROR(offset)                                                \
    "mov r19, r8\n mov r20, r9\n mov r21, r10\n" MYO_ASM_LOAD(r8, r9, r10, offset) \
    "sub r19, r8\n sbc r20, r9\n sbc r21, r10\n"

#define MYO_ASM_POLE_PAIR(level, slope, pull, damping)                                     \
    MYO_ASM_LOAD(r19, r20, r21, slope) MYO_ASM_MULTIPLY(damping)                           \
    "mov r11, r19\n movw r12, r20\n sub r11, r18\n sbc r12, r24\n sbc r13, r25\n"          \
    MYO_ASM_ERROR(level) MYO_ASM_MULTIPLY(pull)                                            \
    "add r11, r18\n adc r12, r24\n adc r13, r25\n" MYO_ASM_STORE(r11, r12, r13, slope)     \
    "add r8, r11\n adc r9, r12\n adc r10, r13\n" MYO_ASM_STORE(r8, r9, r10, level)

MYO_ASSEMBLY_FUNCTION void
myo_envelope_point_avr(MYO_IN_REGISTER myo_envelope_state *state,
                       MYO_IN_REGISTER const myo_envelope_record *envelope,
                       MYO_IN_REGISTER myo_wide rectified_sum, MYO_IN_REGISTER uint16_t *point)
{
    __asm__ volatile(
        ".irp r, 6,7,8,9,10,11,12,13,28,29\n push r\\r\n .endr\n"
        "movw r30, r24\n movw r28, r22\n clr r7\n mov r21, r20\n mov r20, r19\n mov r19, r18\n"
        ".rept 2\n lsl r19\n rol r20\n rol r21\n .endr\n" MYO_ASM_MULTIPLY(2)
        /* The mean, in r24:r18, goes through the five averages and is then made Q8. */
        "lsl r18\n rol r24\n"
        ".irp at, 0,2,4,6,8\n ldd r22, Z+\\at\n ldd r23, Z+\\at+1\n std Z+\\at, r18\n"
        "std Z+\\at+1, r24\n add r18, r22\n adc r24, r23\n lsr r24\n ror r18\n .endr\n"
        "clr r8\n mov r9, r18\n mov r10, r24\n .rept 2\n lsr r10\n ror r9\n ror r8\n .endr\n"
        MYO_ASM_ERROR(10) MYO_ASM_MULTIPLY(4)
        "add r8, r18\n adc r9, r24\n adc r10, r25\n" MYO_ASM_STORE(r8, r9, r10, 10)
        MYO_ASM_POLE_PAIR(13, 19, 6, 10) MYO_ASM_POLE_PAIR(16, 22, 8, 12)
        "mov r24, r9\n mov r25, r10\n sbrc r8, 7\n adiw r24, 1\n"
        "sbrc r10, 7\n clr r24\n sbrc r10, 7\n clr r25\n movw r26, r16\n st X+, r24\n st X, r25\n"
        "clr r1\n .irp r, 29,28,13,12,11,10,9,8,7,6\n pop r\\r\n .endr\n ret");
}

#endif
#endif
