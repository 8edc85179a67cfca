"""Reading workbooks as displayed: calamine gives the values, and these modules the formats."""
