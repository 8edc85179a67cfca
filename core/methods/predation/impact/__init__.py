"""`impact`: the share of the stock that is eaten."""
