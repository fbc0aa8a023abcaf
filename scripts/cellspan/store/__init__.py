"""What a stage returns, and how that is kept on disk."""
