package diag

import (
	"math"
	"slices"
	"sync"
)

// minLength gives each half of a chain the two draws that a variance needs.
const minLength = 4

// split is a transform of the draws with every chain cut in two halves, laid
// end to end. The middle draw of an odd chain is left out.
type split struct {
	values []float64
	length int // of one half
}

func (s split) halves() int { return len(s.values) / s.length }

func (s split) half(i int) []float64 { return s.values[i*s.length : (i+1)*s.length] }

// copySplit copies equal chains into the workspace's series.
func (w *workspace) copySplit(chains [][]float64) split {
	length := len(chains[0]) / 2
	s := split{resize(&w.series, 2*length*len(chains)), length}
	for i, chain := range chains {
		copy(s.half(2*i), chain)
		copy(s.half(2*i+1), chain[len(chain)-length:])
	}
	return s
}

// rescaled is the draws themselves, moved to where their squares are safe.
func (w *workspace) rescaled(chains [][]float64) spread {
	s := w.copySplit(chains)
	scale := unitScale(w.sorted[0], w.sorted[len(w.sorted)-1])
	centre := w.sorted[len(w.sorted)/2] * scale
	for i, x := range s.values {
		s.values[i] = x*scale - centre
	}
	return s.centre()
}

// indicator is 1 for the draws at or under the quantile p, else 0.
func (w *workspace) indicator(chains [][]float64, p float64) spread {
	s := w.copySplit(chains)
	cut := Quantile(w.sorted, p)
	for i, x := range s.values {
		s.values[i] = float64(count(x <= cut))
	}
	return s.centre()
}

// count compiles without a branch.
func count(condition bool) int {
	if condition {
		return 1
	}
	return 0
}

// rank lists the split chains' draws in ascending order.
func (w *workspace) rank(length int) {
	ranked, places := resize(&w.ranked, len(w.sorted))[:0], resize(&w.places, len(w.sorted))[:0]
	for i, entry := range w.order {
		place := uint32(entry)
		if n := uint32(length); n%2 == 1 {
			chain, draw := place/n, place%n
			if draw == n/2 {
				continue
			}
			place -= chain + uint32(count(draw > n/2))
		}
		ranked, places = append(ranked, w.sorted[i]), append(places, place)
	}
	w.ranked, w.places = ranked, places
}

// fold reorders the ranked draws by their distance from the median. The two
// sides are in order already, so a merge saves a second sort. It uses up w.order.
func (w *workspace) fold() {
	centre := median(w.sorted)
	values, n := w.ranked, len(w.ranked)
	distances := resize(&w.series, n)
	up, _ := slices.BinarySearch(values, centre)
	down := up - 1
	for i := range distances {
		from := up
		switch {
		case up == n:
			from = down
		case down >= 0:
			from -= (up - down) * count(centre-values[down] < values[up]-centre)
		}
		distances[i], w.order[i] = math.Abs(values[from]-centre), uint64(w.places[from])
		up, down = up+count(from == up), down-count(from == down)
	}
	for i := range w.places {
		w.places[i] = uint32(w.order[i])
	}
	w.ranked, w.series = distances, values
}

// normalScores replaces each ranked draw by the normal quantile of its rank. Ties share their mean rank.
func (w *workspace) normalScores(length int) spread {
	n := len(w.ranked)
	s := split{resize(&w.series, n), length / 2}
	table := w.scores.get(n)
	for start := 0; start < n; {
		end := start + 1
		for end < n && w.ranked[end] == w.ranked[start] {
			end++
		}
		score := table[start]
		if end-start > 1 {
			score = normalScore(float64(start+1+end)/2, n)
		}
		for _, place := range w.places[start:end] {
			s.values[place] = score
		}
		start = end
	}
	return s.centre()
}

// normalScore is Blom's approximation to the expected normal order statistic.
func normalScore(rank float64, n int) float64 {
	return math.Sqrt2 * math.Erfinv((2*rank-float64(n)-1)/(float64(n)+0.25))
}

// scoreTables shares the scores of untied ranks, which depend only on the number of draws.
type scoreTables struct {
	lock  sync.Mutex
	table []float64
}

func (t *scoreTables) get(n int) []float64 {
	t.lock.Lock()
	defer t.lock.Unlock()
	if len(t.table) != n {
		t.table = make([]float64, n)
		for i := range n / 2 {
			score := normalScore(float64(i+1), n)
			t.table[i], t.table[n-1-i] = score, -score
		}
	}
	return t.table
}
