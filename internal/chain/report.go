package chain

import (
	"slices"

	"slicer/internal/kernel"
	"slicer/internal/remark"
)

// Stats describe one kept draw. The counts cover all updates since the last one.
type Stats struct {
	LogP                        float64 // of the formula, without a Jacobian
	Evals, Find, Shrink, Accept int64
	Divergences                 int64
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

// A Choice is what warm-up settled on. It is empty where there was nothing to choose.
type Choice struct {
	Updates []kernel.Usage // in one iteration
	// NonCentred names the coordinates that set the location and scale of others.
	NonCentred []string
}

// A Report is what a chain has to say of its run so far.
type Report struct {
	Costs   []Cost
	Tuning  []Bin
	Choice  Choice
	Warmup  int // iterations
	Remarks []remark.Remark
}

// Stats describes the draw that Next last made.
func (c *Chain) Stats() Stats {
	s := c.state
	n := s.Ledger.Draw
	return Stats{s.LogP - c.density.LogJacobian(s.Z), n.Total(), n.Find, n.Shrink, n.Accept, s.Ledger.Divergences - c.divergedBefore}
}

// Report describes the run so far.
func (c *Chain) Report() Report {
	r := Report{Costs: c.costs(), Remarks: slices.Concat(c.remarks, c.remarksOnDraws())}
	for i := range r.Remarks {
		r.Remarks[i].Target = c.target
	}
	if c.mixture == nil {
		return r
	}
	r.Warmup, r.Choice = c.warmup.Iterations(), c.choice()
	for _, d := range c.mixture.Directions() {
		for _, bin := range d.Tuner.Bins() {
			r.Tuning = append(r.Tuning, Bin{d.Name, bin.Low, bin.High, bin.Width})
		}
	}
	return r
}

func (c *Chain) choice() Choice {
	choice := Choice{Updates: c.mixture.Usages()}
	if t := c.setup.Transport; t == nil && len(choice.Updates) == 1 {
		return Choice{}
	} else if t != nil {
		for _, at := range t.Map.Parents() {
			choice.NonCentred = append(choice.NonCentred, c.setup.Names[c.setup.Reals[at]])
		}
	}
	return choice
}

// costs lists the rows. A warm-up without updates still has one, to hold the search for a start.
func (c *Chain) costs() []Cost {
	var rows []Cost
	outside := c.state.Evals
	for _, stage := range []kernel.Stage{kernel.Warmup, kernel.Sampling} {
		for _, account := range c.state.Ledger.Accounts {
			if t := account.Tallies[stage]; t.Updates > 0 {
				rows = append(rows, Cost{stage.String(), account.Method, t.Updates, t.Total(), t.Find, t.Shrink, t.Accept})
				outside -= t.Total()
			}
		}
		if len(rows) == 0 {
			rows = append(rows, Cost{Stage: kernel.Warmup.String(), Method: c.options.Method.line().String()})
		}
	}
	rows[0].Evals += outside
	return rows
}

const (
	// Stays and cut windows are worth a warning beyond this share of the updates.
	troublingShare = 0.01
	// Up to this share of the evaluations may be NaN without a note: a healthy
	// formula overflows at the odd point far out in a tail.
	overflowShare = 1e-3
	// Trajectories diverge from the narrow places that slice updates lead into, so a share of them shows
	// that those are reached. Past this one, the chain is mostly left to the slice updates.
	coveredDivergences = 0.25
)

// remarksOnDraws are those that only the sampling stage can show.
func (c *Chain) remarksOnDraws() (list []remark.Remark) {
	s := c.state
	add := func(warn bool, fact remark.Fact) {
		r := remark.Remark{Fact: fact}
		if warn {
			r.Severity = remark.Warning
		}
		list = append(list, r)
	}
	if failures, found := c.remarkOnFailures(); found {
		list = append(list, failures)
	} else if seen := s.Undefined; float64(seen.Count) > overflowShare*float64(s.Evals) {
		add(false, remark.Undefined{Count: seen.Count, Example: seen.Example})
	}
	if seen := s.Infinite; seen.Count > 0 {
		add(true, remark.Infinite{Count: seen.Count, Example: seen.Example})
	}
	var updates int64
	for _, account := range s.Ledger.Accounts {
		updates += account.Tallies[kernel.Sampling].Updates
	}
	if share := float64(s.Stays) / float64(updates); s.Stays > 1 && share > troublingShare/10 {
		add(share > troublingShare, remark.Stays{Count: s.Stays, Updates: updates})
	}
	if l := s.Ledger; l.Trajectories > 0 {
		covered := c.options.Method == Auto
		troubling := l.Divergences > 0 && (!covered || float64(l.Divergences) > coveredDivergences*float64(l.Trajectories))
		add(troubling, remark.Divergences{Count: l.Divergences, Trajectories: l.Trajectories, Covered: covered})
	}
	if s.Caps > 0 {
		add(float64(s.Caps) > troublingShare*float64(updates), remark.Capped{Count: s.Caps, Updates: updates})
	}
	return slices.Concat(list, listOf(c.rounding.Finding()), listOf(c.neckReached()), listOf(c.ridges.CheckDraws(c.reached)), listOf(c.modes.Missed()))
}
