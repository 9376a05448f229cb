"""What changes if the settings or the city do?"""
