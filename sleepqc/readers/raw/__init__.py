"""Raw acceleration. Each format yields a stream of samples, and one reducer turns any stream into a Recording."""
