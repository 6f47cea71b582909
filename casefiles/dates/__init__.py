"""Which columns hold the time, and what date each row stands for."""
