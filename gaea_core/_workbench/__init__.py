"""Looking into a plan and changing it by hand."""
