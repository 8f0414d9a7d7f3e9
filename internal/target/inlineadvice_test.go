package target

import (
	"testing"
)

func TestAdviceOnADeclarationInTheArgument(t *testing.T) {
	_, err := Build(Spec{PDF: "param m; m ~ normal(0, 1)", Params: []string{"m>0"}})
	wantError(t, "a repeat", err, "drop this flag, and change its declaration in the model instead")

	got := mustBuild(t, Spec{PDF: "param m; logpdf: -m"}).Redeclare(0, 0, 1)
	if want := "change the declaration of m to `param 0 < m < 1`"; got != want {
		t.Errorf("got %q, want %q", got, want)
	}
}
