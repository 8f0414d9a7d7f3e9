data { int N; int D; matrix[N, D] X; array[N] int y; }
parameters { vector[D] beta; }
model { beta ~ normal(0, 10); y ~ bernoulli_logit_glm(X, 0, beta); }
