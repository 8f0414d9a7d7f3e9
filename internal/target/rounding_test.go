package target

import (
	"math"
	"testing"
)

func TestRoundingErrorOfATarget(t *testing.T) {
	model, err := Build(Spec{LogPDF: "x*(sqrt(x^2 + 1) - x) - 2*log1p(x)", Params: []string{"x>0"}})
	if err != nil {
		t.Fatal(err)
	}
	density, err := model.Open(t.Context())
	if err != nil {
		t.Fatal(err)
	}
	if got := density.RoundingError([]float64{1}); !(got > 0 && got < 1e-12) {
		t.Errorf("at an ordinary point the error is %v", got)
	}
	if got := density.RoundingError([]float64{math.Inf(1)}); got != 0 {
		t.Errorf("out of reach the error is %v", got)
	}
	far := []float64{math.Log(1e9)}
	if got := density.RoundingError(far); got < 0.5 {
		t.Errorf("where all digits cancel the error is %v", got)
	}
	if excerpt, found := model.Cancellation(far); !found || excerpt.Text != "sqrt(x^2 + 1) - x" {
		t.Errorf("the loss is put at %+v", excerpt)
	}
}
