package formula

import (
	"encoding/csv"
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"
	"strconv"
	"strings"
	"testing"
)

// posterior is a real model, with the means and standard deviations of its parameters.
type posterior struct {
	name     string
	model    Model
	mean, sd []float64
}

// posteriors reads the models in ../shared/posteriors, beside the repository.
func posteriors(tb testing.TB) []posterior {
	tb.Helper()
	folders, _ := filepath.Glob("../../../shared/posteriors/*/model.slicer")
	if len(folders) == 0 {
		tb.Skip("no shared/posteriors beside the repository")
	}
	var all []posterior
	for _, path := range folders {
		read := func(name string) []byte {
			text, err := os.ReadFile(filepath.Join(filepath.Dir(path), name))
			if err != nil {
				tb.Fatal(err)
			}
			return text
		}
		head, logpdf, _ := strings.Cut(string(read("model.slicer")), "logpdf:")
		var params []string
		var derived []Derived
		for line := range strings.Lines(head) {
			if declaration, ok := strings.CutPrefix(line, "param "); ok {
				params = append(params, strings.TrimSpace(declaration))
			} else if definition, ok := strings.CutPrefix(line, "derive "); ok {
				name, text, _ := strings.Cut(definition, " = ")
				derived = append(derived, Derived{name, Source{Text: text}})
			}
		}
		p := posterior{name: filepath.Base(filepath.Dir(path)), model: logModel(strings.Join(params, ","), logpdf, readJSON(tb, read("data.json")))}
		p.model.Derived = derived
		p.mean, p.sd = referenceMoments(tb, string(read("reference.csv")), p.model.Params)
		all = append(all, p)
	}
	return all
}

// referenceMoments gives a parameter that the reference leaves out mean 0 and sd 1.
func referenceMoments(tb testing.TB, text string, params []Param) (means, sds []float64) {
	tb.Helper()
	records, err := csv.NewReader(strings.NewReader(text)).ReadAll()
	if err != nil {
		tb.Fatal(err)
	}
	for _, p := range params {
		for i := range elements(p.Shape) {
			mean, sd := 0.0, 1.0
			for _, record := range records {
				if record[0] == p.Name || record[0] == p.Name+"["+strconv.Itoa(i)+"]" {
					mean, _ = strconv.ParseFloat(record[1], 64)
					sd, _ = strconv.ParseFloat(record[2], 64)
				}
			}
			means, sds = append(means, mean), append(sds, sd)
		}
	}
	return means, sds
}

// points returns some points within half a standard deviation of the mean.
func (p posterior) points(count int) [][]float64 {
	random := rand.New(rand.NewPCG(1, 2))
	points := make([][]float64, count)
	for i := range points {
		for j, mean := range p.mean {
			points[i] = append(points[i], mean+p.sd[j]*(random.Float64()-0.5))
		}
	}
	return points
}

func TestPosteriorsMatchThePlainProgram(t *testing.T) {
	for _, p := range posteriors(t) {
		m, plain := mustCompile(t, p.model).NewMachine(), plainProgram(t, p.model)
		for _, x := range p.points(20) {
			if got, want := m.Eval(x), plain(x); !near(got, want, 1e-10) || math.IsNaN(got) {
				t.Errorf("%s: %v, want %v", p.name, got, want)
			}
		}
	}
}

func BenchmarkPosteriors(b *testing.B) {
	const count = 16
	for _, p := range posteriors(b) {
		program, points := mustCompile(b, p.model), p.points(count)
		m := program.NewMachine()
		b.Run(p.name+"/compile", func(b *testing.B) {
			b.ReportAllocs()
			for b.Loop() {
				mustCompile(b, p.model).NewMachine()
			}
		})
		b.Run(p.name+"/eval", func(b *testing.B) {
			for i := 0; b.Loop(); i++ {
				m.Eval(points[i%count])
			}
			b.ReportMetric(program.Work(), "estimated-ns")
		})
		b.Run(p.name+"/probe", func(b *testing.B) {
			sweep(b, program, points)
		})
	}
}

// sweep times Probe as a sampler uses it: five to a Commit, coordinate after coordinate.
func sweep(b *testing.B, program *Program, points [][]float64) {
	const probes = 5
	m, dimension, estimate := program.NewMachine(), len(points[0]), 0.0
	m.Anchor(points[0])
	for i, step := 0, 0; b.Loop(); {
		v := points[step%len(points)][i]
		logp := m.Probe(i, v)
		if step++; step%probes == 0 {
			m.Commit(i, v, logp)
			if i++; i == dimension {
				i, step = 0, step+probes*7
			}
		}
	}
	for i := range dimension {
		estimate += program.CoordinateWork(i) / float64(dimension)
	}
	b.ReportMetric(estimate, "estimated-ns")
}
