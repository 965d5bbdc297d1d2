"""Random programs, run with every access traced, as a judge of what depana says about them."""
