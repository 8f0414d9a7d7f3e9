package examples

import (
	"path/filepath"
	"strings"
	"testing"
)

// checkReleased runs the model files of the first release, which have no statements.
// They must keep their posteriors and their columns.
func checkReleased(t *testing.T) {
	for name, c := range map[string]struct {
		exact   func(*testing.T) posterior
		columns string
	}{
		"ab-test":      {numberedRates, "rate[0] rate[1] lift b_is_better"},
		"change-point": {changePoint, "change before after"},
		"hierarchical": {hierarchical, "mu tau " + twelve("z") + " " + twelve("effect")},
		"linear":       {flatLinear, "base per_m2 sigma"},
		"logistic":     {logistic, "a b chance_at_10h"},
	} {
		data, err := filepath.Glob(name + "/*.csv")
		if err != nil || len(data) != 1 {
			t.Fatal(data, err)
		}
		summary := summarise(t, "slicer sample --chains 4 --show summary --model examples/testdata/released/"+name+".slicer --data examples/"+filepath.ToSlash(data[0]))
		var columns []string
		for row := range summary.Rows {
			columns = append(columns, summary.Column("variable").Text(row))
		}
		if got := strings.Join(columns, " "); got != c.columns {
			t.Errorf("%s: got the columns %s, want %s", name, got, c.columns)
		}
		compare(t, summary, c.exact(t))
	}
}

func twelve(name string) string {
	return strings.ReplaceAll("v[0] v[1] v[2] v[3] v[4] v[5] v[6] v[7] v[8] v[9] v[10] v[11]", "v", name)
}

func numberedRates(t *testing.T) posterior {
	named := abTest(t)
	return posterior{"rate[0]": named["rate[A]"], "rate[1]": named["rate[B]"]}
}
