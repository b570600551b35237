"""Health, metrics, logs, the OpenAPI document and the playground."""
