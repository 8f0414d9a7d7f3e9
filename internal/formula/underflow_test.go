package formula

import "testing"

// The squares underflow to 0, although each x lies 1e100 deviations out.
func TestSquaresThatUnderflowAreNoPerfectFit(t *testing.T) {
	m := mustCompile(t, logModel("s>0, x[3]", "sum(normal_lpdf(x, 0, s))", nil)).NewMachine()
	if logp := m.Eval([]float64{1e-270, 1e-170, -1e-170, 2e-170}); !(logp < -1e100) {
		t.Errorf("the log density is %v", logp)
	}
}
