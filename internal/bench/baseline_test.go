package bench_test

import (
	"bytes"
	"slices"
	"strings"
	"testing"

	. "slicer/internal/bench"
	"slicer/internal/dataset"
	"slicer/internal/report"
	"slicer/internal/report/paper"
	"slicer/internal/tuning"
)

func encode(t *testing.T, rows []Row, format report.Format) string {
	t.Helper()
	var out bytes.Buffer
	if err := paper.SuiteTable(rows).Write(&out, format, report.Style{}); err != nil {
		t.Fatal(err)
	}
	return out.String()
}

func readBaseline(text string, plan []Cell) (*Baseline, error) {
	table, err := dataset.Read(strings.NewReader(text), "before")
	if err != nil {
		return nil, err
	}
	return ReadBaseline(table, plan)
}

func TestARunPassesAgainstItself(t *testing.T) {
	plan := SmallPlan(40, Suites()...)
	rows := MustRun(t, Runner{Seed: 1}, plan)
	csv := encode(t, rows, report.CSV)
	reversed := slices.Clone(rows)
	slices.Reverse(reversed)
	for name, text := range map[string]string{
		"csv":                csv,
		"json":               encode(t, rows, report.JSON),
		"in another order":   encode(t, reversed, report.CSV),
		"from a spreadsheet": "\ufeff" + strings.NewReplacer(",", ";", "\n", "\r\n").Replace(csv),
	} {
		baseline, err := readBaseline(text, plan)
		if err != nil {
			t.Fatalf("%s: %v", name, err)
		}
		if worse, compared := baseline.Regressions(rows, 0); len(worse) > 0 || compared != len(rows) {
			t.Errorf("%s: %d of %d rows rose, and there are %d", name, len(worse), compared, len(rows))
		}
	}
	if _, err := readBaseline(csv, SmallPlan(40, Tails)); err != nil {
		t.Errorf("one suite against a baseline of all: %v", err)
	}
}

func TestRegressionsAreRisesPastTheTolerance(t *testing.T) {
	plan := SmallPlan(40, Tails)
	rows := MustRun(t, Runner{Seed: 1}, plan)
	baseline, err := readBaseline(encode(t, rows, report.CSV), plan)
	if err != nil {
		t.Fatal(err)
	}
	for i, rise := range []float64{0.019, 0.021, -0.5, 0.3} {
		rows[i].Find += rise * rows[i].Total()
	}
	worse, _ := baseline.Regressions(rows, 0.02)
	if len(worse) != 2 || worse[0].Label() != rows[3].Label() || worse[1].Label() != rows[1].Label() {
		t.Errorf("got %v", worse)
	}
}

func TestABaselineOfTheWrongShapeIsAnError(t *testing.T) {
	plan := SmallPlan(40, Tails)
	rows := MustRun(t, Runner{Seed: 1}, plan)
	csv := encode(t, rows, report.CSV)
	extra, noTotal := rows[0], rows[0]
	extra.Target, noTotal.Find = "gamma(7)", -noTotal.Total()
	for want, text := range map[string]string{
		"no row for tails gamma(0.1) lazy constant": encode(t, rows[1:], report.CSV),
		"no row for tails t(10) lazy calibrated":    encode(t, rows[:len(rows)-1], report.CSV),
		"has no row for":                            encode(t, nil, report.CSV),
		"this run has no row for tails gamma(7)":    encode(t, append(slices.Clone(rows), extra), report.CSV),
		"a second row":                              encode(t, append(slices.Clone(rows), rows[2]), report.CSV),
		"must be a positive":                        encode(t, append([]Row{noTotal}, rows[1:]...), report.CSV),
		"41 iterations":                             strings.Replace(csv, ",40,", ",41,", 1),
		"no column total":                           strings.Replace(csv, "total", "sum", 1),
		"no suite":                                  strings.Replace(csv, "tails", "heads", 1),
		"no column suite":                           "x,.chain\n0.5,1\n",
	} {
		if _, err := readBaseline(text, plan); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}

func TestABaselineFromBeforeAnEditionStillReads(t *testing.T) {
	plan := SmallPlan(40, Tails)
	rows := MustRun(t, Runner{Seed: 1}, plan)
	older := Filter(rows, func(r Row) bool { return r.Tune != tuning.Calibrated })
	baseline, err := readBaseline(encode(t, older, report.CSV), plan)
	if err != nil {
		t.Fatal(err)
	}
	if _, compared := baseline.Regressions(rows, 0); compared != len(older) || baseline.Newer != len(rows)-len(older) {
		t.Errorf("compared %d rows and left %d", compared, baseline.Newer)
	}
}
