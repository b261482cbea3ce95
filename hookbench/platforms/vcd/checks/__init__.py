"""What is wrong with a behavior: in its manifest, its template, or a request that it gives."""
