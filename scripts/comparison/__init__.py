"""The parts of same_results.py: families of cases, and the means to run and compare them."""
