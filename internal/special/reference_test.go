package special

import (
	"encoding/csv"
	"math"
	"os"
	"reflect"
	"strconv"
	"strings"
	"testing"
)

// functions holds funcs of one to four float64s, which only reflection can call alike.
var functions = map[string]any{
	"Lbeta": Lbeta, "Lchoose": Lchoose, "Logit": Logit, "InvLogit": InvLogit, "Log1pExp": Log1pExp,
	"Log1mExp": Log1mExp, "LogBesselI0": LogBesselI0,
	"NormalCDF": NormalCDF, "NormalLCDF": NormalLCDF, "NormalLCCDF": NormalLCCDF,
	"NormalLPDF": NormalLPDF, "StudentTLPDF": StudentTLPDF, "CauchyLPDF": CauchyLPDF, "LaplaceLPDF": LaplaceLPDF,
	"LogisticLPDF": LogisticLPDF, "GumbelLPDF": GumbelLPDF, "VonMisesLPDF": VonMisesLPDF, "UniformLPDF": UniformLPDF,
	"BetaLPDF": BetaLPDF, "LognormalLPDF": LognormalLPDF, "ExponentialLPDF": ExponentialLPDF, "GammaLPDF": GammaLPDF,
	"InvGammaLPDF": InvGammaLPDF, "ChiSquareLPDF": ChiSquareLPDF, "WeibullLPDF": WeibullLPDF, "ParetoLPDF": ParetoLPDF,
	"BernoulliLPMF": BernoulliLPMF, "BernoulliLogitLPMF": BernoulliLogitLPMF, "BinomialLPMF": BinomialLPMF,
	"BinomialLogitLPMF": BinomialLogitLPMF, "PoissonLPMF": PoissonLPMF, "PoissonLogLPMF": PoissonLogLPMF,
	"NegBinomial2LPMF": NegBinomial2LPMF, "NegBinomial2LogLPMF": NegBinomial2LogLPMF,
}

func call(name string, args []float64) float64 {
	values := make([]reflect.Value, len(args))
	for i, x := range args {
		values[i] = reflect.ValueOf(x)
	}
	return reflect.ValueOf(functions[name]).Call(values)[0].Float()
}

func isDensity(name string) bool {
	return strings.HasSuffix(name, "LPDF") || strings.HasSuffix(name, "LPMF")
}

const tolerance = 1e-12

// near measures the error against the larger of |want| and floor.
func near(got, want, floor float64) bool {
	if math.IsNaN(want) {
		return math.IsNaN(got)
	}
	return got == want || isFinite(want) && math.Abs(got-want) <= tolerance*max(math.Abs(want), floor)
}

func TestAgainstR(t *testing.T) {
	file, err := os.ReadFile("testdata/reference.csv")
	if err != nil {
		t.Fatal(err)
	}
	reader := csv.NewReader(strings.NewReader(string(file)))
	reader.FieldsPerRecord = -1
	rows, err := reader.ReadAll()
	if err != nil {
		t.Fatal(err)
	}
	seen := map[string]bool{}
	for _, row := range rows {
		name, numbers := row[0], make([]float64, len(row)-1)
		for i, field := range row[1:] {
			if numbers[i], err = strconv.ParseFloat(field, 64); err != nil {
				t.Fatal(err)
			}
		}
		// A log density near 0 is a sum of larger terms, so its error is absolute.
		floor := 0.0
		if isDensity(name) {
			floor = 1
		}
		if got, want := call(name, numbers[1:]), numbers[0]; !near(got, want, floor) {
			t.Errorf("%s%v = %v, want %v", name, numbers[1:], got, want)
		}
		seen[name] = true
	}
	if len(seen) != len(functions) {
		t.Errorf("the table covers %d of %d functions", len(seen), len(functions))
	}
}
