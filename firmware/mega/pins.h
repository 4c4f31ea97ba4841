/* The Mega's wiring. D13 (the bootloader toggles it) and D4 (the shield's) carry nothing.
 * Contacts close to ground against the internal pull-ups. */
#ifndef PINS_H
#define PINS_H

#include <avr/io.h>

/* Servos 1 to 6: D5, D2, D3 on timer 3, and D6, D7, D8 on timer 4. */
#define SERVO_PINS_E (_BV(PE3) | _BV(PE4) | _BV(PE5))
#define SERVO_PINS_H (_BV(PH3) | _BV(PH4) | _BV(PH5))

/* Stimulator gates 1 to 4: D46, D45, D44 on timer 5, and D10 on timer 2. */
#define GATE_PINS_L (_BV(PL3) | _BV(PL4) | _BV(PL5))
#define GATE_PIN_B _BV(PB4)

#define LED_PIN_B _BV(PB6)         /* D12 */
#define CALIBRATION_PIN_H _BV(PH6) /* D9 */

#define STOP_PIN_D _BV(PD0)      /* D21, normally closed */
#define ARM_PIN_D _BV(PD1)       /* D20 */
#define RESTORE_PIN_D _BV(PD7)   /* D38 */
#define SIT_PIN_G _BV(PG2)       /* D39 */
#define SLOW_BAUD_PIN_G _BV(PG1) /* D40: closed at reset for 115200 baud */

/* Class buttons 1 to 8 are D22 to D29 (port A), and 9 to 16 are D37 down to D30 (port C).
 * The robot's line is TX1, D18. */

#endif
