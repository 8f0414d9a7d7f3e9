package cost

import (
	"encoding/csv"
	"math"
	"os"
	"strconv"
	"testing"
)

func near(t *testing.T, what string, got, want, tolerance float64) {
	t.Helper()
	if !(math.Abs(got-want) <= tolerance) {
		t.Errorf("%s = %.12g, want %.12g within %g", what, got, want, tolerance)
	}
}

func TestExpectedMatchesAnIndependentSimulation(t *testing.T) {
	file, err := os.Open("testdata/simulated.csv")
	if err != nil {
		t.Fatal(err)
	}
	defer func() { _ = file.Close() }()
	records, err := csv.NewReader(file).ReadAll()
	if err != nil || len(records) < 2 {
		t.Fatalf("%d records, error %v", len(records), err)
	}
	for _, record := range records[1:] {
		scheme, known := ParseScheme(record[0])
		if !known {
			t.Fatalf("unknown scheme in %q", record)
		}
		var want [5]float64
		for i := range want {
			if want[i], err = strconv.ParseFloat(record[i+1], 64); err != nil {
				t.Fatal(err)
			}
		}
		got := Expected(scheme, want[0])
		for i, value := range []float64{got.Find, got.Shrink, got.Accept, got.Total()} {
			near(t, record[0]+" "+record[1]+" "+records[0][i+2], value, want[i+1], 0.015)
		}
	}
}

// The formulas as the paper prints them, with none of the package's rearrangements.
func TestTotalsMatchThePapersClosedForms(t *testing.T) {
	for x := 1e-3; x < 1e5; x *= 1.37 {
		near(t, "step", Expected(Step, 1/x).Total(), 1+x+2*(x+1)*math.Log1p(1/x), 1e-9)

		n := max(0, math.Ceil(math.Log2(x)))
		c := x / math.Exp2(n)
		want := 1 + n + (7.0/3+2*math.Ln2)*c - 2*(1+c)*math.Log(c)
		for k := range 60 {
			want += (1 + math.Ldexp(c, -k)) * math.Log1p(math.Ldexp(c, -k))
		}
		want += max(0, c/3+n-1-(1-math.Exp2(1-n))/c+(1-math.Pow(4, 1-n))/(9*c*c))
		near(t, "cache", Expected(Cache, 1/x).Total(), want, 1e-9)
	}
}

func TestOptimumIsGlobal(t *testing.T) {
	// The paper found its lazy ratio by simulation, on a curve that is flat there.
	for _, paper := range []struct {
		scheme                  Scheme
		ratio, tolerance, total float64
	}{{Step, 1.358, 5e-4, 4.715}, {Cache, 3.211, 5e-4, 5.901}, {Lazy, 2.277, 0.02, 5.410}} {
		ratio, at := Optimum(paper.scheme)
		near(t, paper.scheme.String()+" ratio", ratio, paper.ratio, paper.tolerance)
		near(t, paper.scheme.String()+" cost", at.Total(), paper.total, 5e-4)
		near(t, "cost at the paper's ratio", Expected(paper.scheme, paper.ratio).Total(), at.Total(), 1e-4)
		for other := 1e-6; other < 1e6; other *= 1.003 {
			if total := Expected(paper.scheme, other).Total(); total < at.Total()-1e-12 {
				t.Fatalf("%v costs %v at %v, below its optimum %v", paper.scheme, total, other, at.Total())
			}
		}
	}
}

func TestCostsAreContinuousAtPowersOfTwo(t *testing.T) {
	for _, scheme := range []Scheme{Cache, Lazy} {
		for exponent := -70; exponent <= 4; exponent++ {
			ratio := math.Ldexp(1, exponent)
			near(t, scheme.String()+" at 2^"+strconv.Itoa(exponent),
				Expected(scheme, ratio*(1-1e-12)).Total(), Expected(scheme, ratio*(1+1e-12)).Total(), 1e-9)
		}
	}
}

func TestExtremeRatiosFollowTheAsymptotes(t *testing.T) {
	for _, scheme := range Schemes() {
		near(t, scheme.String()+" when wide", Expected(scheme, math.MaxFloat64).Total(), 1+2*math.Log(math.MaxFloat64), 1e-9)
	}
	for scheme, perOctave := range map[Scheme]float64{Cache: 2, Lazy: 5.0 / 6} {
		rise := Expected(scheme, math.SmallestNonzeroFloat64).Total() - Expected(scheme, 0x1p-40).Total()
		near(t, scheme.String()+" when narrow", rise, perOctave*(1074-40), 1e-8)
	}
}

func TestSurrogatesStayWithinThePapersBounds(t *testing.T) {
	for _, scheme := range Schemes() {
		for _, rule := range Rules() {
			worst := 0.0
			for octaves := -40.0; octaves <= 40; octaves += 1.0 / 256 {
				worst = max(worst, SurrogateError(scheme, rule, math.Exp2(octaves)))
			}
			// The bounds are nearly tight, so a small error is a wrong formula too.
			isCostItself := scheme == Step && rule == Gradient
			if !(worst <= 1) || (worst < 0.7 && !isCostItself) {
				t.Errorf("%v %v: worst error is %v of the bound", scheme, rule, worst)
			}
		}
	}
}

func BenchmarkExpected(b *testing.B) {
	for _, scheme := range Schemes() {
		b.Run(scheme.String(), func(b *testing.B) {
			for b.Loop() {
				Expected(scheme, 1.1e-6)
			}
		})
	}
}
