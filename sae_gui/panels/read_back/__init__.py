"""The study read back in sentences, each part of which can be changed where it stands."""
