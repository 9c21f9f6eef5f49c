"""What every drawing of a map shares: its classes, its legend and the places of its names."""
