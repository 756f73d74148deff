"""From the summaries of its sections to the probability and the grade of a trajectory."""
