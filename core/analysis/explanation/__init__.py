"""What does this plan say, and what does it rest on?"""
