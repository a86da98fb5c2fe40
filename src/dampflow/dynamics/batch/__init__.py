"""The batch engine: sixteen time histories at once, without iteration, and their gradients."""
