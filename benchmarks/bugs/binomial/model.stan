data { int N; vector[N] x1, x2; array[N] int n, r; }
transformed data { matrix[N, 4] X = [rep_row_vector(1, N), x1', x2', (x1 .* x2)']'; }
parameters { vector[4] alpha; vector[N] b; real<lower=0> tau; }
model {
  alpha ~ normal(0, 1000);
  tau ~ gamma(0.001, 0.001);
  b ~ normal(0, inv_sqrt(tau));
  r ~ binomial_logit(n, X * alpha + b);
}
