"""Reviewers' decisions: the rules for making them, the log that keeps them, and the nights derived from it."""
