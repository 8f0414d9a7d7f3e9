package target

import (
	"encoding/json"
	"errors"
	"io/fs"
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat/distuv"
)

const posteriorsDir = "../../../shared/posteriors"

// posteriorData is read with encoding/json, to be independent of the dataset package.
type posteriorData struct {
	t   *testing.T
	raw map[string]json.RawMessage
}

func field[T any](d posteriorData, name string) (value T) {
	if err := json.Unmarshal(d.raw[name], &value); err != nil {
		d.t.Fatal(name, err)
	}
	return value
}

func (d posteriorData) vector(name string) []float64 { return field[[]float64](d, name) }

func normal(x, mu, sigma float64) float64 { return distuv.Normal{Mu: mu, Sigma: sigma}.LogProb(x) }
func cauchy(x, scale float64) float64     { return distuv.StudentsT{Sigma: scale, Nu: 1}.LogProb(x) }

// normals sums the normal log density of each y about its own mean.
func normals(y []float64, sigma float64, mean func(i int) float64) (total float64) {
	for i := range y {
		total += normal(y[i], mean(i), sigma)
	}
	return total
}

func centred(int) float64 { return 0 }

// posteriors are the shared models in plain Go, as functions of the parameters in declared order.
var posteriors = map[string]func(d posteriorData, x []float64) float64{
	"arK": func(d posteriorData, x []float64) float64 {
		y, sigma := d.vector("y"), x[6]
		return normals(x[:6], 10, centred) + cauchy(sigma, 2.5) + normals(y[5:], sigma, func(i int) float64 {
			mean := x[0]
			for lag := 1; lag <= 5; lag++ {
				mean += x[lag] * y[i+5-lag]
			}
			return mean
		})
	},
	"eight_schools": func(d posteriorData, x []float64) float64 {
		mu, tau, sigma := x[8], x[9], d.vector("sigma")
		total := normals(x[:8], 1, centred) + normal(mu, 0, 5) + cauchy(tau, 5)
		for j, y := range d.vector("y") {
			total += normal(y, mu+tau*x[j], sigma[j])
		}
		return total
	},
	"gauss_mix": func(d posteriorData, x []float64) float64 {
		if x[0] >= x[1] {
			return math.Inf(-1)
		}
		total := normals(x[:4], 2, centred) + distuv.Beta{Alpha: 5, Beta: 5}.LogProb(x[4])
		for _, y := range d.vector("y") {
			total += floats.LogSumExp([]float64{math.Log(x[4]) + normal(y, x[0], x[2]), math.Log(1-x[4]) + normal(y, x[1], x[3])})
		}
		return total
	},
	"gp_pois_regr": func(d posteriorData, x []float64) float64 {
		rho, alpha, z, at := x[0], x[1], x[2:], d.vector("x")
		covariance := mat.NewSymDense(len(at), nil)
		for i := range at {
			for j := range i {
				distance := (at[i] - at[j]) / rho
				covariance.SetSym(i, j, alpha*alpha*math.Exp(-distance*distance/2))
			}
			covariance.SetSym(i, i, alpha*alpha+1e-10)
		}
		var cholesky mat.Cholesky
		if !cholesky.Factorize(covariance) {
			return math.Inf(-1)
		}
		var lower mat.TriDense
		var f mat.VecDense
		cholesky.LTo(&lower)
		f.MulVec(&lower, mat.NewVecDense(len(z), z))
		total := distuv.Gamma{Alpha: 25, Beta: 4}.LogProb(rho) + normal(alpha, 0, 2) + normals(z, 1, centred)
		for i, k := range d.vector("k") {
			total += distuv.Poisson{Lambda: math.Exp(f.AtVec(i))}.LogProb(k)
		}
		return total
	},
	"kidiq_momiq": func(d posteriorData, x []float64) float64 {
		iq := d.vector("mom_iq")
		return cauchy(x[2], 2.5) + normals(d.vector("kid_score"), x[2], func(i int) float64 { return x[0] + x[1]*iq[i] })
	},
	"kilpisjarvi": func(d posteriorData, x []float64) float64 {
		year := d.vector("x")
		return normal(x[0], field[float64](d, "pmualpha"), field[float64](d, "psalpha")) +
			normal(x[1], field[float64](d, "pmubeta"), field[float64](d, "psbeta")) +
			normals(d.vector("y"), x[2], func(i int) float64 { return x[0] + x[1]*year[i] })
	},
	"logearn_interaction": func(d posteriorData, x []float64) (total float64) {
		height, male := d.vector("height"), d.vector("male")
		for i, earn := range d.vector("earn") {
			total += normal(math.Log(earn), floats.Dot(x[:4], []float64{1, height[i], male[i], height[i] * male[i]}), x[4])
		}
		return total
	},
	"nes2000": func(d posteriorData, x []float64) float64 {
		ideology, race, age := d.vector("real_ideo"), d.vector("race_adj"), d.vector("age_discrete")
		education, gender, income := d.vector("educ1"), d.vector("gender"), d.vector("income")
		return normals(d.vector("partyid7"), x[9], func(i int) float64 {
			row := []float64{1, ideology[i], race[i], 0, 0, 0, education[i], gender[i], income[i]}
			if age[i] > 1 {
				row[int(age[i])+1] = 1
			}
			return floats.Dot(x[:9], row)
		})
	},
	"radon": func(d posteriorData, x []float64) float64 {
		a, b, mu, tau, sigma := x[:85], x[85], x[86], x[87], x[88]
		county, floor := d.vector("county_idx"), d.vector("floor_measure")
		return normal(b, 0, 10) + normal(mu, 0, 10) + normal(tau, 0, 1) + normal(sigma, 0, 1) +
			normals(a, tau, func(int) float64 { return mu }) +
			normals(d.vector("log_radon"), sigma, func(i int) float64 { return a[int(county[i])-1] + b*floor[i] })
	},
	"sblrc": func(d posteriorData, x []float64) float64 {
		design := field[[][]float64](d, "X")
		return normals(x, 10, centred) + normals(d.vector("y"), x[5], func(i int) float64 { return floats.Dot(design[i], x[:5]) })
	},
	"wells": func(d posteriorData, x []float64) float64 {
		distance, arsenic, education := d.vector("dist"), d.vector("arsenic"), d.vector("educ")
		total := normals(x, 10, centred)
		for i, switched := range d.vector("switched") {
			eta := floats.Dot(x, []float64{1, distance[i] / 100, arsenic[i], education[i] / 4, distance[i] / 100 * arsenic[i]})
			total += switched*eta - floats.LogSumExp([]float64{0, eta})
		}
		return total
	},
}

func posteriorSpec(t testing.TB, name string) Spec {
	t.Helper()
	dir := filepath.Join(posteriorsDir, name)
	if _, err := os.Stat(posteriorsDir); errors.Is(err, fs.ErrNotExist) {
		t.Skip("the reference posteriors are not beside the repository, in shared/posteriors")
	}
	return Spec{ModelFile: filepath.Join(dir, "model.slicer"), DataFiles: []string{filepath.Join(dir, "data.json")}}
}

func TestPosteriorsMatchPlainGo(t *testing.T) {
	for name, reference := range posteriors {
		t.Run(name, func(t *testing.T) {
			spec := posteriorSpec(t, name)
			data := posteriorData{t: t}
			text, err := os.ReadFile(spec.DataFiles[0])
			if err := errors.Join(err, json.Unmarshal(text, &data.raw)); err != nil {
				t.Fatal(err)
			}
			built := mustBuild(t, spec)
			density, random := mustOpen(t, built), rand.New(rand.NewPCG(3, 4))
			z, row := make([]float64, len(built.Coordinates())), make([]float64, len(built.Columns()))
			var inside []float64
			for range 12 {
				for i := range z {
					z[i] = random.NormFloat64() / 2
				}
				density.Row(z, row)
				want := reference(data, row[:len(z)])
				if got := density.LogDensity(z) - density.LogJacobian(z); !near(got, want) {
					t.Fatalf("at %v: got %v, want %v", row, got, want)
				}
				if !math.IsInf(want, 0) {
					inside = append(inside[:0], z...)
				}
			}
			if inside == nil || len(built.Notes()) > 0 {
				t.Fatalf("no point inside the support, or notes %q", built.Notes())
			}
			if name != "gp_pois_regr" { // far out, its covariance is too near singular to compare
				checkProbes(t, density, inside, 300)
			}
		})
	}
}

// BenchmarkBuild is the start-up cost of a real model: read, parse and compile.
func BenchmarkBuild(b *testing.B) {
	for _, name := range []string{"eight_schools", "radon", "wells"} {
		b.Run(name, func(b *testing.B) {
			spec := posteriorSpec(b, name)
			b.ReportAllocs()
			for b.Loop() {
				mustBuild(b, spec)
			}
		})
	}
}
