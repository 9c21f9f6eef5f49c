"""The wheels for an offline computer, and the Linux kit that carries them with a launcher."""
