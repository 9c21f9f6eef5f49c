"""Trying the installer and the portable zip under Wine."""
