// Package corpus holds models whose answers are known, runs them through a
// slicer binary, and judges what comes out. README.md describes the models.
package corpus

import (
	"bytes"
	_ "embed"
	"encoding/json"
	"fmt"
)

// A Case is one spelling of a model, with its true answer: either Quantiles,
// or the mean and standard deviation of one variable.
type Case struct {
	Name  string
	Args  []string // of slicer sample
	Draws int      // over all chains; 0 means defaultDraws

	Quantiles []Quantile

	Variable string
	Mean, SD float64
	Within   float64 // the error allowed in the mean, in units of SD; 0 means defaultWithin

	Must Demand
}

// A Quantile is the true value of one, and the interval in which its estimate must lie.
type Quantile struct {
	Variable         string
	P                float64
	Value, Low, High float64
}

// A Demand says what a case must do. Whatever it is, and if there is none, no
// run may be quietly wrong, be refused or give no answer.
type Demand string

const (
	// BeRight demands a right answer at every seed, and allows a warning at one seed, or one in ten.
	BeRight Demand = "be right"
	// BeRightOrWarn is for a target that slicer cannot be expected to explore.
	BeRightOrWarn Demand = "be right or warn"
)

// A Suite is a list of cases that are counted together.
type Suite struct {
	Name  string
	Cases []Case
	// FalseWarnings is the share of runs that are right but warned at which the suite fails; 0 means no limit.
	FalseWarnings float64
}

var (
	//go:embed textbook.json
	textbookJSON []byte
	//go:embed trust.json
	trustJSON []byte
)

// Textbook returns the textbook models, whose truth comes from truth.py.
func Textbook() Suite {
	return Suite{Name: "textbook", Cases: mustDecode(textbookJSON), FalseWarnings: 0.02}
}

// Trust returns the cases that each aim at one way of being wrong.
func Trust() Suite {
	return Suite{Name: "trust", Cases: mustDecode(trustJSON)}
}

func mustDecode(text []byte) []Case {
	decoder := json.NewDecoder(bytes.NewReader(text))
	decoder.DisallowUnknownFields()
	var cases []Case
	if err := decoder.Decode(&cases); err != nil {
		panic(fmt.Errorf("corpus: embedded cases: %w", err))
	}
	return cases
}
