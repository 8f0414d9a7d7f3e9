package predict

import (
	"fmt"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"slicer/internal/target"
)

func write(t testing.TB, name, text string) string {
	t.Helper()
	path := filepath.Join(t.TempDir(), name)
	if err := os.WriteFile(path, []byte(text), 0o600); err != nil {
		t.Fatal(err)
	}
	return path
}

// table spells a CSV whose rows come from a function.
func table(header string, rows int, row func(i int) string) string {
	var text strings.Builder
	text.WriteString(header + "\n")
	for i := range rows {
		text.WriteString(row(i) + "\n")
	}
	return text.String()
}

// request is a job as the contents of its files.
type request struct {
	model, data, draws, fresh string
	derives                   []string
	logLikelihood             bool
}

type result struct {
	columns map[string][]float64
	names   []string
	remarks string // a line for each, which starts with "note: " or "warning: "
}

func (r request) job(t testing.TB) Job {
	t.Helper()
	j := Job{Seed: 1, Files: []string{write(t, "fit.csv", r.draws)}, Remark: func(string, bool) {}, Progress: func(int, float64) {}}
	j.Spec.PDF, j.Spec.Derives, j.Spec.LogLikelihood = r.model, r.derives, r.logLikelihood
	if r.data != "" {
		j.Spec.DataFiles = []string{write(t, "data.csv", r.data)}
	}
	if r.fresh != "" {
		j.Spec.NewFile = write(t, "new.csv", r.fresh)
	}
	return j
}

func (r request) try(t testing.TB) (result, error) {
	t.Helper()
	j, got := r.job(t), result{columns: map[string][]float64{}}
	j.Remark = func(text string, isWarning bool) {
		got.remarks += map[bool]string{false: "note: ", true: "warning: "}[isWarning] + text + "\n"
	}
	j.Start = func(p *target.Prediction) (Sink, error) {
		got.names = p.Columns
		return func(values []float64, _, _ float64) error {
			for i, name := range p.Columns {
				got.columns[name] = append(got.columns[name], values[i])
			}
			return nil
		}, nil
	}
	_, err := j.Run(t.Context())
	return got, err
}

func (r request) run(t testing.TB) result {
	t.Helper()
	got, err := r.try(t)
	if err != nil {
		t.Fatalf("%s: %v", r.model, err)
	}
	return got
}

// firstRow spells the first row to six digits.
func (r result) firstRow() string {
	var cells []string
	for _, name := range r.names {
		cells = append(cells, fmt.Sprintf("%s=%.6g", name, r.columns[name][0]))
	}
	return strings.Join(cells, " ")
}

// follows reports whether independent draws are within the Dvoretzky-Kiefer-Wolfowitz band of a
// distribution function. For any distribution, it fails by chance less than once in a million.
func follows(draws []float64, cdf func(float64) float64) bool {
	sorted, n := slices.Sorted(slices.Values(draws)), float64(len(draws))
	band := math.Sqrt(math.Log(2/1e-6) / (2 * n))
	for i, x := range sorted {
		if (i+1 == len(sorted) || sorted[i+1] != x) && !(math.Abs(float64(i+1)/n-cdf(x)) <= band) {
			return false
		}
	}
	return len(draws) > 0
}
