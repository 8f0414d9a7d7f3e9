package structure

import (
	"slices"

	"slicer/internal/formula/graph"
)

func (t *tracer) followWhole(n *graph.Node) sources {
	x := t.known[n.Args[0].ID]
	switch n.Op {
	case graph.Slice:
		return generate(n.Len, func(i int) source { return x.at(n.Offset + i) })
	case graph.Gather:
		return generate(n.Len, func(i int) source { return x.at(int(n.Index[i])) })
	case graph.Pick:
		columns := make(sources, n.Offset)
		for i := range n.Args[0].Len {
			columns[i%n.Offset] = t.join(columns[i%n.Offset], x.at(i))
		}
		return generate(n.Len, func(i int) source { return columns[i%n.Offset] })
	case graph.Concat:
		var out sources
		for _, part := range n.Args {
			out = append(out, generate(part.Len, t.known[part.ID].at)...)
		}
		return out
	case graph.Diag:
		out := make(sources, n.Len)
		for i := range n.Args[0].Len {
			out[i*(n.Args[0].Len+1)] = x.at(i)
		}
		return out
	case graph.Sum:
		return sources{t.reduce(x)}
	case graph.Prod, graph.Least, graph.Greatest, graph.LogSumExp:
		return sources{t.curve(t.reduce(x))}
	case graph.CumSum:
		var total source
		return generate(n.Len, func(i int) source {
			total = t.join(total, x.at(i))
			return total
		})
	case graph.MatVec:
		return t.followMatVec(n)
	case graph.Distances, graph.Cholesky:
		return sources{t.curve(t.joinAll(x))}
	case graph.SolveLower:
		factor, rows, row := t.curve(t.asScale(t.joinAll(x))), t.known[n.Args[1].ID], source{}
		return generate(n.Len, func(i int) source {
			if i%n.Offset == 0 {
				row = t.multiply(factor, t.joinAll(generate(n.Offset, func(j int) source { return rows.at(i + j) })))
			}
			return row
		})
	}
	// Of any other operation, assume the worst.
	var all source
	for _, arg := range n.Args {
		all = t.join(all, t.joinAll(t.known[arg.ID]))
	}
	return sources{t.multiply(all, all)}
}

// reduce gives a long reduction a group of its own, so that it can be told from others of the same members.
func (t *tracer) reduce(x sources) source {
	total := t.joinAll(x)
	if len(x) > mostItems && slices.ContainsFunc(t.items[total.reads], func(item int32) bool { return int(item) >= t.dimension }) {
		total.reads = t.group(t.items[total.reads])
		t.sums = append(t.sums, t.items[total.reads][0])
	}
	return total
}

func (t *tracer) followMatVec(n *graph.Node) sources {
	matrix, v := n.Args[0], n.Args[1]
	entries, factors := t.known[matrix.ID], t.known[v.ID]
	terms, previous, total := make(sources, v.Len), make(sources, v.Len), source{}
	return generate(n.Len, func(row int) source {
		for j := range terms {
			if at := row*v.Len + j; matrix.IsConst() && matrix.Data[at] == 0 || v.IsConst() && v.Data[j] == 0 {
				terms[j] = source{}
			} else if terms[j] = factors.at(j); entries != nil {
				terms[j] = t.multiply(entries.at(at), terms[j])
			}
		}
		if !slices.Equal(terms, previous) {
			total = t.joinAll(terms)
			copy(previous, terms)
		}
		return total
	})
}
