"""Text to tokens, and tokens to chunks of one rule each."""
