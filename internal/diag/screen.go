package diag

import (
	"math"
	"slices"
)

// The screen stands in for ranks by counting, batch by batch, the draws under
// four cuts. Counts do not care about scale or heavy tails, and need no sort of
// the draws. It only ever clears a variable; in doubt the full diagnostics decide.
const (
	batches     = 32 // in each chain: the finest of batchesPerHalf
	minScreened = 8 * batches
	cutSample   = 64
)

// tally counts draws under the cuts near the 6%, 30%, 70% and 94% quantiles.
type tally struct {
	under [4]int
	draws int
}

func (t *tally) add(other tally) {
	for i, n := range other.under {
		t.under[i] += n
	}
	t.draws += other.draws
}

// grouped appends to sums the total of each group of adjacent tallies.
func grouped(sums, tallies []tally, group int) []tally {
	for start := 0; start < len(tallies); start += group {
		sum := tallies[start]
		for _, t := range tallies[start+1 : start+group] {
			sum.add(t)
		}
		sums = append(sums, sum)
	}
	return sums
}

// score weighs the four counts into a coarse version of a series that the full diagnostics use.
type score struct {
	weights     [4]int
	healthyTime float64
}

var screenScores = [...]score{
	{[4]int{1, 1, 1, 1}, healthyBulkTime},   // ranks
	{[4]int{1, 1, -1, -1}, healthyTailTime}, // folded ranks
	{[4]int{1, 0, 0, 0}, healthyTailTime},   // lower tail
	{[4]int{0, 0, 0, 1}, healthyTailTime},   // upper tail
}

func (s *score) sum(t *tally) float64 {
	return float64(s.weights[0]*t.under[0] + s.weights[1]*t.under[1] + s.weights[2]*t.under[2] + s.weights[3]*t.under[3])
}

func (s *score) mean(t tally) float64 { return s.sum(&t) / float64(t.draws) }

// variance uses that a draw under one cut is under all the later ones.
func (s *score) variance(t tally) float64 {
	squares := 0.0
	for i, a := range s.weights {
		for k, b := range s.weights {
			squares += float64(a * b * t.under[min(i, k)])
		}
	}
	mean := s.mean(t)
	return squares/float64(t.draws) - mean*mean
}

// batchTime estimates the autocorrelation time from the means of groups of
// batches. With groups of half a chain it is R-hat on another scale.
func (s *score) batchTime(groups []tally, total tally) float64 {
	mean, squares := s.mean(total), 0.0
	for i := range groups {
		draws := float64(groups[i].draws)
		d := s.sum(&groups[i]) - draws*mean
		squares += d * d / draws
	}
	return squares / float64(len(groups)-1) / s.variance(total)
}

// plainlyHealthy reports whether equal chains of finite draws are well inside every limit.
func (j judge) plainlyHealthy(chains [][]float64) bool {
	length := len(chains[0])
	if length < minScreened {
		return false
	}
	cuts := chooseCuts(chains)
	var room, groupRoom [4 * batches]tally
	tallies := room[:0]
	var total tally
	for _, chain := range chains {
		for b := range batches {
			t := countUnder(chain[b*length/batches:(b+1)*length/batches], cuts)
			tallies = append(tallies, t)
			total.add(t)
		}
	}
	for _, parts := range batchesPerHalf {
		groups := grouped(groupRoom[:0], tallies, batches/2/parts)
		for i, s := range screenScores {
			if i > 0 && s.variance(total) == 0 {
				continue // a variable with two values has no fold or tail of its own
			}
			if !(s.batchTime(groups, total) < j.screenLimit(len(chains), length, parts, s.healthyTime)) {
				return false
			}
		}
	}
	return true
}

// screenLimit is a batch time safely under any at which the full diagnostics find fault.
func (j judge) screenLimit(chains, length, parts int, healthyTime float64) float64 {
	const margin = 0.6
	draws, allowance := chains*length, j.allowance(2*chains*parts)
	limit := max(float64(draws)/essFloor(draws, healthyTime), healthyTime*allowance)
	if parts == 1 {
		rhatTime := (RHatLimit*RHatLimit - 1) * float64(length) / 2
		limit = min(limit, max(rhatTime, leastTime*allowance))
	}
	// A batch cannot show a time longer than itself.
	return margin * min(limit, float64(length/2/parts))
}

// chooseCuts takes the cuts from a small sample spread over all chains.
func chooseCuts(chains [][]float64) [4]float64 {
	var sample [cutSample]float64
	length := len(chains[0])
	for i := range sample {
		place := (2*i + 1) * len(chains) * length / (2 * cutSample)
		sample[i] = chains[place/length][place%length]
	}
	slices.Sort(sample[:])
	// The lower cuts count a draw equal to them and the upper do not, so that the end values of a discrete variable are seen.
	up := math.Inf(1)
	cuts := [4]float64{math.Nextafter(sample[3], up), math.Nextafter(sample[19], up), sample[44], sample[60]}
	slices.Sort(cuts[:])
	return cuts
}

func countUnder(batch []float64, cuts [4]float64) tally {
	var a, b, c, d int
	for _, x := range batch {
		a += count(x < cuts[0])
		b += count(x < cuts[1])
		c += count(x < cuts[2])
		d += count(x < cuts[3])
	}
	return tally{[4]int{a, b, c, d}, len(batch)}
}
