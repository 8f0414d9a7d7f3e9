package chain_test

import (
	"slices"
	"strings"
	"testing"

	"slicer/internal/chain"
	"slicer/internal/report"
)

// The solution of z' = k*z^2 from 1 explodes at time 1/k.
func TestAnODEThatCannotFinishIsANoteOrAWarning(t *testing.T) {
	mentions := func(said []string) bool {
		return slices.ContainsFunc(said, func(s string) bool { return strings.Contains(s, "could not finish") && strings.Contains(s, "explodes") })
	}
	for _, params := range [][]string{{"k"}, {"k", "m"}} {
		other := strings.Repeat(" - m^2", len(params)-1)
		cut := mustSample(t, logpdf("normal_lpdf(k, 0.5, 0.5) + 0*ode(1, k*#acc^2, 1)"+other, params...), defaults(chain.Auto, 300), 1)
		if !mentions(cut.warnings()) {
			t.Errorf("with a sixth of the mass cut off: %q", cut.warnings())
		}
	}
	o := defaults(chain.Auto, 300)
	harmless := mustSample(t, logpdf("sum(normal_lpdf([1.2, 1.4, 1.9], ode(1..3, k*#acc^2, 1), 0.2)) - k^2", "k"), o, 1)
	if len(harmless.warnings()) > 0 || !mentions(harmless.said(false)) {
		t.Errorf("with data that rule an explosion out: notes %q and warnings %q", harmless.said(false), harmless.warnings())
	}
	_, err := sample(build(t, logpdf("-k + ode(2, (1 + k)*#acc^2, 1)", "k>0")), o, 1)
	if err == nil || !mentions([]string{report.Error(err)}) {
		t.Errorf("with no start: %v", err)
	}
}
