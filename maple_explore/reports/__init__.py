"""Why one instance is easy or hard: measurements, verdict, page and figures."""
