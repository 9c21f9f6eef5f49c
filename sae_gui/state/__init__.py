"""What the window holds, and the worker that fills it. No widgets here."""
