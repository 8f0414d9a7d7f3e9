package sparse

import "slices"

// A colour is a set of variables that can all be moved at once, with each entry
// of their columns still readable from the change in the gradient (Powell and Toint, 1979).
type colour struct {
	members []int32
	// The entries below the diagonal that the graph has, and the column of each.
	entries []entry
	columns []int32
}

// colour goes greedily through the variables. Entry (i, j) with j ≤ i is read from
// row i, so no other neighbour of i may share the colour of j.
func (p *Pattern) colour(graph [][]int32) {
	colours, takenFor := make([]int32, len(graph)), make([]int32, len(graph)+1)
	for k := range int32(len(graph)) {
		take := func(i int32) {
			if i < k {
				takenFor[colours[i]] = k + 1
			}
			for _, j := range graph[i] {
				if j >= min(i, k) {
					break
				}
				takenFor[colours[j]] = k + 1
			}
		}
		take(k)
		// A variable joined to all before it needs a new colour in any case.
		if earlier, _ := slices.BinarySearch(graph[k], k); earlier < int(k) {
			for _, i := range graph[k] {
				take(i)
			}
		}
		for takenFor[colours[k]] == k+1 {
			colours[k]++
		}
		if int(colours[k]) == len(p.colours) {
			p.colours = append(p.colours, colour{})
		}
		c := &p.colours[colours[k]]
		c.members = append(c.members, k)
		for _, e := range p.below[k] {
			if _, joined := slices.BinarySearch(graph[k], e.row); joined {
				c.entries, c.columns = append(c.entries, e), append(c.columns, k)
			}
		}
	}
}

// Colours is the number of gradients that AddDifferences takes.
func (p *Pattern) Colours() int { return len(p.colours) }

// AddDifferences adds weight times a Jacobian to q. For each colour it calls change
// with a step in those variables alone, and expects the change in the gradient.
// It stops, and reports false, if change gives nil.
func (p *Pattern) AddDifferences(q Matrix, weight float64, steps, scratch []float64, change func(step []float64) []float64) bool {
	n, step := len(p.Order), scratch
	clear(step)
	for _, c := range p.colours {
		for _, j := range c.members {
			step[j] = steps[j]
		}
		difference := change(step)
		if difference == nil {
			return false
		}
		for _, j := range c.members {
			step[j] = 0
			q[j] += weight * difference[j] / steps[j]
		}
		for k, e := range c.entries {
			q[n+int(e.index)] += weight * difference[e.row] / steps[c.columns[k]]
		}
	}
	return true
}
