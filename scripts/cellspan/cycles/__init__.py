"""Stage 3: state of charge becomes histograms of cycles and of time."""
