"""How a reader says that it gives up."""


class UnreadableError(Exception):
    """The content cannot be used. `read` adds the file's name. The message never quotes free text from the file."""
