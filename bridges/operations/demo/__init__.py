"""What `spanlife demo` adds to the published samples: an invented town, and its programme."""
