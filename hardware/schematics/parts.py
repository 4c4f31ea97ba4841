"""What to buy. The drawings say how many."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Part:
    name: str
    detail: str = ""


MEGA = Part("Arduino Mega 2560", "With its USB cable")
ESP32 = Part("ESP32-WROOM board", "Not WROVER, whose memory takes two of the servo pins")
SHIELD = Part("Olimex SHIELD-EKG-EMG", "One a channel")
CABLE = Part("Electrode cable", "Three snap leads to the shield's jack")
ELECTRODE = Part("Gel electrode", "Disposable Ag/AgCl; a fresh set each time")
SWITCH = Part("Toggle switch", "For arming. It must stay where it is put")
STOP = Part("Stop button", "Latching, with two normally closed contacts")
LINK = Part("Wire link", "A jumper wire that is easy to pull out")
BUTTON = Part("Push button", "Normally open. One for each class that you use, restore and sit")
LED = Part("LED")
SERVO = Part("Hobby servo", "4.8 V, 50 Hz. On the ESP32 it must accept 3.3 V pulses")
BATTERY = Part("Servo battery", "4.8 V: four NiMH cells, rated for all servos stalled")
POWER_SWITCH = Part("Servo power switch", "Rated above the fuse")
FUSE = Part("Fuse and holder", "Slow; about 1 A for each small servo, and within the wire's rating")
RESERVOIR = Part("1000 µF", "Electrolytic, 10 V or more")
BYPASS = Part("100 nF", "Ceramic, at the pins of each chip")
ISOLATOR = Part("HCPL-2201", "Optocoupler whose output is **high when lit**, and low when dark")
REGISTER = Part("74HC165", "Not HCT, which needs 5 V")
R330 = Part("330 Ω")
R560 = Part("560 Ω")
R1K = Part("1 kΩ")
R10K = Part("10 kΩ")

CATALOGUE = tuple(value for value in list(globals().values()) if isinstance(value, Part))
