package diag

import (
	"math"
	"sort"
	"sync"

	"slicer/internal/vec"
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

// count compiles without a branch.
func count(condition bool) int {
	if condition {
		return 1
	}
	return 0
}

// rescaled is the loaded chains themselves, moved to where their squares are safe.
func (w *workspace) rescaled(chains [][]float64) spread {
	sorted, length := w.pooled.values, len(chains[0])/2
	scale := unitScale(sorted[0], sorted[len(sorted)-1])
	centre := sorted[len(sorted)/2] * scale
	s := split{resize(&w.series, 2*length*len(chains)), length}
	for i, chain := range chains {
		vec.Affine(s.half(2*i), scale, chain, -centre)
		vec.Affine(s.half(2*i+1), scale, chain[len(chain)-length:], -centre)
	}
	return s.centre()
}

// indicator is 1 for the ranked draws at or under the quantile p, else 0.
func (w *workspace) indicator(length int, p float64) spread {
	r, cut := w.halved, Quantile(w.pooled.values, p)
	s := split{resize(&w.series, len(r.values)), length / 2}
	under := sort.Search(len(r.values), func(i int) bool { return !(r.values[i] <= cut) })
	usual, rare := 0.0, r.places[:under]
	if p > 0.5 {
		usual, rare = 1, r.places[under:]
	}
	vec.Fill(s.values, usual)
	for _, place := range rare {
		s.values[place] = 1 - usual
	}
	return s.centre()
}

// rank lists the draws of the loaded chains, each of this length, as a split holds them.
func (w *workspace) rank(length int) {
	if w.halved = w.pooled; length%2 == 0 {
		return
	}
	values, places := w.odd.resize(len(w.pooled.values))
	n, kept := uint32(length), 0
	for i, place := range w.pooled.places {
		if chain, draw := place/n, place%n; draw != n/2 {
			values[kept], places[kept] = w.pooled.values[i], place-chain-uint32(count(draw > n/2))
			kept++
		}
	}
	w.halved = ranking{values[:kept], places[:kept]}
}

// fold ranks the draws by their distance from the median. The two sides are in
// order already, so a merge from the ends inwards saves a second sort.
func (w *workspace) fold() ranking {
	r, centre := w.halved, median(w.pooled.values)
	// Floats that are not negative sort as their bits do, and integers compare sooner.
	distances := resize(&w.spare, len(r.values))
	for i, x := range r.values {
		distances[i] = math.Float64bits(x-centre) &^ (1 << 63)
	}
	values, places := w.folded.resize(len(distances))
	low, high := 0, len(distances)-1
	for i := high; i >= 0; i-- {
		takeLow := count(distances[low] > distances[high])
		from := high ^ (low^high)&-takeLow
		values[i], places[i] = math.Float64frombits(distances[from]), r.places[from]
		low, high = low+takeLow, high-1+takeLow
	}
	return w.folded
}

// normalScores replaces each ranked draw by the normal quantile of its rank. Ties share their mean rank.
func (w *workspace) normalScores(r ranking, length int) spread {
	n := len(r.values)
	scores, table, places := resize(&w.series, n), w.scores.get(n), r.places[:n]
	for i, place := range places {
		scores[place] = table[i]
	}
	for start := nextTie(r.values, 0); start < n; {
		end := start + 2
		for end < n && r.values[end] == r.values[start] {
			end++
		}
		score := table[(start+end)/2]
		if (end-start)%2 == 0 {
			score = normalScore(float64(start+1+end)/2, n)
		}
		for _, place := range places[start:end] {
			scores[place] = score
		}
		start = nextTie(r.values, end)
	}
	return split{scores, length / 2}.centre()
}

// nextTie finds the first value, from i on, that equals the one after it. It gives the length if there is none.
func nextTie(values []float64, i int) int {
	for i++; i < len(values); i++ {
		if values[i] == values[i-1] {
			return i - 1
		}
	}
	return len(values)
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
