package target

import (
	"fmt"
	"strings"
	"testing"
)

// wantSupports checks the kind and bounds of each model's coordinates, to every digit.
func wantSupports(t *testing.T, cases map[string]string) {
	t.Helper()
	wantSupportsAs(t, "(%v, %v)", cases)
}

// wantSupportsAs takes the format of the two bounds.
func wantSupportsAs(t *testing.T, bounds string, cases map[string]string) {
	t.Helper()
	for text, want := range cases {
		built, err := Build(Spec{PDF: text})
		if err != nil {
			t.Errorf("%s: %v", text, err)
			continue
		}
		var got []string
		for _, c := range built.Coordinates() {
			got = append(got, fmt.Sprintf("%s%s "+bounds, map[bool]string{true: "int "}[c.Integer], c.Name, c.Lower, c.Upper))
		}
		if strings.Join(got, ", ") != want {
			t.Errorf("%s: got %s, want %s", text, strings.Join(got, ", "), want)
		}
	}
}

func wantRefusals(t *testing.T, cases map[string]string) {
	t.Helper()
	for text, want := range cases {
		_, err := Build(Spec{PDF: text})
		wantError(t, text, err, want)
	}
}

func TestADiscretePriorKeepsStrictBounds(t *testing.T) {
	wantSupports(t, map[string]string{
		"param 0 < k < 3; k ~ poisson(2)":                 "int k (1, 2)",
		"param 0 <= k < 3; k ~ poisson(2)":                "int k (0, 2)",
		"param 3 >= k > 0.5; k ~ poisson(2)":              "int k (1, 3)",
		"param k > 0; k ~ poisson(2)":                     "int k (1, +Inf)",
		"param int 0 < k < 3; k ~ poisson(2)":             "int k (1, 2)",
		"param 0 < k[2] < 3; k[0] ~ poisson(2)":           "int k[0] (1, 2), int k[1] (1, 2)",
		"param k < 5; k ~ binomial(5, p); p ~ beta(1, 1)": "int k (0, 4), p (0, 1)",
	})
	wantRefusals(t, map[string]string{"param 0 < k < 1; k ~ poisson(2)": "no whole number lies within"})
}

func TestAConstraintTakesNoDiscretePrior(t *testing.T) {
	wantRefusals(t, map[string]string{
		"ordered c[3]; c ~ poisson(1)":                         "an integer cannot be `ordered`",
		"ordered c[2]; c[0] ~ normal(0, 1); c[1] ~ poisson(1)": "an integer cannot be `ordered`",
		"sum_to_zero c[3]; c ~ poisson(1)":                     "an integer cannot be `sum_to_zero`",
		"simplex c[3]; c ~ bernoulli(0.5)":                     "an integer cannot be `simplex`",
	})
}
