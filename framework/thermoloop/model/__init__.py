"""What users declare: plants, components, streams and variables."""
