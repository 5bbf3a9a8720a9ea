"""Reviewers' decisions: the rules for making them, and the nights that follow from them. Nothing here writes a file."""
