data { int N; int J; array[N] int county_idx; vector[N] floor_measure; vector[N] log_radon; }
parameters { vector[J] a; real b; real mu; real<lower=0> tau; real<lower=0> sigma; }
model {
  b ~ normal(0, 10); mu ~ normal(0, 10); tau ~ normal(0, 1); sigma ~ normal(0, 1);
  a ~ normal(mu, tau); log_radon ~ normal(a[county_idx] + b * floor_measure, sigma);
}
