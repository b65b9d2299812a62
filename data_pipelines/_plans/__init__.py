"""Plans read back from disk: plan files, the slider's plans, and a planner's drafts."""
