"""Many specifications and scenarios into one folder, with a manifest."""
