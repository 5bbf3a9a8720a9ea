"""Files that sleepqc itself keeps: the cache, the hash of the code that keys it, and writing that is safe."""
