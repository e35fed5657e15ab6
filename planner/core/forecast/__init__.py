"""Who takes the train: the one choice model, and the counts that it is held against."""
