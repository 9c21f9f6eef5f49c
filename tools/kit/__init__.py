"""The offline kit: how it is built and checked, and the launcher that travels in it."""
