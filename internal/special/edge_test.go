package special

import (
	"math"
	"reflect"
	"slices"
	"strings"
	"testing"
)

var inf, nan = math.Inf(1), math.NaN()

// These are beyond R's reach, so each comes from a limit or an identity.
func TestLimitsAndIdentities(t *testing.T) {
	for i, c := range []struct{ got, want float64 }{
		{Log(5e-324), -1074 * math.Ln2},
		{Log(Exp(709.7)), 709.7},
		{Lgamma(5e-324), 1074 * math.Ln2},
		{Logit(0.5 + 0x1p-50), 0x1p-48},
		{LogBesselI0(1e-10), 0.25e-20},
		{LogAddExp(-inf, -inf), -inf},
		{LogAddExp(inf, inf), inf},
		{LogAddExp(-inf, 3), 3},
		{LogAddExp(nan, inf), nan},
		{LogAddExp(1000, 1000+math.Log(3)), 1000 + math.Log(4)},
		{Lchoose(3, 4), -inf},
		{Lchoose(3, -1), -inf},
		{Lchoose(1e300, 1e300), 0},
		{CauchyLPDF(1e300, 0, 1e-300), -900*math.Ln10 - LogPi},
		{StudentTLPDF(1e300, 1, 0, 1e-300), -900*math.Ln10 - LogPi},
		{StudentTLPDF(3, 1e300, 0, 1), NormalLPDF(3, 0, 1)},
		{VonMisesLPDF(1e-10, 0, 1e20), NormalLPDF(1e-10, 0, 1e-10)},
		{UniformLPDF(0, -0x1p1023, 0x1p1023), -1024 * math.Ln2},
		{GammaLPDF(1, 1e30, 1e30), NormalLPDF(1, 1, 1e-15)},
		{BetaLPDF(0.5, 0.5e30, 0.5e30), NormalLPDF(0.5, 0.5, 0.5e-15)},
		{BinomialLPMF(5e15, 1e16, 0.5), NormalLPDF(0, 0, 5e7)},
		{BinomialLPMF(200, 1e20, 2e-18), PoissonLPMF(200, 200)},
		{BinomialLogitLPMF(200, 400, 1000), Lchoose(400, 200) - 200*1000},
		{PoissonLogLPMF(200, -1000), -200*1000 - Lgamma(201)},
		{NegBinomial2LPMF(3, 5, 1e200), PoissonLPMF(3, 5)},
		{NegBinomial2LPMF(300, 280, 1e300), PoissonLPMF(300, 280)},
		{NegBinomial2LogLPMF(3, 1000, 1), -1000},
		{NegBinomial2LogLPMF(3, -1000, 1), -3000},
	} {
		if !near(c.got, c.want, 0) {
			t.Errorf("case %d: got %v, want %v", i, c.got, c.want)
		}
	}
}

func TestEachInvalidArgumentIsImpossible(t *testing.T) {
	var (
		number   = []float64{0.5, inf, -inf}
		positive = []float64{0.5, 0, -1, inf}
		fromZero = []float64{0.5, -1, inf}
		chance   = []float64{0.5, -0.1, 1.1}
		count    = []float64{1, -1, 1.5, inf}
		outcome  = []float64{1, -1, 0.5, 2}
		logit    = []float64{0.5}
	)
	// For each argument: a valid value, then invalid ones.
	for name, choices := range map[string][][]float64{
		"NormalLPDF": {number, number, positive}, "StudentTLPDF": {number, positive, number, positive},
		"CauchyLPDF": {number, number, positive}, "LaplaceLPDF": {number, number, positive},
		"LogisticLPDF": {number, number, positive}, "GumbelLPDF": {number, number, positive},
		"VonMisesLPDF": {number, number, fromZero}, "UniformLPDF": {chance, {0, 1, -inf}, {1, 0, inf}},
		"BetaLPDF": {chance, positive, positive}, "LognormalLPDF": {positive, number, positive},
		"ExponentialLPDF": {fromZero, positive}, "GammaLPDF": {fromZero, positive, positive},
		"InvGammaLPDF": {positive, positive, positive}, "ChiSquareLPDF": {fromZero, positive},
		"WeibullLPDF": {fromZero, positive, positive}, "ParetoLPDF": {{1, 0.4, inf}, positive, positive},
		"BernoulliLPMF": {outcome, chance}, "BernoulliLogitLPMF": {outcome, logit},
		"BinomialLPMF": {outcome, count, chance}, "BinomialLogitLPMF": {outcome, count, logit},
		"PoissonLPMF": {count, fromZero}, "PoissonLogLPMF": {count, logit},
		"NegBinomial2LPMF": {count, fromZero, positive}, "NegBinomial2LogLPMF": {count, logit, positive},
	} {
		var valid []float64
		for _, values := range choices {
			valid = append(valid, values[0])
		}
		if got := call(name, valid); !isFinite(got) {
			t.Errorf("%s%v = %v, want a number", name, valid, got)
		}
		for i, values := range choices {
			for _, invalid := range values[1:] {
				args := slices.Clone(valid)
				args[i] = invalid
				if got := call(name, args); got != -inf {
					t.Errorf("%s%v = %v, want -Inf", name, args, got)
				}
			}
		}
	}
}

// A sampler that doubles its window reaches every size of float. A NaN there
// would raise a false alarm, and a +Inf or a mass above 1 would trap the chain.
func TestDensitiesOnEveryCombinationOfExtremes(t *testing.T) {
	extremes := []float64{nan, -inf, -math.MaxFloat64, -1, 0, 5e-324, 1e-300, 0.5, 1, 3, 200, 1e17, 1e300, math.MaxFloat64, inf}
	for name, f := range functions {
		if !isDensity(name) {
			continue
		}
		args := make([]float64, reflect.TypeOf(f).NumIn())
		for combination := range int(math.Pow(float64(len(extremes)), float64(len(args)))) {
			for i := range args {
				args[i] = extremes[combination%len(extremes)]
				combination /= len(extremes)
			}
			got := call(name, args)
			atPole := args[0] == 0 || name == "BetaLPDF" && args[0] == 1
			if math.IsNaN(got) != slices.ContainsFunc(args, math.IsNaN) ||
				got == inf && !atPole || got > tolerance && strings.HasSuffix(name, "LPMF") {
				t.Errorf("%s%v = %v", name, args, got)
			}
		}
	}
}
