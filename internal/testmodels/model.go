// Package testmodels generates realistic posteriors for tests and benchmarks:
// a model file, its data, the same density in plain Go and, for most, the exact
// moments. The data are simulated from a fixed seed, so each call gives the same model.
package testmodels

import (
	"encoding/json"
	"errors"
	"math/rand/v2"
	"os"
	"path/filepath"
	"strconv"
	"testing"

	"gonum.org/v1/gonum/stat/distuv"
)

// A Model is a posterior.
type Model struct {
	Name string
	Text string // of a model file
	// LogDensity is the text in plain Go, of the parameters in declared order.
	LogDensity func(x []float64) float64
	// Exact works out the posterior moments of some or all columns, by name. It is nil where there is no way to.
	Exact func() map[string]Moments

	vectors  map[string][]float64
	matrices map[string][][]float64
}

// Moments are a posterior mean and standard deviation.
type Moments struct{ Mean, SD float64 }

// Small lists models of at most a hundred parameters.
func Small() []Model {
	return []Model{Trend(), Interaction(), Autoregression(), DesignMatrix(), Logistic(), Mixture(), Schools(), Intercepts(85), GaussianProcess()}
}

// Large lists hierarchical models with an effect or two for each of so many groups.
func Large(groups int) []Model {
	return []Model{Intercepts(groups), Slopes(groups), Counts(groups), Rasch(groups), RandomWalk(groups)}
}

// Files writes the model and its data, as JSON, to a folder that lasts as long as the test.
func (m Model) Files(tb testing.TB) (modelFile, dataFile string) {
	tb.Helper()
	fields := map[string]json.RawMessage{}
	encodeInto(tb, fields, m.vectors)
	encodeInto(tb, fields, m.matrices)
	data, err := json.Marshal(fields)
	dir := tb.TempDir()
	modelFile, dataFile = filepath.Join(dir, m.Name+".slicer"), filepath.Join(dir, m.Name+".json")
	if err := errors.Join(err, os.WriteFile(modelFile, []byte(m.Text), 0o644), os.WriteFile(dataFile, data, 0o644)); err != nil {
		tb.Fatal(err)
	}
	return modelFile, dataFile
}

func encodeInto[T []float64 | [][]float64](tb testing.TB, fields map[string]json.RawMessage, values map[string]T) {
	for name, value := range values {
		var err error
		if fields[name], err = json.Marshal(value); err != nil {
			tb.Fatal(err)
		}
	}
}

func newRandom() *rand.Rand { return rand.New(rand.NewPCG(1, 2)) }

func generate[T any](n int, value func(i int) T) []T {
	values := make([]T, n)
	for i := range values {
		values[i] = value(i)
	}
	return values
}

func element(name string, i int) string { return name + "[" + strconv.Itoa(i) + "]" }

func normal(x, mu, sigma float64) float64 { return distuv.Normal{Mu: mu, Sigma: sigma}.LogProb(x) }

func normals(x []float64, mu, sigma float64) (total float64) {
	for _, value := range x {
		total += normal(value, mu, sigma)
	}
	return total
}
