// Package structure reads from the graph of a log density which real
// coordinates interact, and which may set the scale of others.
package structure

import (
	"cmp"
	"slices"

	"slicer/internal/formula/graph"
)

const (
	// wide is the number of members past which a sum's dense block is left out of the Hessian's pattern.
	wide = 300
	// mostWideSums is the rank past which such sums are an ordinary dense block.
	mostWideSums = 32
	// mostDependants bounds the lists of all scales together.
	mostDependants = 10_000_000
	// A coefficient of either sign is a scale if it multiplies this many coordinates, as that of
	// a predictor measured with error does. With fewer it is part of an ordinary nonlinear curve.
	fewestLatents = 10
)

// Scale is a coordinate that multiplies or divides an expression of others, its Dependants.
type Scale struct {
	Coordinate int
	Dependants []int32 // sorted
}

// Structure is immutable. The slices that it returns must not be changed.
type Structure struct {
	sets     *sets
	hessian  relation
	opaque   []int32 // the groups of the wide sums
	wideSums [][]int32
	scales   []Scale
}

// Of analyses a log density as it was typed.
func Of(root *graph.Node, dimension int) *Structure {
	t := trace(root, dimension)
	s := &Structure{sets: t.sets, hessian: t.hessian}
	s.findWideSums(t.sums)
	s.findScales(t)
	return s
}

// WideSums lists the members of each sum of more than some hundreds of coordinates
// that lies inside a nonlinear function. Each adds a term of low rank to the Hessian.
func (s *Structure) WideSums() [][]int32 { return s.wideSums }

// Scales lists the candidates for scale parameters, in the order of their coordinates.
func (s *Structure) Scales() []Scale { return s.scales }

// Neighbours lists for each coordinate the others with which it shares a nonlinear
// term, apart from the blocks of WideSums. It is nil past limit entries in all.
func (s *Structure) Neighbours(limit int) [][]int32 {
	q, lists := newSearch(s.sets, s.hessian, s.opaque, true), make([][]int32, s.sets.dimension)
	for i := range lists {
		lists[i] = q.linked(int32(i))
		if limit -= len(lists[i]); limit < 0 {
			return nil
		}
	}
	return lists
}

func (s *Structure) findWideSums(sums []int32) {
	if len(sums) == 0 {
		return
	}
	q := newSearch(s.sets, s.hessian, nil, true)
	for _, sum := range sums {
		if members := q.members(sum); len(members) > wide && len(q.linked(sum)) > wide {
			s.opaque, s.wideSums = append(s.opaque, sum), append(s.wideSums, members)
		}
		if len(s.opaque) > mostWideSums {
			s.opaque, s.wideSums = nil, nil
			return
		}
	}
	// The few outsiders that meet a wide sum, such as its scale, stay neighbours of its members.
	q = newSearch(s.sets, s.hessian, s.opaque, true)
	outsiders := make([][]int32, len(s.opaque))
	for i, sum := range s.opaque {
		outsiders[i] = slices.DeleteFunc(q.linked(sum), func(c int32) bool {
			_, inside := slices.BinarySearch(s.wideSums[i], c)
			return inside
		})
	}
	for i, others := range outsiders {
		if len(others) <= wide {
			a, b := s.sets.of(others), s.sets.group(s.wideSums[i])
			s.hessian.add(a, b)
			s.hessian.add(b, a)
		}
	}
}

func (s *Structure) findScales(t *tracer) {
	// Elements of short parameters come first, in case the room runs out.
	order := make([]int, s.sets.dimension)
	for i := range order {
		order[i] = i
	}
	slices.SortStableFunc(order, func(a, b int) int { return cmp.Compare(t.siblings[a], t.siblings[b]) })
	// Dozens of coordinates that act only together are not each a scale.
	q, room := newSearch(s.sets, t.scaling, s.opaque, false), mostDependants
	products := newSearch(s.sets, t.products, s.opaque, false)
	for _, c := range order {
		dependants := q.linked(int32(c))
		if len(dependants) == 0 && t.siblings[c] == 1 {
			if multiplied := products.linked(int32(c)); len(multiplied) >= fewestLatents {
				dependants = multiplied
			}
		}
		if room -= len(dependants); room < 0 {
			break
		}
		if len(dependants) > 0 {
			s.scales = append(s.scales, Scale{c, dependants})
		}
	}
	slices.SortFunc(s.scales, func(a, b Scale) int { return cmp.Compare(a.Coordinate, b.Coordinate) })
}
