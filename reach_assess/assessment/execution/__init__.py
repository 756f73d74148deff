"""Where chunks are computed, what is kept between runs, and what a result records of its run."""
