"""What a study is, how its methods are run, and what they give."""
