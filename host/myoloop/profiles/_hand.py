"""Compiles hand profiles: a pose for each class, or for one or two muscles."""

from myoloop.core.internal import MYO, pack
from myoloop.profiles._table import Table
from myoloop.profiles._target import Compiled, Matching, Target

Pose = dict[str, float]
_STEPS_A_US_PER_S = 16 / MYO["TICK_HZ"]


def _servo(table: Table) -> bytes:
    least = table.whole("min_us", MYO["SERVO_MIN_US"], MYO["SERVO_MAX_US"], 1000)
    most = table.whole("max_us", least, MYO["SERVO_MAX_US"], 2000)
    slew = table.number("slew_us_per_s", 10, MYO["SERVO_MAX_STEP"] / _STEPS_A_US_PER_S, 2000)
    start = round(least + (most - least) * table.number("start", 0, 1, 0))
    step = int(slew * _STEPS_A_US_PER_S)
    return pack("servo", min_us=least, max_us=most, start_us=start, step=step)


def _pose(table: Table, servos: list[str]) -> Pose:
    for name in set(table) - set(servos):
        table.refuse(name, f"is not one of the servos: {', '.join(servos)}")
    return {name: table.number(name, 0, 1) for name in table}


def _class_poses(
    root: Table, servos: list[str], matching: Matching
) -> tuple[dict[str, Pose], tuple[str, ...]]:
    """The classes that have a pose, and the names of all the poses."""
    table = root.table("poses")
    listed = {name: _pose(table.table(name), servos) for name in table}
    poses = matching.match(table, listed)
    others = matching.target.unplaced(poses)
    for place, name in enumerate(others if matching.shares_out else ()):
        poses[name] = dict.fromkeys(servos, 1 - place / max(1, len(others) - 1))
    return poses, tuple(listed)


def _site(table: Table, target: Target) -> tuple[int, int, int]:
    channel = table.whole("channel", 1, MYO["MAX_CHANNELS"]) - 1
    if channel not in target.channels:
        used = ", ".join(str(index + 1) for index in target.channels)
        table.refuse("channel", f"is {channel + 1}, but the model has only {used}")
    index = target.channels.index(channel)
    rest, strongest = target.envelope_ranges[index]
    if strongest < 3 * max(rest, 1):
        table.refuse(
            "channel",
            f"{channel + 1} never rose to three times its rest level: "
            "record it both relaxed and contracted",
        )
    on = table.number("on", 0.01, 0.95)
    full = table.number("full", on + 0.01, 2)
    on_level, full_level = (round(rest + share * (strongest - rest)) for share in (on, full))
    return index, max(on_level, 1), max(full_level, on_level + 2)


def compile_hand(root: Table, matching: Matching) -> Compiled:
    target = matching.target
    servo_tables = root.tables("servo", 1, MYO["SERVOS"])
    servos = [table.text("name") for table in servo_tables]
    if len(set(servos)) < len(servos):
        root.refuse("servo", "uses one name twice")
    site_tables = root.tables("site", 0, 2)
    sites = [_site(table, target) for table in site_tables]
    poses = {
        f"channel {target.channels[site[0]] + 1}": _pose(table.table("pose"), servos)
        for site, table in zip(sites, site_tables, strict=True)
    }
    if len(poses) < len(sites):
        root.refuse("site", "uses one channel twice")
    unplaced = choices = tuple[str, ...]()
    if len(sites) == 1:
        poses["relaxed"] = _pose(site_tables[0].table("relaxed"), servos)
    elif not sites:
        placed, choices = _class_poses(root, servos, matching)
        poses = {name: placed.get(name, {}) for name in target.classes}
        unplaced = target.unplaced(placed)

    channels, on, full = zip(*[*sites, (0, 0, 0), (0, 0, 0)][:2], strict=True)
    settings = pack(
        "hand",
        mode=MYO[("HAND_CLASSES", "HAND_ONE_SITE", "HAND_TWO_SITE")[len(sites)]],
        servos=len(servos),
        min_speed=round(255 * root.table("hand").number("min_speed", 0, 1, 0.3)),
        site_channel=channels,
        site_on=on,
        site_full=full,
    )
    positions = bytes(
        round(pose[servo] * MYO["POSE_FULL"]) if servo in pose else MYO["POSE_HOLD"]
        for pose in poses.values()
        for servo in servos
    )
    actions = {
        name: ", ".join(f"servo{servos.index(s) + 1} {at:.0%}" for s, at in pose.items()) or "hold"
        for name, pose in poses.items()
    }
    return Compiled(
        settings + b"".join(map(_servo, servo_tables)) + positions, actions, unplaced, choices
    )
