"""Tables are tested through the readers that use them."""

from tests.readers.conftest import load, refusal, save, table, ticks  # noqa: F401
