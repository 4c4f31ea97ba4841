/* The filters for the AVR, with the results of the C in myo_filter.c in two thirds of its time.
 *
 * Z: the channel's state        Y: the filter record       r2, r4: input and output pointers
 * r8..r10: hum, then baseline   r11..r13: the notch's output   x and p: see MYO_ASM_MULTIPLY */
#ifndef MYO_FILTER_AVR_H
#define MYO_FILTER_AVR_H

#include "myo_filter.h"

#ifdef MYO_AVR_ASSEMBLY

MYO_ASSERT(filter_layout, sizeof(myo_filter_state) == 12 && sizeof(myo_filter_record) == 12);

/* Takes a sample in r20 and r21 through the gain and the notch. */
#define MYO_ASM_NOTCH \
    MYO_ASM_MULTIPLY_HIGH(0) \
    /* error = input - hum */ \
    "ldd r8, Z+0\n ldd r9, Z+1\n ldd r10, Z+2\n" \
    "sub r18, r8\n sbc r24, r9\n sbc r25, r10\n" \
    "mov r11, r18\n movw r12, r24\n mov r19, r18\n movw r20, r24\n" \
    MYO_ASM_MULTIPLY(2) \
    /* p = corrected, which replaces hum_before; x = doubled */ \
    "add r18, r8\n adc r24, r9\n adc r25, r10\n" \
    "mov r19, r18\n movw r20, r24\n add r19, r8\n adc r20, r9\n adc r21, r10\n" \
    "ldd r8, Z+3\n ldd r9, Z+4\n ldd r10, Z+5\n std Z+3, r18\n std Z+4, r24\n std Z+5, r25\n" \
    MYO_ASM_MULTIPLY(4) \
    /* hum = doubled - versine * doubled - hum_before */ \
    "add r18, r8\n adc r24, r9\n adc r25, r10\n" \
    "ldd r22, Y+7\n mulsu r21, r22\n sbc r6, r6\n add r18, r1\n adc r24, r6\n adc r25, r6\n" \
    "ldd r22, Y+6\n tst r22\n breq 2f\n clr r19\n clr r20\n clr r21\n" \
    "2: sub r19, r18\n sbc r20, r24\n sbc r21, r25\n" \
    "std Z+0, r19\n std Z+1, r20\n std Z+2, r21\n"

MYO_ASSEMBLY_FUNCTION void myo_filter_step_avr(MYO_IN_REGISTER myo_filter_state *states,
                                               MYO_IN_REGISTER const myo_filter_record *filter,
                                               MYO_IN_REGISTER const int16_t *samples,
                                               MYO_IN_REGISTER int16_t *filtered,
                                               MYO_IN_REGISTER uint8_t channels)
{
    __asm__ volatile(
        ".irp r, 2,3,4,5,6,7,8,9,10,11,12,13,16,28,29\n push r\\r\n .endr\n"
        "movw r30, r24\n movw r28, r22\n movw r2, r20\n movw r4, r18\n clr r7\n"
        "1: movw r26, r2\n ld r20, X+\n ld r21, X+\n movw r2, r26\n"
        MYO_ASM_NOTCH

        /* x = the notch's output - baseline, which rounds to the result */
        "ldd r8, Z+6\n ldd r9, Z+7\n ldd r10, Z+8\n"
        "mov r19, r11\n movw r20, r12\n sub r19, r8\n sbc r20, r9\n sbc r21, r10\n"
        "movw r24, r20\n sbrc r19, 7\n adiw r24, 1\n"
        "movw r26, r4\n st X+, r24\n st X+, r25\n movw r4, r26\n"
        MYO_ASM_MULTIPLY(8)
        /* baseline and slope both take the push */
        "add r8, r18\n adc r9, r24\n adc r10, r25\n"
        "ldd r19, Z+9\n ldd r20, Z+10\n ldd r21, Z+11\n add r19, r18\n adc r20, r24\n adc r21, r25\n"
        "std Z+9, r19\n std Z+10, r20\n std Z+11, r21\n"
        MYO_ASM_MULTIPLY(10)
        "add r8, r18\n adc r9, r24\n adc r10, r25\n std Z+6, r8\n std Z+7, r9\n std Z+8, r10\n"

        "adiw r30, 12\n dec r16\n breq 3f\n rjmp 1b\n"
        "3: clr r1\n .irp r, 29,28,16,13,12,11,10,9,8,7,6,5,4,3,2\n pop r\\r\n .endr\n ret");
}

MYO_ASSEMBLY_FUNCTION void myo_notch_step_avr(MYO_IN_REGISTER myo_notch_state *states,
                                              MYO_IN_REGISTER const myo_filter_record *filter,
                                              MYO_IN_REGISTER int16_t *samples,
                                              MYO_IN_REGISTER uint8_t channels)
{
    __asm__ volatile(
        ".irp r, 2,3,6,7,8,9,10,11,12,13,16,28,29\n push r\\r\n .endr\n"
        "movw r30, r24\n movw r28, r22\n movw r2, r20\n mov r16, r18\n clr r7\n"
        "1: movw r26, r2\n ld r20, X+\n ld r21, X\n"
        "mov r22, r21\n subi r22, -32\n cpi r22, 64\n brlo 4f\n"
        "lsl r21\n sbc r20, r20\n com r20\n ldi r21, 0xE0\n eor r21, r20\n"
        "4:\n" MYO_ASM_NOTCH
        "movw r24, r12\n sbrc r11, 7\n adiw r24, 1\n"
        "movw r26, r2\n st X+, r24\n st X+, r25\n movw r2, r26\n"
        "adiw r30, 6\n dec r16\n breq 3f\n rjmp 1b\n"
        "3: clr r1\n .irp r, 29,28,16,13,12,11,10,9,8,7,6,3,2\n pop r\\r\n .endr\n ret");
}

#endif
#endif
