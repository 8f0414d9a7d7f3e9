X <- with(d, cbind(1, dist / 100, arsenic, educ / 4, dist / 100 * arsenic))
list(data = list(N = nrow(X), D = ncol(X), X = unname(X), y = d$switched))
