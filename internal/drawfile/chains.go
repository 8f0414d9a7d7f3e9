package drawfile

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"slicer/internal/dataset"
	"slicer/internal/prose"
)

// chain is one run of draws, in order.
type chain struct {
	file        string
	label       string // its .chain, or "" if the file has none
	columns     [][]float64
	first, last float64 // of .iteration; 0 without it
}

func (c chain) length() int { return len(c.columns[0]) }

func (c chain) String() string {
	if c.label == "" {
		return c.file
	}
	return "chain " + c.label + " of " + c.file
}

// chains groups the rows by their chain, however they are interleaved.
func (f *file) chains() ([]chain, error) {
	iterations, err := f.iterations()
	if err != nil {
		return nil, err
	}
	var chains []chain
	for _, span := range f.spans {
		labels, rows, err := f.groupRows(span[0], span[1])
		if err != nil {
			return nil, err
		}
		for _, label := range labels {
			for _, run := range orderRows(rows[label], iterations) {
				c := chain{file: f.name, label: label, columns: pick(f.columns, run)}
				if iterations != nil {
					c.first, c.last = iterations[run[0]], iterations[run[len(run)-1]]
				}
				chains = append(chains, c)
			}
		}
	}
	return chains, nil
}

// iterations is nil if the file does not number its draws.
func (f *file) iterations() ([]float64, error) {
	if f.iteration == nil {
		return nil, nil
	}
	iterations, err := f.iteration.Numbers()
	if err != nil {
		return nil, err
	}
	if row := slices.IndexFunc(iterations, math.IsNaN); row >= 0 {
		return nil, missing(f.iteration, row)
	}
	if f.tableRows != nil {
		iterations = pick([][]float64{iterations}, f.tableRows)[0]
	}
	return iterations, nil
}

func missing(c *dataset.Column, row int) error {
	return fmt.Errorf("%s: %s is missing; if a job was cut off while writing that row, delete the row", c.Locate(row), prose.Printable(c.Name))
}

func (f *file) groupRows(start, end int) (labels []string, rows map[string][]int, err error) {
	var numbers []float64
	if f.chain != nil {
		numbers, _ = f.chain.Numbers() // only a short cut: labels may be text
	}
	rows = map[string][]int{}
	label, current := "", []int(nil)
	for row := start; row < end; row++ {
		if at := f.tableRow(row); f.chain != nil && (row == start || numbers == nil || numbers[at] != numbers[f.tableRow(row-1)]) {
			rows[label] = current
			if label = f.chain.Text(at); label == "" {
				return nil, nil, missing(f.chain, at)
			}
			current = rows[label]
		}
		if current == nil {
			labels = append(labels, label)
		}
		current = append(current, row)
	}
	rows[label] = current
	return labels, rows, nil
}

// orderRows sorts one label's rows by iteration. If iterations repeat, files
// were joined end to end, and each restart begins another chain.
func orderRows(rows []int, iterations []float64) [][]int {
	if iterations == nil {
		return [][]int{rows}
	}
	var runs [][]int
	start := 0
	for i := range rows {
		if i+1 == len(rows) || iterations[rows[i+1]] <= iterations[rows[i]] {
			runs, start = append(runs, rows[start:i+1]), i+1
		}
	}
	if len(runs) == 1 {
		return runs
	}
	sorted := slices.SortedFunc(slices.Values(rows), func(a, b int) int { return cmp.Compare(iterations[a], iterations[b]) })
	if len(slices.CompactFunc(sorted, func(a, b int) bool { return iterations[a] == iterations[b] })) == len(rows) {
		return [][]int{sorted}
	}
	return runs
}

// pick selects rows, and copies nothing if they are adjacent.
func pick(columns [][]float64, rows []int) [][]float64 {
	picked := make([][]float64, len(columns))
	adjacent := slices.IsSorted(rows) && rows[len(rows)-1]-rows[0] == len(rows)-1
	for i, column := range columns {
		if adjacent {
			picked[i] = slices.Clip(column[rows[0] : rows[0]+len(rows)])
			continue
		}
		picked[i] = make([]float64, len(rows))
		for k, row := range rows {
			picked[i][k] = column[row]
		}
	}
	return picked
}

// joinContinuations mends a chain that was split over several files.
func joinContinuations(chains []chain) []chain {
	var joined []chain
	latest := map[string]int{}
	for _, c := range chains {
		i, seen := latest[c.label]
		if !seen || c.label == "" || c.first <= joined[i].last {
			latest[c.label], joined = len(joined), append(joined, c)
			continue
		}
		for k, column := range c.columns {
			joined[i].columns[k] = append(joined[i].columns[k], column...)
		}
		joined[i].last = c.last
	}
	return joined
}

// dropCopies keeps the longer of two chains with the same draws, which would
// otherwise double the ESS and make R-hat look better than it is.
func (d *Draws) dropCopies(chains []chain) []chain {
	var kept []chain
	byStart := map[uint64][]int{}
	for _, c := range chains {
		start := uint64(0)
		for _, column := range c.columns {
			start = start*31 + math.Float64bits(column[0])
		}
		at := slices.IndexFunc(byStart[start], func(i int) bool { return sameDraws(kept[i], c) })
		if at < 0 {
			byStart[start], kept = append(byStart[start], len(kept)), append(kept, c)
			continue
		}
		original := &kept[byStart[start][at]]
		d.Copies = append(d.Copies, Copy{c.String(), original.String()})
		if c.length() > original.length() {
			*original = c
		}
	}
	return kept
}

// sameDraws reports whether one chain begins with the other, and not by chance:
// different chains of a discrete variable can agree for a while.
func sameDraws(a, b chain) bool {
	const beyondChance = 30 // moves in common
	moves := 0
	for i, column := range a.columns {
		for k, x := range column[:min(a.length(), b.length())] {
			switch {
			case cmp.Compare(x, b.columns[i][k]) != 0:
				return false
			case k == 0 || x == column[k-1]:
			case x == math.Trunc(x):
				moves++
			default:
				moves += beyondChance / 3
			}
		}
	}
	return moves >= beyondChance || a.label == b.label && (a.label != "" || a.file == b.file)
}
