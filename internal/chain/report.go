package chain

import "slicer/internal/sampler"

// Stats describe one kept draw. The counts cover all updates since the last one.
type Stats struct {
	LogP                        float64 // of the formula, without a Jacobian
	Evals, Find, Shrink, Accept int64
}

// A Cost totals the updates by one method in one stage. Evals of a chain's
// first Cost also holds the evaluations made outside updates: the search for a
// start, the checks of the target, and the fits.
type Cost struct {
	Stage, Method                        string
	Updates, Evals, Find, Shrink, Accept int64
}

// A Bin is one step of the learnt w(u).
type Bin struct {
	Direction                  string
	LowLevel, HighLevel, Width float64
}

// A Remark is a warning or a note. Remarks of one Kind say the same thing.
type Remark struct {
	Warning    bool
	Kind, Text string
}

// A Report is what a chain has to say of its run so far.
type Report struct {
	Costs   []Cost
	Tuning  []Bin
	Choice  string // what a method that learns the target's shape chose
	Warmup  int    // iterations
	Remarks []Remark
}

// A kind of update has its own row of costs. The first are sampler.Method's values.
type kind int

const (
	kindElliptical = kind(sampler.ShrinkOnly) + 1 + iota
	kindWide
	kindHop
	kindCount
)

func (k kind) String() string {
	switch k {
	case kindElliptical:
		return methodElliptical
	case kindWide:
		return "wide"
	case kindHop:
		return "hop"
	}
	return sampler.Method(k).String()
}

type stage int

const (
	warmup stage = iota
	sampling
)

func (s stage) String() string { return [...]string{"warmup", "sampling"}[s] }

type tally struct {
	updates int64
	sampler.Counts
}

// A ledger counts updates and their evaluations.
type ledger struct {
	stage   stage
	tallies [2][kindCount]tally
	draw    sampler.Counts
}

func (l *ledger) record(k kind, move *sampler.Move) {
	t := &l.tallies[l.stage][k]
	t.updates++
	t.Add(move.Counts)
	l.draw.Add(move.Counts)
}

// costs lists the rows, given the count of all evaluations. A warm-up without
// updates still has a row, under the kind idle, to hold the search for a start.
func (l *ledger) costs(evals int64, idle kind) []Cost {
	var rows []Cost
	for s := range l.tallies {
		for k, t := range l.tallies[s] {
			if t.updates > 0 {
				rows = append(rows, Cost{stage(s).String(), kind(k).String(), t.updates, t.Total(), t.Find, t.Shrink, t.Accept})
				evals -= t.Total()
			}
		}
		if len(rows) == 0 {
			rows = append(rows, Cost{Stage: warmup.String(), Method: idle.String()})
		}
	}
	rows[0].Evals += evals
	return rows
}
