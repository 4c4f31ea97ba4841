"""What the host knows of each kind of feature. myo_feature_kinds.h has the core's side."""

from dataclasses import dataclass


@dataclass(frozen=True, kw_only=True)
class FeatureKind:
    work: dict[str, int]
    """For each channel or pair, how often the Mega does each piece of training's `COSTS`."""
    shared_work: str | None = None
    """A piece that is done once for each channel, however many groups need it."""
    gain_power: float = 0.0
    """The power of the signal's gain that it is proportional to."""
    logarithms: tuple[bool, ...] = (False,)
    """Which of a channel's features are 256 log2 of an amplitude."""
    parts: tuple[str, ...] = ()
    """Their names, if a channel has several."""
    paired: bool = False
    of_signs: bool = False
    of_neurons: bool = False


_SIGN_WORK = {"sign_count": 1, "count_hop": 1}
_NEURONS = FeatureKind(work={"neuron_step": 1}, of_neurons=True)

FEATURE_KINDS = {
    "mean_abs": FeatureKind(work={"division": 1}, gain_power=1),
    "log_abs": FeatureKind(work={"logarithm": 1}, logarithms=(True,)),
    "root_abs": FeatureKind(work={"logarithm": 1}, gain_power=0.5),
    "rms": FeatureKind(work={"division": 3, "square_root": 1}, shared_work="power", gain_power=1),
    "std": FeatureKind(work={"division": 4, "square_root": 1}, shared_work="power", gain_power=1),
    "var": FeatureKind(work={"division": 4}, shared_work="power", gain_power=2),
    "crossings": FeatureKind(work={"crossing": 1, "count_hop": 1}),
    "sign_self": FeatureKind(work=_SIGN_WORK, of_signs=True),
    "sign_pairs": FeatureKind(work=_SIGN_WORK, of_signs=True, paired=True),
    "sign_lead": FeatureKind(work=_SIGN_WORK, of_signs=True, paired=True),
    "ar": FeatureKind(
        work={"ar_sample": 1, "signature": 1},
        parts=("ar1", "ar2", "ar3", "log_var"),
        logarithms=(False, False, False, True),
    ),
    "spiking": _NEURONS,
    "spiking_uninhibited": _NEURONS,
}
