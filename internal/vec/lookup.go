package vec

import (
	"slices"
	"unsafe"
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

// element is the address of element i of the floats at base.
func element(base unsafe.Pointer, i int32) *float64 {
	return (*float64)(unsafe.Add(base, 8*uintptr(i)))
}

// Gather sets dst[i] = x[index[start+i]]. dst must not overlap x.
func (l Lookup) Gather(dst, x []float64, start int) {
	index, base := l.index[start:][:len(dst)], unsafe.Pointer(unsafe.SliceData(x[:l.size]))
	// Moved as integers, of which a CPU can store more at a time.
	out := unsafe.Slice((*uint64)(unsafe.Pointer(unsafe.SliceData(dst))), len(dst))
	at := func(i int32) uint64 { return *(*uint64)(unsafe.Pointer(element(base, i))) }
	i := 0
	for ; i+8 <= len(index); i += 8 {
		o, j := (*[8]uint64)(out[i:i+8]), (*[8]int32)(index[i:i+8])
		o[0], o[1], o[2], o[3] = at(j[0]), at(j[1]), at(j[2]), at(j[3])
		o[4], o[5], o[6], o[7] = at(j[4]), at(j[5]), at(j[6]), at(j[7])
	}
	for ; i < len(index); i++ {
		out[i] = at(index[i])
	}
}

// sum is Σ x[index[i]] for i from start to end.
func (l Lookup) sum(x []float64, start, end int) float64 {
	index, base := l.index[start:end], unsafe.Pointer(unsafe.SliceData(x[:l.size]))
	var a, b, c, d float64
	i := 0
	for ; i+4 <= len(index); i += 4 {
		j := (*[4]int32)(index[i : i+4])
		a, b, c, d = a+*element(base, j[0]), b+*element(base, j[1]), c+*element(base, j[2]), d+*element(base, j[3])
	}
	for _, j := range index[i:] {
		a += *element(base, j)
	}
	return (a + b) + (c + d)
}

// addTo adds x[i] to dst[index[i]].
func (l Lookup) addTo(dst, x []float64) {
	index, base := l.index, unsafe.Pointer(unsafe.SliceData(dst[:l.size]))
	x = x[:len(index)]
	i := 0
	for ; i+4 <= len(index); i += 4 {
		v, j := (*[4]float64)(x[i:i+4]), (*[4]int32)(index[i:i+4])
		*element(base, j[0]) += v[0]
		*element(base, j[1]) += v[1]
		*element(base, j[2]) += v[2]
		*element(base, j[3]) += v[3]
	}
	for ; i < len(index); i++ {
		*element(base, index[i]) += x[i]
	}
}

// GroupSums adds up the rows of a vector by group: the transpose of a Gather.
type GroupSums struct {
	groups Lookup
	ends   []int32 // of each group among the sorted rows; nil if the groups are small
	sorted Lookup  // the rows in the order of their groups; empty if they are in that order already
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
	g.sorted = Lookup{rows, len(index)}
	return g
}

// Sum sets dst[j] to the sum of the x[i] in group j.
func (g *GroupSums) Sum(dst, x []float64) {
	if g.ends == nil {
		clear(dst)
		g.groups.addTo(dst, x)
		return
	}
	start := 0
	for group, end := range g.ends {
		if g.sorted.index == nil {
			dst[group] = Sum(x[start:end])
		} else {
			dst[group] = g.sorted.sum(x, start, int(end))
		}
		start = int(end)
	}
}
