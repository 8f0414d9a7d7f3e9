list(data = d, inits = list(rho = 6, alpha = 2))
