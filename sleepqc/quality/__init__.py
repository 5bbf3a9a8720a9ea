"""Checks on a recording and on its nights: wear, screening, the CH criterion, flags."""
