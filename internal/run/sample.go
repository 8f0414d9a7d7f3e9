package run

import "slicer/internal/diag"

// keeper holds every stride-th draw of one chain in bounded memory. When it is
// full it drops every other draw and doubles the stride, so that a run cut short
// still leaves a sample that spans all that was drawn.
type keeper struct {
	columns  []int
	values   []float64 // column after column, capacity apart
	capacity int
	count    int
	stride   int
	skip     int // draws to pass over before the next kept one
	// pending holds the last few kept rows of a wide run, which count includes. Each column
	// lies on a page of its own, so it is far cheaper to write many values to it at once.
	pending []float64
}

// pendingRows fills two cache lines of a column. Narrower runs than that write at once.
const pendingRows = 16

// newKeeper keeps at most limit of the draws to come.
func newKeeper(columns []int, draws, limit int) *keeper {
	capacity := draws
	for capacity > max(limit, 2) {
		capacity = (capacity + 1) / 2
	}
	if capacity < draws {
		capacity += capacity % 2 // an even count halves onto the new stride
	}
	return &keeper{columns: columns, values: make([]float64, len(columns)*capacity), capacity: capacity, stride: 1}
}

func (k *keeper) add(row []float64) {
	if k.skip > 0 {
		k.skip--
		return
	}
	if k.count == k.capacity {
		k.halve()
	}
	k.count++
	k.skip = k.stride - 1
	if len(k.columns) < pendingRows {
		for i, column := range k.columns {
			k.values[i*k.capacity+k.count-1] = row[column]
		}
		return
	}
	if last := len(k.columns) - 1; k.columns[last] == last {
		k.pending = append(k.pending, row[:last+1]...)
	} else {
		for _, column := range k.columns {
			k.pending = append(k.pending, row[column])
		}
	}
	if len(k.pending) == pendingRows*len(k.columns) {
		k.flush()
	}
}

func (k *keeper) flush() {
	pending, width := k.pending, len(k.columns)
	if len(pending) == 0 {
		return
	}
	rows := len(pending) / width
	for i := range width {
		column := k.values[i*k.capacity+k.count-rows:][:rows]
		for r := range column {
			column[r] = pending[r*width+i]
		}
	}
	k.pending = pending[:0]
}

func (k *keeper) halve() {
	for i := range k.columns {
		kept := k.column(i)
		for j := 0; 2*j < len(kept); j++ {
			kept[j] = kept[2*j]
		}
	}
	k.count = (k.count + 1) / 2
	k.stride *= 2
}

func (k *keeper) column(i int) []float64 {
	k.flush()
	start := i * k.capacity
	return k.values[start : start+k.count : start+k.count]
}

// Sample is the draws that were kept in memory for diagnostics.
type Sample struct {
	Stride  int           // it holds draws 1, 1+Stride, 1+2·Stride, ... of each chain
	Columns []int         // positions in a row of those that were kept
	Chains  []int         // numbers of the chains that drew anything
	Values  [][][]float64 // by kept column, then chain
}

// Variables labels the kept columns, given a name for every column.
func (s Sample) Variables(names []string) []diag.Variable {
	variables := make([]diag.Variable, len(s.Columns))
	for i, column := range s.Columns {
		variables[i] = diag.Variable{Name: names[column], Chains: s.Values[i]}
	}
	return variables
}

// gather brings the chains' kept draws to one stride. After a run that was cut
// short it thins them to a size that is quick to summarise: the user wants out.
func gather(outcomes []Outcome, keep Keep, cutShort bool) Sample {
	sample := Sample{Stride: 1, Columns: keep.Columns, Values: make([][][]float64, len(keep.Columns))}
	limit := keep.Draws + 1 // newKeeper rounds up to even
	if cutShort {
		limit = ForWarnings.drawsPerChain(keep.Chains, len(keep.Columns))
	}
	var keepers []*keeper
	for _, outcome := range outcomes {
		if k := outcome.keeper; k != nil && k.count > 0 {
			for k.count > limit {
				k.halve()
			}
			keepers = append(keepers, k)
			sample.Chains = append(sample.Chains, outcome.Number)
			sample.Stride = max(sample.Stride, k.stride)
		}
	}
	for _, k := range keepers {
		for k.stride < sample.Stride {
			k.halve()
		}
		for i := range k.columns {
			sample.Values[i] = append(sample.Values[i], k.column(i))
		}
	}
	return sample
}
