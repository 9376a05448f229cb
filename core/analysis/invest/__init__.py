"""What should we buy: a truck, bikes or docks?"""
