"""The many names that people give to the same few gestures."""

import re

_FILLERS = {"hand", "wrist", "forearm", "gesture", "pose"}
_NAMES = {
    "rest": "relax relaxed relaxing resting neutral idle none baseline nomotion nomovement nm",
    "open": "opened opening palm openpalm spread release ho oh",
    "close": "closed closing fist closedfist power clench clenched cylindrical grip grasp grab hc",
    "pinch": "pinching tip tippinch precision",
    "chuck": "tripod",
    "flexion": "flex flexed wf wavein",
    "extension": "ext extend extended we waveout",
    "pronation": "pro pron pronate wp",
    "supination": "sup supin supinate ws",
    "drive": "forward forwards",
    "reverse": "back backward backwards",
}
_USUAL = {other: name for name, others in _NAMES.items() for other in (name, *others.split())}


def usual_name(name: str) -> str:
    """``close`` for ``Hand Closed``, ``3_fist`` or ``HC``; any other in lower case.

    >>> usual_name("WristFlex"), usual_name("finger flexion")
    ('flexion', 'finger flexion')
    """
    words = re.findall(r"[^\W\d_]+", re.sub(r"(?<=[a-z])(?=[A-Z])", " ", name).lower())
    for dropped in (_FILLERS, {*_FILLERS, "grip", "grasp"}):
        if usual := _USUAL.get("".join(word for word in words if word not in dropped)):
            return usual
    return name.lower()
