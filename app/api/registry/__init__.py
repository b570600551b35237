"""Routes for models, datasets and jobs."""
