package target

import (
	"testing"
)

func TestAdviceOnALengthCoversEveryIndex(t *testing.T) {
	for _, c := range []struct {
		model, advice string
		params        []string
	}{
		{
			"y ~ mixture(w, normal(m[0], s), normal(m[1], s)); s ~ exponential(1); m ~ normal(5, 3)",
			"m is one number, since nothing gives it a length; to make it a vector of 2, add --param w --param 'm[2]'", []string{"w", "m[2]"},
		},
		{"a ~ normal(m[0], 1); y ~ normal(a + b + c, 1); let c = m[4]; m ~ normal(0, 1)", "add --param b --param 'm[5]'", []string{"b", "m[5]"}},
		{"m[0] ~ normal(0, 1); m[1] ~ normal(0, 2); y ~ normal(m[0] + m[1], 1)", "add --param 'm[2]'", []string{"m[2]"}},
	} {
		spec := Spec{PDF: c.model, Sets: []string{"y=[4, 5, 6]"}}
		_, err := Build(spec)
		wantError(t, c.model, err, c.advice)
		spec.Params = c.params
		mustBuild(t, spec)
	}
}
