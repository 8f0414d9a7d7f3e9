data { int J; vector[J] y, se; }
parameters { vector[J] theta; real mu; real<lower=0> tau; }
model {
  mu ~ normal(0, 1000);
  tau ~ gamma(0.001, 0.001);
  theta ~ normal(mu, inv_sqrt(tau));
  y ~ normal(theta, se);
}
