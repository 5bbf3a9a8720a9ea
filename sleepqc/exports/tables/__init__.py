"""sleepqc's own tables, a module for each."""
