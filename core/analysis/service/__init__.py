"""How are we doing today, and would Dockplan do better?"""
