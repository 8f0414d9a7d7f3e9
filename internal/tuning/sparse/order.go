package sparse

import (
	"container/heap"
	"math"
	"slices"
)

// eliminate orders the nodes of a graph by minimum degree. It gives the nodes in
// the order of their elimination, and for each the later nodes that it is then
// joined to, fill included. It reports false if those would pass the limit.
func eliminate(neighbours [][]int32, limit int) (order []int32, later [][]int32, ok bool) {
	n := len(neighbours)
	// A node joined to a great many goes last. Keeping its list up to date would take quadratic time.
	hub := int(10*math.Sqrt(float64(n))) + 16
	isHub := func(i int32) bool { return len(neighbours[i]) > hub }
	later = make([][]int32, n)
	queue := &byDegree{}
	for i := range int32(n) {
		if !isHub(i) {
			later[i] = slices.Clone(neighbours[i])
			queue.nodes = append(queue.nodes, node{i, len(later[i])})
		}
	}
	heap.Init(queue)
	done := make([]bool, n)
	var merged []int32
	for queue.Len() > 0 {
		next := queue.take()
		if done[next.index] || next.degree != len(later[next.index]) {
			continue
		}
		// Once all that are left are joined, their order makes no difference.
		if next.degree == n-len(order)-1 {
			break
		}
		done[next.index], order = true, append(order, next.index)
		if limit -= next.degree; limit < 0 {
			return nil, nil, false
		}
		for _, j := range later[next.index] {
			if !isHub(j) {
				merged = union(merged[:0], later[j], later[next.index], j, next.index)
				later[j] = append(later[j][:0], merged...)
				queue.nodes = append(queue.nodes, node{j, len(merged)})
				heap.Fix(queue, queue.Len()-1)
			}
		}
	}

	// The rest form a dense block, with the best connected last.
	var rest []int32
	for i := range int32(n) {
		if !done[i] {
			rest = append(rest, i)
		}
	}
	if len(rest)*(len(rest)-1)/2 > limit {
		return nil, nil, false
	}
	slices.SortStableFunc(rest, func(a, b int32) int { return len(neighbours[a]) - len(neighbours[b]) })
	for at, i := range rest {
		later[i] = rest[at+1:]
	}
	return append(order, rest...), later, true
}

// union appends the members of two sorted lists, less two of them.
func union(dst, a, b []int32, drop, dropToo int32) []int32 {
	for len(a) > 0 || len(b) > 0 {
		var next int32
		switch {
		case len(b) == 0 || (len(a) > 0 && a[0] < b[0]):
			next, a = a[0], a[1:]
		case len(a) == 0 || b[0] < a[0]:
			next, b = b[0], b[1:]
		default:
			next, a, b = a[0], a[1:], b[1:]
		}
		if next != drop && next != dropToo {
			dst = append(dst, next)
		}
	}
	return dst
}

type node struct {
	index  int32
	degree int
}

// byDegree is a heap. A node whose degree changes is pushed again, and its old entry is skipped.
type byDegree struct{ nodes []node }

func (q *byDegree) Len() int      { return len(q.nodes) }
func (q *byDegree) Swap(a, b int) { q.nodes[a], q.nodes[b] = q.nodes[b], q.nodes[a] }
func (q *byDegree) Push(x any)    { q.nodes = append(q.nodes, x.(node)) }

func (q *byDegree) Pop() any {
	q.nodes = q.nodes[:len(q.nodes)-1]
	return nil
}

func (q *byDegree) Less(a, b int) bool {
	x, y := q.nodes[a], q.nodes[b]
	return x.degree < y.degree || (x.degree == y.degree && x.index < y.index)
}

func (q *byDegree) take() node {
	top := q.nodes[0]
	heap.Pop(q)
	return top
}
