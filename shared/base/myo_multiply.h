/* The multiply primitives, each beside its portable twin. */
#ifndef MYO_MULTIPLY_H
#define MYO_MULTIPLY_H

#include "myo_compiler.h"
#include "myo_limits.h"

#ifdef MYO_AVR_ASSEMBLY

#define MYO_ASSERT(name, condition) typedef char myo_assert_##name[(condition) ? 1 : -1]

/* A signed 24-bit value. Build with -fwrapv, so that it wraps as myo_wrap does elsewhere. */
__extension__ typedef __int24 myo_wide;

MYO_INLINE myo_wide myo_wrap(myo_wide x) { return x; }

MYO_INLINE myo_wide myo_mul_q16(myo_wide x, uint16_t fraction)
{
    myo_wide product;
    uint8_t low, zero;
    __asm__("clr %2\n\t"
            "mul %A3, %A4\n\t mov %1, r1\n\t"
            "mul %C3, %B4\n\t mov %B0, r0\n\t mov %C0, r1\n\t"
            "mul %B3, %B4\n\t mov %A0, r0\n\t add %B0, r1\n\t adc %C0, %2\n\t"
            "mul %C3, %A4\n\t add %A0, r0\n\t adc %B0, r1\n\t adc %C0, %2\n\t"
            "mul %A3, %B4\n\t add %1, r0\n\t adc %A0, r1\n\t adc %B0, %2\n\t adc %C0, %2\n\t"
            "mul %B3, %A4\n\t add %1, r0\n\t adc %A0, r1\n\t adc %B0, %2\n\t adc %C0, %2\n\t"
            "sbrs %C3, 7\n\t rjmp 1f\n\t sub %B0, %A4\n\t sbc %C0, %B4\n"
            "1:\t clr r1"
            : "=&r"(product), "=&r"(low), "=&r"(zero)
            : "r"(x), "r"(fraction));
    return product;
}

/* The same for kernels written wholly in assembly. x is r19..r21, p is r18, r24 and r25, and Y
 * points at the coefficients. r7 must be zero; r0, r1, r6, r22, r23 and X are overwritten. */

/* p = the high two bytes of x times the coefficient at Y + offset, less their lowest product. */
#define MYO_ASM_MULTIPLY_HIGH(offset)                                                \
    "ldd r22, Y+" #offset "\n ldd r23, Y+" #offset "+1\n"                            \
    "mulsu r21, r23\n movw r24, r0\n"                                                \
    "mul r20, r22\n mov r6, r0\n mov r18, r1\n"                                      \
    "mul r20, r23\n add r18, r0\n adc r24, r1\n adc r25, r7\n"                       \
    "mulsu r21, r22\n sbc r25, r7\n add r18, r0\n adc r24, r1\n adc r25, r7\n"

/* p = myo_mul_q16(x, that coefficient) */
#define MYO_ASM_MULTIPLY(offset)                                                     \
    MYO_ASM_MULTIPLY_HIGH(offset)                                                    \
    "mul r19, r23\n movw r26, r0\n mul r19, r22\n add r26, r1\n adc r27, r7\n"       \
    "add r6, r26\n adc r18, r27\n adc r24, r7\n adc r25, r7\n"

MYO_INLINE int32_t myo_dot_8x16(int32_t sum, const int8_t *weights, const int16_t *x,
                                uint16_t length)
{
    uint8_t weight, value, sign, left = (uint8_t)length;
    __asm__("1:\t ld %1, X+\n\t ld %2, Z+\n\t mulsu %1, %2\n\t sbc %3, %3\n\t"
            "add %A0, r0\n\t adc %B0, r1\n\t adc %C0, %3\n\t adc %D0, %3\n\t"
            "ld %2, Z+\n\t muls %1, %2\n\t sbc %3, %3\n\t"
            "add %B0, r0\n\t adc %C0, r1\n\t adc %D0, %3\n\t dec %4\n\t brne 1b\n\t clr r1"
            : "+r"(sum), "=&a"(weight), "=&a"(value), "=&r"(sign), "+r"(left), "+x"(weights),
              "+z"(x)
            :
            : "memory");
    return sum;
}

MYO_INLINE int32_t myo_mac_16x16(int32_t sum, int16_t a, int16_t b)
{
    uint8_t zero;
    __asm__("clr %1\n\t"
            "muls %B2, %B3\n\t add %C0, r0\n\t adc %D0, r1\n\t"
            "mul %A2, %A3\n\t add %A0, r0\n\t adc %B0, r1\n\t adc %C0, %1\n\t adc %D0, %1\n\t"
            "mulsu %B2, %A3\n\t sbc %D0, %1\n\t add %B0, r0\n\t adc %C0, r1\n\t adc %D0, %1\n\t"
            "mulsu %B3, %A2\n\t sbc %D0, %1\n\t add %B0, r0\n\t adc %C0, r1\n\t adc %D0, %1\n\t"
            "clr r1"
            : "+&r"(sum), "=&r"(zero)
            : "a"(a), "a"(b));
    return sum;
}

#else

/* A signed 24-bit value, held in 32 bits. */
typedef int32_t myo_wide;

/* Keeps 24 bits, so that even senseless coefficients give the AVR's result. */
MYO_INLINE myo_wide myo_wrap(myo_wide x) { return (int32_t)((uint32_t)x << 8) >> 8; }

/* floor(x * fraction / 65536), for x within 24 bits. */
MYO_INLINE myo_wide myo_mul_q16(myo_wide x, uint16_t fraction)
{
#if UINTPTR_MAX > UINT32_MAX && !defined(MYO_BOARD)
    return (myo_wide)((intptr_t)x * fraction >> 16); /* a host does it in one multiply */
#else
    return ((x >> 8) * (int32_t)fraction + (((x & 255) * (int32_t)fraction) >> 8)) >> 8;
#endif
}

/* sum + each weight * x, for 1 to MYO_MAX_FEATURES of them. The sum must stay within 32 bits. */
MYO_INLINE int32_t myo_dot_8x16(int32_t sum, const int8_t *weights, const int16_t *x,
                                uint16_t length)
{
    for (uint16_t i = 0; i < length; i++)
        sum += (int32_t)weights[i] * x[i];
    return sum;
}

/* sum + a * b. The caller shows that the sum stays within 32 bits. */
MYO_INLINE int32_t myo_mac_16x16(int32_t sum, int16_t a, int16_t b)
{
    return sum + (int32_t)a * b;
}

#endif
#endif
