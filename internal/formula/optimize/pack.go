package optimize

import (
	"encoding/binary"
	"slices"

	"slicer/internal/formula/graph"
)

// A map whose body holds a short vector is lowered once for each row. Here rows of
// the same form become vector operations again, one for each element of the short vector.

const (
	fewestPacked = 12 // rows; fewer are as quick one by one
	longestPart  = 64 // a longer vector inside a row is better left whole
)

// lane is one element of a node.
type lane struct {
	node    node
	element int
}

type packer struct {
	*rewriter
	forms map[node]uint64
	known map[string]node
}

func (r *rewriter) packRows(root node) node {
	k := &packer{r, map[node]uint64{}, map[string]node{}}
	return r.runPass(root, func(p *pass, n node, own freedom) node {
		if n = p.rebuild(n, own); n.Op == graph.Concat && n.Len == len(n.Args) && n.Len >= fewestPacked {
			return k.packConcat(n)
		}
		return n
	})
}

// form is a hash that is the same for nodes that differ only in their data and in which
// elements they read. The steps of a recursion all differ in it, so they are left alone.
func (k *packer) form(n node) uint64 {
	hash, known := k.forms[n]
	if known {
		return hash
	}
	hash = mix(mix(1, uint64(n.Op)), uint64(n.Len))
	if n.Op == graph.Param {
		hash = mix(hash, uint64(k.Declared(n).Offset))
	}
	for _, arg := range n.Args {
		hash = mix(hash, k.form(arg))
	}
	k.forms[n] = hash
	return hash
}

// packConcat packs each large set of distinct rows of one form, and puts the rows back in order.
func (k *packer) packConcat(n node) node {
	var order []uint64
	byForm, position := map[uint64][]lane{}, map[node]int{}
	for _, row := range n.Args {
		if _, seen := position[row]; !seen {
			form := k.form(row)
			if byForm[form] == nil {
				order = append(order, form)
			}
			byForm[form], position[row] = append(byForm[form], lane{row, 0}), 0
		}
	}
	var parts []node
	length := 0
	for _, form := range order {
		lanes := byForm[form]
		if len(lanes) >= fewestPacked {
			parts = append(parts, k.Spread(k.pack(slices.Clone(lanes)), len(lanes)))
		}
		for _, l := range lanes {
			if len(lanes) < fewestPacked {
				parts = append(parts, l.node)
			}
			position[l.node], length = length, length+1
		}
	}
	if len(parts) == length {
		return n
	}
	return k.lookUp(k.Concat(parts...), n.Len, func(i int) int { return position[n.Args[i]] })
}

// lookUp is a Gather, or a Slice where that will do.
func (k *packer) lookUp(x node, length int, index func(i int) int) node {
	for i := range length {
		if index(i) != index(0)+i {
			return k.Gather(x, k.Generate(length, func(i int) float64 { return float64(index(i)) }))
		}
	}
	return k.Slice(x, index(0), length)
}

// pack returns the vector of the lanes, or a scalar if they are all one. It overwrites them.
func (k *packer) pack(lanes []lane) node {
	key := make([]byte, 0, 4*len(lanes))
	for i := range lanes {
		lanes[i] = k.resolve(lanes[i])
		key = binary.AppendUvarint(binary.AppendUvarint(key, uint64(lanes[i].node.ID)), uint64(lanes[i].element))
	}
	packed := k.known[string(key)]
	if packed == nil {
		if packed = k.packResolved(lanes); packed == nil {
			parts := make([]node, len(lanes))
			for i, l := range lanes {
				parts[i] = k.Slice(l.node, l.element, 1)
			}
			packed = k.Concat(parts...)
		}
		k.known[string(key)] = packed
	}
	return packed
}

// resolve follows an element back through the operations that only move it.
func (k *packer) resolve(l lane) lane {
	n := l.node
	switch n.Op {
	case graph.Param:
		whole := k.Declared(n)
		return lane{whole, n.Offset - whole.Offset + l.element}
	case graph.Slice:
		return k.resolve(lane{n.Args[0], n.Offset + l.element})
	case graph.Gather:
		return k.resolve(lane{n.Args[0], int(n.Index[l.element])})
	case graph.Concat:
		if n.Len > longestPart {
			break
		}
		for _, part := range n.Args {
			if l.element < part.Len {
				return k.resolve(lane{part, l.element})
			}
			l.element -= part.Len
		}
	}
	return l
}

// packResolved returns nil if the lanes have no operation in common.
func (k *packer) packResolved(lanes []lane) node {
	first := lanes[0].node
	all := func(test func(l lane) bool) bool {
		return !slices.ContainsFunc(lanes, func(l lane) bool { return !test(l) })
	}
	// argument packs argument i of each lane, at an element that depends on the lane's own.
	argument := func(i int, element func(own int) int) node {
		next := make([]lane, len(lanes))
		for j, l := range lanes {
			arg := l.node.Args[i]
			next[j] = lane{arg, min(element(l.element), arg.Len-1)}
		}
		return k.pack(next)
	}
	switch {
	case k.Err() != nil:
		return nil
	case all(func(l lane) bool { return l == lanes[0] }):
		return k.Slice(first, lanes[0].element, 1)
	case all(func(l lane) bool { return l.node == first }):
		return k.lookUp(first, len(lanes), func(i int) int { return lanes[i].element })
	case all(func(l lane) bool { return l.node.IsConst() }):
		value := func(l lane) float64 { return l.node.Data[l.element] }
		if all(func(l lane) bool { return value(l) == value(lanes[0]) && value(l) != 0 }) {
			return k.Number(value(lanes[0]))
		}
		return k.Generate(len(lanes), func(i int) float64 { return value(lanes[i]) })
	case len(first.Args) == 0 || !all(func(l lane) bool { return k.form(l.node) == k.form(first) && l.node.Op == first.Op }):
		return nil
	case first.Op.Elementwise():
		args := make([]node, len(first.Args))
		for i := range args {
			args[i] = argument(i, func(own int) int { return own })
		}
		return k.Apply(first.Op, args...)
	}
	step, ok := stepOf(first.Op)
	terms := first.Args[len(first.Args)-1].Len
	if !ok || terms == 0 || terms > min(longestPart, len(lanes)) {
		return nil
	}
	var total node
	for j := range terms {
		term := argument(len(first.Args)-1, func(int) int { return j })
		if first.Op == graph.MatVec {
			term = k.Apply(graph.Mul, argument(0, func(row int) int { return row*terms + j }), term)
		}
		if j > 0 {
			term = k.Apply(step, total, term)
		}
		total = term
	}
	return total
}

// stepOf returns the operation that a reduction repeats.
func stepOf(reduction graph.Op) (step graph.Op, ok bool) {
	switch reduction {
	case graph.Sum, graph.MatVec:
		return graph.Add, true
	case graph.Prod:
		return graph.Mul, true
	case graph.Least:
		return graph.Min, true
	case graph.Greatest:
		return graph.Max, true
	case graph.LogSumExp:
		return graph.LogAddExp, true
	}
	return 0, false
}

// shareLogarithms rewrites each sum over the rows of a mixture of three or more parts, so that
// a row takes one exponential for each part, and its logarithm is part of a running product.
// It must be the last pass: the largest part less itself has to stay exactly 0.
func shareLogarithms(p *pass, n node, own freedom) node {
	if n = p.rebuild(n, own); n.Op != graph.Sum || own != anyRounding {
		return n
	}
	weight, mixture := p.Number(1), n.Args[0]
	if mixture.Op == graph.Mul && mixture.Args[0].IsConst() {
		weight, mixture = mixture.Args[0], mixture.Args[1]
	}
	var parts []node
	rest := mixture
	for ; rest.Op == graph.LogAddExp; rest = rest.Args[0] {
		parts = append(parts, rest.Args[1])
	}
	if parts = append(parts, rest); len(parts) < 3 {
		return n
	}
	top, total := parts[0], p.Number(0)
	for _, part := range parts[1:] {
		top = p.Apply(graph.Max, top, part)
	}
	top = p.Apply(graph.Shift, top)
	for _, part := range parts {
		total = p.Add(total, p.Apply(graph.Exp, p.Sub(part, top)))
	}
	return p.Add(p.Reduce(graph.Sum, p.Mul(weight, top)), p.Reduce(graph.Sum, p.Mul(weight, p.Log(total))))
}
