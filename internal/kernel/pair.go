package kernel

import "slicer/internal/sampler"

// An update costs a whole evaluation. So few a step add little to a sweep of the integers.
const mostPairs = 4

// pairs makes Metropolis updates of two integers at once. Where a constraint such
// as a fixed sum ties them, no update of one alone can move either.
type pairs struct {
	*Setup
	account *Account
	updates int
}

func newPairs(s *Setup) Kernel {
	if len(s.Integers) < 2 {
		return nil
	}
	return &pairs{s, s.State.Ledger.account("pair"), min(len(s.Integers), mostPairs)}
}

// offset draws a whole number other than 0, symmetrically, with a geometric size.
func (k *pairs) offset() float64 {
	size := 1.0
	for k.State.Rand.IntN(2) == 0 {
		size++
	}
	return size * float64(1-2*k.State.Rand.IntN(2))
}

func (k *pairs) Step() {
	s, n := k.State, len(k.Integers)
	for range k.updates {
		a := s.Rand.IntN(n)
		i, j := k.Integers[a], k.Integers[(a+1+s.Rand.IntN(n-1))%n]
		// Half of the proposals keep the sum, which is the commonest tie.
		first := k.offset()
		second := -first
		if s.Rand.IntN(2) == 0 {
			second = k.offset()
		}
		point := s.With(i, s.Z[i]+first)
		point[j] += second
		logp := s.At(point)
		s.Ledger.record(k.account, sampler.Counts{Shrink: 1})
		if IsFinite(logp) && logp-s.LogP >= -s.Rand.ExpFloat64() {
			s.MoveTo(point, logp)
		}
	}
}

func (k *pairs) Usage() Usage               { return Usage{"pair", float64(k.updates)} }
func (k *pairs) Directions() []Direction    { return nil }
func (k *pairs) Evals() float64             { return float64(k.updates) }
func (k *pairs) Work(evals float64) float64 { return evals * (k.Prices.Work() + lineOverhead) }
