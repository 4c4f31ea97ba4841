"""Telling EMG from the other columns, by name and unit."""

import re
import unicodedata
from enum import StrEnum


class Role(StrEnum):
    """Each value is how a note describes the column."""

    EMG = "EMG"
    UNKNOWN = "not named as EMG"
    TIME = "time"
    COUNTER = "a counter"
    LABEL = "labels"
    STATUS = "status or markers"
    MOTION = "motion or force"
    OTHER = "another kind of signal"
    DERIVED = "derived from the EMG"
    GAP = "gap marks"
    METADATA = "metadata"
    TEXT = "text"
    EMPTY = "empty"
    OTHER_RATE = "at another rate"
    UNCHOSEN = "not chosen"


MICROVOLTS = {"v": 1e6, "mv": 1e3, "uv": 1.0, "nv": 1e-3}
SECONDS = {"h": 3600.0, "min": 60.0, "s": 1.0, "ms": 1e-3, "us": 1e-6, "ns": 1e-9}

_SPELLINGS = {
    "v": "volts?",
    "mv": "m(illi)?volts?",
    "uv": "(micro|u)volts?",
    "h": "hrs?|hours?",
    "min": "mins|minutes?",
    "s": "secs?|seconds?|sek",
    "ms": "msecs?|millis|millisec(ond)?s?",
    "us": "usecs?|micros|microsec(ond)?s?",
    "ns": "nsecs?|nanos|nanosec(ond)?s?",
}
_MOTION_UNIT = re.compile(
    r"m?g|(°|deg(rees?)?|rad)(/s(ec)?)?|dps|[cm]?m(/\(?s.*)?|k?n([.*· ]?m+)?|kgf?|lbs?|[mu]t"
    r"|gauss|local.?flux|% ?\(?mvc\)?"
)
_OTHER_UNIT = re.compile(
    r"°[cf]|degrees celsius|k?pa|mmhg|cmh2o|m?l/(s|min)|microsiemens?|bpm|[km]?ohms?|k?hz"
)
_PLAIN_UNIT = re.compile(r"no.?units?|a\.?u\.?|adu|adc|counts?|bits?|samples?|ticks?|%|-|n/a")
_UNIT_SUFFIX = re.compile(r"(.*?)\s*(?:\[([^\[\]]*)\]|\(([^()]*)\)|[,/]\s*([^,/]+))\s*")


def _words(pattern: str) -> re.Pattern[str]:
    return re.compile(rf"\b(?:{pattern})\b")


_TIME = _words(
    r"\w*time|timestamps?|stamp|millis|micros|elapsed|clock|date|zeit|tiempo|temps|tempo|tijd"
)
_TIME_ALONE = re.compile(r"(t|ts|x value)( \w?s(ec)?)?|[mun]?s|m?secs?|(milli|micro)?seconds")
_COUNTER = re.compile(
    r"((sub|mocap|device|emg|data) ?)?"
    r"(samples?|frames?|packets?|package|rows?|n ?seq|seq(uence)?|index|idx|counter|id|n|no|nr"
    r"|unnamed|ticks?)( ?(index|idx|number|num|no|nr|id|count(er)?))?"
)
_LABEL = re.compile(
    r"((true|gesture|class) )?(labels?|class(es)?|gestures?|(re)?stimulus|target|movement|pose"
    r"|klasse|clase|classe|geste|gesto)( (id|name|label|index))?"
)
_STATUS = _words(
    r"status|markers?|events?|trig(ger)?s?|sync\w*|digitals?|dio|batt\w*|rssi|comments?|ttl|crc"
    r"|annotations?|notes?|flags?|button|switch|checksum|quality|impedance|not used"
)
_STATUS_ALONE = re.compile(
    r"(activity|gap|(re)?repetitions?|reps?|trial|subject|participant|session|exercise)"
    r"( (id|no|number|names?))?"
)
_DERIVED = _words(r"decomposition|envelope|env|rms|mav|rectified|smoothed|filter(ed)?|uncal")
_MOTION = _words(
    r"acc[xyz]?|accel\w*|a?gyr\w*|mag ?[xyz]|^mag$|magnet\w*|imu"
    r"|quat\w*|orientation|euler|roll|pitch|yaw"
    r"|angles?|gonio\w*|force|torque|moment|load|position|velocity|glove|inclin\w*|kraft|fsr"
    r"|[agmf][xyz]|q[wxyz]|cop|[xyz] ?axis|axis ?[xyz]"
    r"|dynamom\w*|strain|potentiom\w*|encoder|flex sensor|foot ?switch"
)
_OTHER = _words(
    r"e[ckeo]g|eda|gsr|ppg|bvp|resp\w*|pzt|temp|temperature|pressure|spo|pleth|lux"
    r"|(air)?flow|volume|spiro\w*|breath\w*|pulse|heart ?rate|humidity|audio|microphone"
)
_EMG = re.compile(r"emg|\bexg\b")
_MUSCLE = re.compile(
    r"flex|extens|[bt]r?icep|delt|trap|pector|brachi|tibial|gastro|soleus|vast|rect|femor|glute"
    r"|semit|pronat|supinat|ductor|masset|muscle|forearm|\b(ch|chan|channel)\b"
)
_SCALP = re.compile(r"(fp|af|fc|cp|po|[fcpot])(\d|z)\b", re.IGNORECASE)


def plain_unit(unit: str) -> str:
    """One spelling for each unit, in lower case."""
    text = unicodedata.normalize("NFKC", unit).strip(" []()*").replace("μ", "u")
    if text in ("uS", "mS"):
        return "siemens" if text == "uS" else "ms"
    text = text.replace("Μ", "u").lower()  # noqa: RUF001
    return next((key for key, other in _SPELLINGS.items() if re.fullmatch(other, text)), text)


def is_unit(text: str) -> bool:
    unit = plain_unit(text)
    known = (_MOTION_UNIT, _OTHER_UNIT, _PLAIN_UNIT)
    return unit in (*MICROVOLTS, *SECONDS, "siemens") or any(p.fullmatch(unit) for p in known)


def split_unit(heading: str) -> tuple[str, str]:
    """``Biceps (mV)`` gives ``Biceps`` and ``mV``."""
    if match := _UNIT_SUFFIX.fullmatch(heading.removesuffix(":")):
        unit = match[2] or match[3] or match[4] or ""
        if match[1] and is_unit(unit):
            return match[1], unit.strip()
    return heading, ""


def words_of(name: str) -> str:
    """``AccelX_2`` gives ``accel x``."""
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z])|(?<=[A-Z]{2})(?=[A-Z][a-z]{2})", " ", name)
    return " ".join(re.findall(r"[^\W\d_]+", spaced.replace("µ", "u").lower()))


def time_unit(name: str, unit: str) -> float | None:
    """Seconds in one unit of a time column, if its heading says."""
    said = (plain_unit(text) for text in (unit, *reversed(words_of(name).split())))
    return next((SECONDS[text] for text in said if text in SECONDS), None)


def role_of(name: str, unit: str = "") -> Role:
    words, unit = words_of(name), plain_unit(unit)
    if _DERIVED.search(words):
        return Role.TIME if _TIME.search(words) else Role.DERIVED
    signal = words_of(name.rpartition(":")[2])  # in "sensor: signal"
    other = _MOTION.search(signal) or _STATUS.search(signal)
    if unit in MICROVOLTS and _EMG.search(words) and not other:
        return Role.EMG
    if unit not in MICROVOLTS:
        numbered = any(map(str.isdigit, name))  # as the sensors s1 and s2 are
        if (
            _TIME.search(words)
            or unit in SECONDS
            or (_TIME_ALONE.fullmatch(words) and not numbered)
        ):
            counts = unit in ("sample", "samples") or "samples" in words.split()
            return Role.COUNTER if counts else Role.TIME
        if _COUNTER.fullmatch(words) or name.strip() == "#":
            return Role.COUNTER
        if _LABEL.fullmatch(words):
            return Role.LABEL
    if _STATUS.search(words) or _STATUS_ALONE.fullmatch(words):
        return Role.STATUS
    if _MOTION.search(words) or _MOTION_UNIT.fullmatch(unit):
        return Role.MOTION
    if _EMG.search(words):
        return Role.EMG
    if _OTHER.search(words) or _OTHER_UNIT.fullmatch(unit) or unit == "siemens":
        return Role.OTHER
    return Role.UNKNOWN


def is_spare_input(name: str) -> bool:
    """Named as what recorders keep beside EMG: auxiliary inputs, and electrodes on the scalp."""
    return bool(re.match(r"(analog|aux|other|ch input)\b", words_of(name)) or _SCALP.match(name))


def belongs_with_emg(name: str, unit: str, emg_units: set[str]) -> bool:
    """Whether a column of unknown role is EMG too, beside others that are named as EMG."""
    words = words_of(name)
    if is_spare_input(name):
        return False
    return bool(_MUSCLE.search(words)) or (bool(unit) and plain_unit(unit) in emg_units)


def names_a_channel(name: str) -> bool:
    return bool(_EMG.search(words := words_of(name)) or _MUSCLE.search(words))
