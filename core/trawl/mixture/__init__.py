"""Year-classes in a length distribution, by Macdonald and Pitcher's (1979) mixture."""
