"""Records of sea temperature and salinity, as shore stations, buoys and loggers write them."""
