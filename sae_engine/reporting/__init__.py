"""What a job found, as tables and chart descriptions, and the ways to write them out."""
