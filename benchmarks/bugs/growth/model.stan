data { int N, J; array[N] int animal; vector[N] x, y; }
parameters { vector[J] a, b; real mu_a, mu_b; real<lower=0> tau_a, tau_b, tau_y; }
model {
  [mu_a, mu_b] ~ normal(0, 1000);
  [tau_a, tau_b, tau_y] ~ gamma(0.001, 0.001);
  a ~ normal(mu_a, inv_sqrt(tau_a));
  b ~ normal(mu_b, inv_sqrt(tau_b));
  y ~ normal(a[animal] + b[animal] .* x, inv_sqrt(tau_y));
}
