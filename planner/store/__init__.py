"""Internal. What is kept on the disk: saved scenarios, drafts and finished runs."""
