data { int N; vector[N] hours; array[N] int y; }
parameters { vector<lower=0>[N] rate; real<lower=0> alpha, beta; }
model {
  alpha ~ exponential(1);
  beta ~ gamma(0.1, 1);
  rate ~ gamma(alpha, beta);
  y ~ poisson(rate .* hours);
}
