"""Models of the BERT family, imported from a Hugging Face folder of safetensors."""
