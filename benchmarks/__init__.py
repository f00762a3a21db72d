"""Speed and memory, as ratios from one run. ``python -m benchmarks --help`` says how to run them."""
