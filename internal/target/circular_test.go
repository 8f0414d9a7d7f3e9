package target

import (
	"testing"
)

func TestACircularPriorGivesOnePeriod(t *testing.T) {
	wantSupportsAs(t, "(%.3g, %.3g)", map[string]string{
		"m ~ von_mises(1, 2)":                                                "m (-2.14, 4.14)",
		"m ~ von_mises(mu, 2); mu ~ normal(0, 1)":                            "m (-3.14, 3.14), mu (-Inf, +Inf)",
		"param 0 < mu < 1; m ~ von_mises(mu, 2)":                             "mu (0, 1), m (-3.14, 3.14)",
		"m ~ von_mises([0, 3], 2)":                                           "m[0] (-3.14, 3.14), m[1] (-3.14, 3.14)",
		"m ~ mixture(0.5, von_mises(0, 2), von_mises(3, 2))":                 "m (-3.14, 3.14)",
		"m ~ mixture(0.5, von_mises(1, 2), uniform(0, 2*pi))":                "m (0, 6.28)",
		"m ~ truncated(von_mises(0, 2), 0, inf)":                             "m (0, 3.14)",
		"param 0 < m < 2*pi; m ~ von_mises(0, 2)":                            "m (0, 6.28)",
		"param 0 < m < 1; m ~ von_mises(0, 2)":                               "m (0, 1)",
		"param -9 < m < 9; m ~ von_mises(mu, 2); mu ~ beta(1, 1)":            "m (-3.14, 3.14), mu (0, 1)",
		"param mu - pi < m < mu + pi; m ~ von_mises(mu, 2); mu ~ beta(1, 1)": "the position of m between its bounds (0, 1), mu (0, 1)",
	})
	const unclear = "not clear which period m lies in"
	wantRefusals(t, map[string]string{
		"param 0 < m < 10; m ~ von_mises(mu, 2); mu ~ normal(0, 1)": unclear,
		"param m > 0; m ~ von_mises(0, 2)":                          unclear,
		"param m[2]; m[0] ~ von_mises(0, 2); m[1] ~ normal(0, 1)":   unclear,
	})
}

func TestATruncatedArcStaysNearItsMean(t *testing.T) {
	wantSupports(t, map[string]string{"m ~ truncated(von_mises(mu, 2), -1, 1); mu ~ uniform(-2, 2)": "m (-1, 1), mu (-2, 2)"})
	wantRefusals(t, map[string]string{"m ~ truncated(von_mises(mu, 2), -3, 3); mu ~ uniform(-2, 2)": "only within pi of its mean"})
}
