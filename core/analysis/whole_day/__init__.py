"""What are trucks worth over whole days, and how many are needed, and when?"""
