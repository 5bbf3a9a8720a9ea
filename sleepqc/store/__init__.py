"""What must never be lost: the log of decisions, its backups, and the accounts."""
