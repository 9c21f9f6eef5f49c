"""The Domains step and its parts."""
