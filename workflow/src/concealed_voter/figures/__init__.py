"""From tables to figures. Nothing here simulates."""
