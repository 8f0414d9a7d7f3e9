// Package sparse factors a sparse precision matrix, and finds its entries from few gradients.
// gonum has no sparse matrices, and the factor here is laid out for one job: drawing from it fast.
//
// A normal with precision Q is written as a chain of regressions, each variable on earlier ones:
//
//	x[i] = Σ c[i,j]·x[j] + s[i]·u[i],  j < i, with u standard normal.
//
// That is Q = (I-C)ᵀ S⁻² (I-C). The variables are ordered so that C has few entries.
package sparse

import "slices"

// A Pattern says which entries of C may be nonzero. Indices are positions in Order.
type Pattern struct {
	// Order gives the node of the graph at each position.
	Order []int32

	// The entries by rows, with ascending columns. A Matrix holds its values in this order.
	starts, columns []int32
	// below lists, for each column, the rows that have an entry in it.
	below [][]entry

	// Coefficients hold the first dense columns in full, so that they run as vectors,
	// and then the other entries by rows.
	dense         int
	slots         []int32 // of each entry among the coefficients
	sparseRows    []sparseRow
	sparseColumns []int32

	colours []colour
}

// An entry is one place below the diagonal: its row, and its index in a Matrix.
type entry struct{ row, index int32 }

type sparseRow struct{ row, count int32 }

// A column with this share of its entries is quicker as a vector.
const denseShare = 0.2

// NewPattern takes the sorted neighbours of each node. It gives nil if the factor would have over limit entries.
func NewPattern(neighbours [][]int32, limit int) *Pattern {
	order, later, ok := eliminate(neighbours, limit)
	if !ok {
		return nil
	}
	// What is eliminated last is drawn first.
	slices.Reverse(order)
	n := len(order)
	position := make([]int32, n)
	for at, i := range order {
		position[i] = int32(at)
	}
	renumber := func(nodes []int32) []int32 {
		positions := make([]int32, len(nodes))
		for k, i := range nodes {
			positions[k] = position[i]
		}
		slices.Sort(positions)
		return positions
	}
	p := &Pattern{Order: order, starts: []int32{0}, below: make([][]entry, n)}
	graph := make([][]int32, n)
	for at, i := range order {
		for _, j := range renumber(later[i]) {
			p.below[j] = append(p.below[j], entry{int32(at), int32(len(p.columns))})
			p.columns = append(p.columns, j)
		}
		p.starts, graph[at] = append(p.starts, int32(len(p.columns))), renumber(neighbours[i])
	}
	p.layOut()
	p.colour(graph)
	return p
}

func (p *Pattern) row(i int) []int32 { return p.columns[p.starts[i]:p.starts[i+1]] }

// denseStart is where column j begins among the coefficients.
func (p *Pattern) denseStart(j int) int { return j * (2*len(p.Order) - j - 1) / 2 }

func (p *Pattern) layOut() {
	n := len(p.Order)
	for p.dense < n-1 && float64(len(p.below[p.dense])) > denseShare*float64(n-1-p.dense) {
		p.dense++
	}
	for i := range n {
		count := int32(0)
		for _, j := range p.row(i) {
			if int(j) < p.dense {
				p.slots = append(p.slots, int32(p.denseStart(int(j))+i-int(j)-1))
				continue
			}
			p.slots = append(p.slots, int32(p.Coefficients()))
			p.sparseColumns, count = append(p.sparseColumns, j), count+1
		}
		if count > 0 {
			p.sparseRows = append(p.sparseRows, sparseRow{int32(i), count})
		}
	}
}

// Coefficients is the length of the slice that holds C.
func (p *Pattern) Coefficients() int { return p.denseStart(p.dense) + len(p.sparseColumns) }

// SolveWork is the rough cost of one Propagate, in nanoseconds.
func (p *Pattern) SolveWork() float64 {
	return 5*float64(p.dense) + 0.08*float64(p.denseStart(p.dense)) + 1.2*float64(len(p.sparseRows)) + 0.6*float64(len(p.sparseColumns))
}

// FactorWork is the rough cost of one Factor, in nanoseconds.
func (p *Pattern) FactorWork() (work float64) {
	for i := range p.Order {
		count, each := float64(len(p.row(i))), 0.4
		if len(p.row(i)) == i {
			each = 0.08
		}
		work += 20 + count*(10+each*count)
	}
	return work
}
