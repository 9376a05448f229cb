"""Small pieces that many pages use."""
