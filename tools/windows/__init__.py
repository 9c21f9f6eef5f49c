"""The Windows installer and portable zip: built on Debian, and checked under Wine."""
