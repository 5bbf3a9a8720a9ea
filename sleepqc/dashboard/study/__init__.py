"""The study's page, and the dialogs that act on the whole study."""
