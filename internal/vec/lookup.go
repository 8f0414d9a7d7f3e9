package vec

import "slices"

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

func scatterAddGo(dst, x []float64, index []int32) {
	for row, i := range index {
		dst[i] += x[row]
	}
}

// GroupSums adds up the rows of a vector by group: the transpose of a Gather.
type GroupSums struct {
	groups Lookup
	ends   []int32 // of each group among the sorted rows; nil if the groups are small
	sorted []int32 // the rows in the order of their groups; nil if they are in that order already
}

// largeGroup is the mean size from which groups are summed one by one. In a
// single pass over the rows, each addition to a group must wait for the last.
const largeGroup = 12

// NewGroupSums keeps index, which gives each row one of that many groups.
func NewGroupSums(index []int32, groups int) GroupSums {
	g := GroupSums{groups: NewLookup(index, groups)}
	if len(index) < largeGroup*groups {
		return g
	}
	next := make([]int32, groups+1)
	for _, group := range index {
		next[group+1]++
	}
	for group := range groups {
		next[group+1] += next[group]
	}
	if g.ends = slices.Clone(next[1:]); slices.IsSorted(index) {
		return g
	}
	rows := make([]int32, len(index))
	for row, group := range index {
		rows[next[group]] = int32(row)
		next[group]++
	}
	g.sorted = rows
	return g
}

// Sum sets dst[j] to the sum of the x[i] in group j.
func (g *GroupSums) Sum(dst, x []float64) {
	if dst, x = dst[:g.groups.size], x[:len(g.groups.index)]; g.ends == nil {
		clear(dst)
		scatterAdd(dst, x, g.groups.index)
		return
	}
	start := 0
	for group, end := range g.ends {
		if g.sorted == nil {
			dst[group] = Sum(x[start:end])
		} else {
			dst[group] = gatheredSum(x, g.sorted[start:end])
		}
		start = int(end)
	}
}
