"""The bundled models, with the recipe and card of each."""
