package kernel

import (
	"slices"

	"slicer/internal/sampler"
)

// Stage is the part of a run that an update belongs to.
type Stage int

// The stages, in order.
const (
	Warmup Stage = iota
	Sampling
)

func (s Stage) String() string { return [...]string{"warmup", "sampling"}[s] }

// A Tally counts updates and their evaluations.
type Tally struct {
	Updates int64
	sampler.Counts
}

// An Account holds the tallies of one method of update, by stage.
type Account struct {
	Method  string
	Tallies [2]Tally
}

// A Ledger counts the updates of all kernels.
type Ledger struct {
	Stage    Stage
	Accounts []*Account
	// Draw holds the evaluations since the caller last cleared it.
	Draw sampler.Counts
	// Trajectories of the kernels that use gradients, and those that diverged, since they were last cleared.
	Trajectories, Divergences int64
}

// account finds or opens the account of a method. Its name is a value of the cost table.
func (l *Ledger) account(method string) *Account {
	at := slices.IndexFunc(l.Accounts, func(a *Account) bool { return a.Method == method })
	if at < 0 {
		at, l.Accounts = len(l.Accounts), append(l.Accounts, &Account{Method: method})
	}
	return l.Accounts[at]
}

// record adds one update.
func (l *Ledger) record(a *Account, evals sampler.Counts) {
	t := &a.Tallies[l.Stage]
	t.Updates++
	t.Add(evals)
	l.Draw.Add(evals)
}
