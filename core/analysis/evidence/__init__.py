"""How do plans fare on days that they never saw?"""
