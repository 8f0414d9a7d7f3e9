data { int N, J; vector[J] treated; array[N] int patient, y; vector[N] time; }
transformed data { matrix[N, 1] X = to_matrix(time); }
parameters { vector[J] a; real mu, effect, trend; real<lower=0> tau; }
model {
  [mu, effect, trend] ~ normal(0, 100);
  tau ~ gamma(0.001, 0.001);
  a ~ normal(mu + effect * treated, inv_sqrt(tau));
  y ~ poisson_log_glm(X, a[patient], [trend]');
}
