package target

import (
	"testing"
)

func TestABareNameCanBeABound(t *testing.T) {
	const hiAbove = "hi less its bound (0, +Inf), lo (-Inf, +Inf)"
	wantSupports(t, map[string]string{
		"lo ~ normal(0, 1); param hi > lo; hi ~ normal(0, 1)":                    hiAbove,
		"lo ~ normal(0, 1); param lo < hi; hi ~ normal(0, 1)":                    "lo less its bound (-Inf, 0), hi (-Inf, +Inf)",
		"lo ~ normal(0, 1); param hi > lo; logpdf: -hi":                          hiAbove,
		"lo ~ normal(0, 1); param lo < hi; logpdf: -hi":                          hiAbove,
		"param lo < hi; param lo; logpdf: -hi^2 - lo^2":                          hiAbove,
		"param hi > edge; let edge = 2*lo; lo ~ normal(0, 1); hi ~ normal(0, 1)": hiAbove,
	})
	wantRefusals(t, map[string]string{"param hi > lo; m ~ normal(hi, lo)": "not clear which is declared"})
}
