package vec

import (
	"cmp"
	"slices"
)

// A Lookup is an index that was checked once, so that its loops need not check each element.
type Lookup struct {
	index []int32
	size  int
}

// NewLookup keeps index, which must not change. It panics unless every element is from 0 to size-1.
func NewLookup(index []int32, size int) Lookup {
	if len(index) > 0 && (slices.Min(index) < 0 || int(slices.Max(index)) >= size) {
		panic("vec: an index is out of range")
	}
	return Lookup{index, size}
}

// Gather sets dst[i] = x[index[start+i]]. dst must not overlap x.
func (l Lookup) Gather(dst, x []float64, start int) {
	gather(dst, x[:l.size], l.index[start:][:len(dst)])
}

func gatherGo(dst, x []float64, index []int32) { Gather(dst, x, index) }

func gatheredSumGo(x []float64, index []int32) (total float64) {
	for _, i := range index {
		total += x[i]
	}
	return total
}

func addGatheredGo(dst, x []float64, index []int32) {
	for row, i := range index {
		dst[row] += x[i]
	}
}

// GroupSums adds up the rows of a vector by group: the transpose of a Gather.
//
// In a plain pass over the rows, each addition to a group must wait for the last. So a large group is
// summed by itself, and the small ones side by side: all their first rows, then all their second, and so on.
type GroupSums struct {
	size    int       // of the x that it reads
	inOrder bool      // whether each group is a stretch of x
	large   [][]int32 // the rows of each large group
	layers  [][]int32 // layer k holds row k of each small group that has one
	totals  []float64 // of the groups, from the largest down
	ranks   []int32   // by group: its place in totals
}

// largeGroup is the size from which a group pays for a call of its own.
const largeGroup = 32

// NewGroupSums takes the group of each row, from 0 to groups-1. Row i is x[i] or,
// unless from is nil, x[from[i]]. The result belongs to one goroutine.
func NewGroupSums(index, from []int32, groups int) *GroupSums {
	members, order := make([][]int32, groups), make([]int32, groups)
	size := 0
	for row, group := range index {
		if from != nil {
			row = int(uint32(from[row])) // a negative one becomes too large for any x
		}
		members[group], size = append(members[group], int32(row)), max(size, row+1)
	}
	for group := range order {
		order[group] = int32(group)
	}
	slices.SortStableFunc(order, func(a, b int32) int { return cmp.Compare(len(members[b]), len(members[a])) })
	g := &GroupSums{size: size, inOrder: from == nil && slices.IsSorted(index), totals: make([]float64, groups), ranks: make([]int32, groups)}
	for rank, group := range order {
		g.ranks[group] = int32(rank)
		// Layers need a call each too, which only more groups than layers repay.
		if rows := members[group]; g.layers == nil && len(rows) >= min(largeGroup, groups-rank) {
			g.large = append(g.large, rows)
			continue
		}
		if g.layers == nil {
			g.layers = make([][]int32, len(members[group]))
		}
		for k, row := range members[group] {
			g.layers[k] = append(g.layers[k], row)
		}
	}
	return g
}

// Sum sets dst[j] to the sum of the x[i] in group j.
func (g *GroupSums) Sum(dst, x []float64) {
	x = x[:g.size]
	for rank, rows := range g.large {
		if g.inOrder {
			g.totals[rank] = Sum(x[rows[0]:][:len(rows)])
		} else {
			g.totals[rank] = gatheredSum(x, rows)
		}
	}
	for k, layer := range g.layers {
		if small := g.totals[len(g.large):][:len(layer)]; k == 0 {
			gather(small, x, layer)
		} else {
			addGathered(small, x, layer)
		}
	}
	gather(dst[:len(g.ranks)], g.totals, g.ranks)
}
