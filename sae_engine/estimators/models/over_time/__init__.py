"""Models for tables of direct estimates over several seasons."""
