package predict

import (
	"math"
	"math/rand/v2"
	"slices"

	"slicer/internal/columns"
	"slicer/internal/diag"
	"slicer/internal/target"
)

// Limits on what a figure holds.
const (
	MaxCopies         = 40
	MaxCheckVariables = 6
	maxCheckElements  = 10_000
)

// A Check is what a figure needs to compare one variable's copies with what was observed.
type Check struct {
	Name       string
	Discrete   bool
	Categories []string
	Observed   []float64 // nil if there is none
	IsBound    []bool    // which observed values are censored; nil if none can be
	Copies     [][]float64
	Summaries  []diag.Summary // of each element

	chosen     []int // the elements' positions among the chosen columns
	row        []float64
	summariser *Summariser
}

// Checker keeps a random few of the rows.
type Checker struct {
	checks []Check
	rows   int
	random *rand.Rand
}

// Observed returns the observed value of each column of a prediction, NaN where there is none, or nil if there is none at all.
func Observed(p *target.Prediction) []float64 {
	var observed []float64
	hasAny := false
	for _, out := range p.Outputs {
		if out.Observed == nil {
			observed = append(observed, slices.Repeat([]float64{math.NaN()}, out.Size())...)
		} else {
			observed, hasAny = append(observed, out.Observed...), true
		}
	}
	if !hasAny {
		return nil
	}
	return observed
}

// NewChecker takes rows that hold the view's columns.
func NewChecker(p *target.Prediction, view columns.View) *Checker {
	c, first := &Checker{random: rand.New(rand.NewPCG(1, 2))}, 0
	for _, out := range p.Outputs {
		var chosen []int
		for i, column := range view.Indices {
			if first <= column && column < first+out.Size() {
				chosen = append(chosen, i)
			}
		}
		check := Check{Name: out.Name, Discrete: out.Discrete, Categories: out.Categories}
		for k := range min(len(chosen), maxCheckElements) {
			i := chosen[k*len(chosen)/min(len(chosen), maxCheckElements)]
			// A time means nothing without its flag.
			if check.chosen = append(check.chosen, i); out.Observed != nil && out.Censored == (out.IsBound != nil) {
				check.Observed = append(check.Observed, out.Observed[view.Indices[i]-first])
			}
			if out.IsBound != nil {
				check.IsBound = append(check.IsBound, out.IsBound[view.Indices[i]-first])
			}
		}
		if first += out.Size(); len(chosen) > 0 && len(c.checks) < MaxCheckVariables {
			check.row, check.summariser = make([]float64, len(check.chosen)), NewSummariser(len(check.chosen))
			c.checks = append(c.checks, check)
		}
	}
	return c
}

// Add takes one row. Each has the same chance of being kept.
func (c *Checker) Add(row []float64) {
	c.rows++
	at := c.rows - 1
	if at >= MaxCopies {
		at = c.random.IntN(c.rows)
	}
	for i := range c.checks {
		check := &c.checks[i]
		for k, column := range check.chosen {
			check.row[k] = row[column]
		}
		switch check.summariser.Add(check.row); {
		case at >= MaxCopies:
		case at == len(check.Copies):
			check.Copies = append(check.Copies, slices.Clone(check.row))
		default:
			copy(check.Copies[at], check.row)
		}
	}
}

// Checks completes the checks, once all rows have come.
func (c *Checker) Checks() []Check {
	for i := range c.checks {
		c.checks[i].Summaries = c.checks[i].summariser.Summaries(make([]string, len(c.checks[i].chosen)))
	}
	return c.checks
}
