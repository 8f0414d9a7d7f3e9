package structure

import "slices"

// set numbers a set of coordinates. 0 is the empty set, and 1+i holds item i alone.
type set int32

// mostItems bounds a set's list. A longer one becomes a group, which other sets hold
// as one item, so that a running sum over n coordinates does not cost n² to describe.
const mostItems = 32

// sets stores each set once, as a sorted list of items. An item is a
// coordinate or, from dimension on, a group.
type sets struct {
	dimension int
	items     [][]int32 // by set
	groups    [][]int32 // the items of each
	byHash    map[uint64]set
	unions    map[[2]set]set
	buffer    []int32
}

func newSets(dimension int) *sets {
	s := &sets{dimension: dimension, items: make([][]int32, dimension+1), byHash: map[uint64]set{}, unions: map[[2]set]set{}}
	coordinates := make([]int32, dimension)
	for i := range coordinates {
		coordinates[i] = int32(i)
		s.items[i+1] = coordinates[i : i+1]
	}
	return s
}

func single(coordinate int) set { return set(coordinate + 1) }

// group returns a set whose one item is a new group of the given items.
func (s *sets) group(items []int32) set {
	s.groups = append(s.groups, items)
	s.items = append(s.items, []int32{int32(s.dimension + len(s.groups) - 1)})
	return set(len(s.items) - 1)
}

// contents returns the items of a set, or of the group that it stands for.
func (s *sets) contents(a set) []int32 {
	items := s.items[a]
	if len(items) == 1 && int(items[0]) >= s.dimension {
		return s.groups[int(items[0])-s.dimension]
	}
	return items
}

// of returns the set of some items, which it may reorder.
func (s *sets) of(items []int32) set {
	slices.Sort(items)
	items = slices.Compact(items)
	switch {
	case len(items) == 0:
		return 0
	case len(items) == 1 && int(items[0]) < s.dimension:
		return single(int(items[0]))
	}
	hash := uint64(len(items))
	for _, item := range items {
		hash = (hash ^ hash>>29 ^ uint64(item)) * 0x9E3779B97F4A7C15
	}
	if known := s.byHash[hash]; slices.Equal(s.items[known], items) || slices.Equal(s.contents(known), items) {
		return known
	}
	if items = slices.Clone(items); len(items) > mostItems {
		s.group(items)
	} else {
		s.items = append(s.items, items)
	}
	s.byHash[hash] = set(len(s.items) - 1)
	return s.byHash[hash]
}

func (s *sets) union(a, b set) set {
	if a, b = min(a, b), max(a, b); a == 0 || a == b {
		return b
	}
	both, known := s.unions[[2]set{a, b}]
	if !known {
		both = s.unionOf([]set{a, b})
		s.unions[[2]set{a, b}] = both
	}
	return both
}

func (s *sets) unionOf(parts []set) set {
	s.buffer = s.buffer[:0]
	for i, part := range parts {
		if i == 0 || part != parts[i-1] {
			s.buffer = append(s.buffer, s.items[part]...)
		}
	}
	return s.of(s.buffer)
}

// relation links every coordinate of one set to every coordinate of another, for many pairs of sets.
type relation map[[2]set]struct{}

func (r relation) add(from, to set) {
	if from != 0 && to != 0 {
		r[[2]set{from, to}] = struct{}{}
	}
}

// search lists the coordinates to which a relation links an item.
type search struct {
	*sets
	opaque   []bool    // by item: groups that are neither entered nor left
	holders  [][]int32 // by item: the groups that hold it, as items
	targets  [][]set   // by item
	round    int32
	up, down []int32 // by item: the round in which it was last met
	opened   []int32 // likewise by set
	found    []int32
}

// newSearch follows a link from a group only if fromGroups is set.
func newSearch(s *sets, r relation, opaque []int32, fromGroups bool) *search {
	n := s.dimension + len(s.groups)
	q := &search{
		sets: s, opaque: make([]bool, n), holders: make([][]int32, n), targets: make([][]set, n),
		up: make([]int32, n), down: make([]int32, n), opened: make([]int32, len(s.items)),
	}
	for _, item := range opaque {
		q.opaque[item] = true
	}
	for g, items := range s.groups {
		if group := int32(s.dimension + g); fromGroups && !q.opaque[group] {
			for _, item := range items {
				q.holders[item] = append(q.holders[item], group)
			}
		}
	}
	for pair := range r {
		for _, item := range s.items[pair[0]] {
			q.targets[item] = append(q.targets[item], pair[1])
		}
	}
	return q
}

// linked returns the other coordinates to which an item is linked, sorted.
func (q *search) linked(item int32) []int32 {
	q.begin()
	if int(item) < q.dimension {
		q.down[item] = q.round
	}
	q.leave(item)
	return q.result()
}

// members returns the coordinates of a group, sorted.
func (q *search) members(group int32) []int32 {
	q.begin()
	q.enter(q.groups[int(group)-q.dimension])
	return q.result()
}

func (q *search) begin() { q.round, q.found = q.round+1, q.found[:0] }

func (q *search) result() []int32 {
	slices.Sort(q.found)
	return slices.Clone(q.found)
}

func (q *search) leave(item int32) {
	q.up[item] = q.round
	for _, target := range q.targets[item] {
		if q.opened[target] != q.round {
			q.opened[target] = q.round
			q.enter(q.items[target])
		}
	}
	for _, group := range q.holders[item] {
		if q.up[group] != q.round {
			q.leave(group)
		}
	}
}

func (q *search) enter(items []int32) {
	for _, item := range items {
		if q.down[item] == q.round || q.opaque[item] {
			continue
		}
		if q.down[item] = q.round; int(item) < q.dimension {
			q.found = append(q.found, item)
		} else {
			q.enter(q.groups[int(item)-q.dimension])
		}
	}
}
