list(data = d, inits = list(centre = c(-1, 1), sigma = c(1, 1)))
