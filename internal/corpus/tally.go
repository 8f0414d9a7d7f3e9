package corpus

import (
	"fmt"
	"strings"
)

// A Tally counts runs by their outcome.
type Tally [outcomes]int

// Runs returns the number of runs counted.
func (t Tally) Runs() int {
	runs := 0
	for _, n := range t {
		runs += n
	}
	return runs
}

func (t Tally) String() string {
	parts := make([]string, len(t))
	for o, n := range t {
		parts[o] = fmt.Sprintf("%d %s", n, Outcome(o))
	}
	return strings.Join(parts, ", ")
}

// Holds reports whether the runs of a case meet its demand.
func (c Case) Holds(t Tally) bool {
	if t[QuietlyWrong]+t[Refused]+t[NoAnswer] > 0 {
		return false
	}
	return c.Must != BeRight || t[WrongAndWarned] == 0 && t[RightButWarned] <= max(1, t.Runs()/10)
}

// WarnsTooOften reports whether the runs of a suite reach its limit on false warnings.
func (s Suite) WarnsTooOften(t Tally) bool {
	return s.FalseWarnings > 0 && float64(t[RightButWarned])/float64(t.Runs()) >= s.FalseWarnings
}
