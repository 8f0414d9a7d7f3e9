package target

import (
	"strings"
	"testing"
)

func TestAnElementIsObservedOnce(t *testing.T) {
	const noted, fine = "note", ""
	for lefts, want := range map[[2]string]string{
		{"y[:3]", "y[2:]"}:           "element 2 of y (standard input, row 3",
		{"y", "y[4]"}:                "element 4 of y",
		{"y[1]", "y[1]"}:             "element 1 of y",
		{"y[[0, 3]]", "y[1:]"}:       "element 3 of y",
		{"y[1:][1:]", "y[:3]"}:       "element 2 of y",
		{"y", "log(y)"}:              noted,
		{"log(y[:3])", "log(y[2:])"}: noted,
		{"y[:3]", "y[3:]"}:           fine,
		{"y[:3]", "x[:3]"}:           fine,
		{"y[0]", "y[1:] - y[:4]"}:    fine,
		{"y > 2", "y"}:               fine,
		{"mean(y)", "sd(y)"}:         fine,
	} {
		text := lefts[0] + " ~ normal(m, 1); " + lefts[1] + " ~ normal(m, 30)"
		built, err := Build(modelOf(text, sites))
		switch {
		case want != noted && want != fine:
			wantError(t, text, err, want)
		case err != nil:
			t.Errorf("%s: %v", text, err)
		case strings.Contains(strings.Join(built.notes, "\n"), "counts twice") != (want == noted):
			t.Errorf("%s: the notes are %q", text, built.notes)
		}
	}
}
