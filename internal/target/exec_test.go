//go:build unix

package target

import (
	"bufio"
	"fmt"
	"os"
	"strconv"
	"strings"
	"testing"
)

// TestMain lets the test binary play the user's program.
func TestMain(m *testing.M) {
	if os.Args[len(os.Args)-1] != "play-simulator" {
		m.Run()
		return
	}
	for lines := bufio.NewScanner(os.Stdin); lines.Scan(); {
		logp := 0.0
		for field := range strings.SplitSeq(lines.Text(), ",") {
			x, _ := strconv.ParseFloat(field, 64) // 0 would fail the comparison
			logp -= x * x
		}
		fmt.Println(logp)
	}
}

func TestExternalProgramMatchesFormula(t *testing.T) {
	spec := Spec{Params: []string{"a", "s>0", "0<v[2]<1", "int 0<=k<=3"}, Derives: []string{"d=a*s"}}
	spec.Exec = "'" + os.Args[0] + "' play-simulator"
	program := mustOpen(t, mustBuild(t, spec))
	spec.Exec, spec.LogPDF = "", "-a^2 - s^2 - sum(v^2) - k^2"
	z, row := []float64{0.1, 0, -1, 2, 2.5}, make([]float64, 6)
	if got, want := program.LogDensity(z), mustOpen(t, mustBuild(t, spec)).LogDensity(z); !near(got, want) {
		t.Errorf("got %v, want %v", got, want)
	}
	if program.Row(z, row); row[5] != 0.1 {
		t.Errorf("row %v", row)
	}
	checkProbes(t, program, z, 200)
}
