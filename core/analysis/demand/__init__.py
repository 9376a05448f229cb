"""Where and when do people ride?"""
