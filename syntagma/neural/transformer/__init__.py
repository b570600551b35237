"""One pretrained transformer that many models share, each through its own adapters and head."""
