package run

import "slices"

// Keep says which draws a run holds in memory. The zero Keep holds none.
type Keep struct {
	Columns []int // positions in a row, ascending
	Chains  int   // the first so many chains
	Draws   int   // about this many of each at most, evenly spaced
	Wanted  int   // columns, of which the limits may have left fewer
}

// Covers reports whether some draws are held of every chain, and every column that was wanted.
func (k Keep) Covers(chains int) bool { return k.Chains == chains && len(k.Columns) == k.Wanted }

// Budget is how many draws, of all chains together, are worth holding for a purpose.
type Budget struct {
	PerColumn int
	Values    int // of all columns together
}

// The limits that hold for any purpose: half a gigabyte of draws, and columns
// whose ranks and Fourier transforms need about as much again.
const (
	MaxKeptPerColumn = 1 << 22
	MaxKeptValues    = 1 << 26
)

var (
	// ForSummary holds all that the limits allow.
	ForSummary = Budget{MaxKeptPerColumn, MaxKeptValues}
	// ForDisplay holds more than a screen or a figure can show the digits of.
	ForDisplay = Budget{1 << 20, 1 << 24}
	// ForWarnings holds enough to tell a poor run from a good one. Draws k apart
	// carry no more information than all of them, and as much once the chain
	// takes longer than k to forget, which is the only case that warns.
	ForWarnings = Budget{1 << 15, 1 << 22}
)

// minKeptPerChain is never undercut by a budget. Thinning leaves at least half
// of it, so that a sound chain stays far above the 100 effective draws that the
// warnings ask of it.
const minKeptPerChain = 1 << 11

func (b Budget) drawsPerChain(chains, columns int) int {
	return max(minKeptPerChain, min(b.PerColumn, b.Values/max(columns, 1))/max(chains, 1))
}

// Fit chooses what to hold of a run: its parameters, which are the first params
// values of a row, and those of the rest that are shown. It thins first. Past the limits even so, it leaves
// out later chains, then derived values, then parameters at even intervals.
func (b Budget) Fit(chains, draws, params int, shown []int) Keep {
	derived := derivedAmong(shown, params)
	return fit(chains, min(draws, b.drawsPerChain(chains, params+len(derived))), params, derived)
}

func derivedAmong(shown []int, params int) []int {
	return slices.DeleteFunc(slices.Sorted(slices.Values(shown)), func(column int) bool { return column < params })
}

func fit(chains, draws, params int, derived []int) Keep {
	keep := Keep{Draws: draws, Wanted: params + len(derived)}
	keep.Chains = min(chains, MaxKeptPerColumn/keep.Draws)
	room := min(keep.Wanted, MaxKeptValues/(keep.Chains*keep.Draws))
	keptParams := min(params, room)
	for i := range keptParams {
		keep.Columns = append(keep.Columns, i*params/keptParams)
	}
	for i := range room - keptParams {
		keep.Columns = append(keep.Columns, derived[i*len(derived)/(room-keptParams)])
	}
	return keep
}
