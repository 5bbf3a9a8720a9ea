"""Raw acceleration. Each format yields a stream of samples, and one reducer turns any stream into a Recording."""

from sleepqc.readers.raw.reduction import from_samples, to_recording

__all__ = ["from_samples", "to_recording"]
