"""The loop of a recording, free or guided, for a caller that only shows it."""

from collections.abc import Generator

from myoloop._errors import BoardError
from myoloop.device.link import Notice
from myoloop.device.live._guided import GuidedSession
from myoloop.device.live._recorder import Recorder


def run_session(
    recorder: Recorder, guide: GuidedSession | None, seconds: float | None
) -> Generator[list[str], None, None]:
    """Yields the source's notices after each write. That is where the caller may leave off."""
    try:
        for events in recorder.source.batches(seconds):
            (guide or recorder).feed(events)
            yield [event.text for event in events if isinstance(event, Notice)]
            if guide and guide.finished:
                break
    except (BoardError, OSError) as error:
        cause = getattr(error, "strerror", None) or error
        raise BoardError(f"{cause}. {recorder.path} holds what was recorded until then") from None
    finally:
        if guide and (prompt := guide.prompt).done < prompt.total:
            recorder.warnings.append(f"it ended after {prompt.done} of {prompt.total} repetitions")
