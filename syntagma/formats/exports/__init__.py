"""What annotation tools export: doccano, Prodigy, spaCy and Label Studio."""
