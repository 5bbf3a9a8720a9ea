"""Files are classified from the samples that the readers are tested on."""

from tests.readers.conftest import sample, samples, save  # noqa: F401
