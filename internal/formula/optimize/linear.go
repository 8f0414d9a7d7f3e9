package optimize

import (
	"slices"

	"slicer/internal/formula/graph"
)

const (
	// maxTerms bounds a linear form; a longer one is left as typed.
	maxTerms = 512
	// A matrix with more columns stays one product in combine, which the machine
	// can move by one column when one coefficient changes.
	combinedColumns = 48
	// maxCopied bounds the elements copied to multiply data into a form's columns.
	maxCopied = 1 << 18
)

// column is a constant vector, read from data in place: all of it, or one column of a matrix.
// With no data it is all ones.
type column struct {
	data          node
	offset, width int // width is 0 for a vector
}

// term is coefficient * column * vector, element by element.
type term struct {
	coefficient node // a scalar
	column      column
	vector      node // depends on the parameters, in no way known here; nil for 1
}

// form is a vector written as a sum of terms.
type form struct {
	terms  []term
	passes int // how many passes over the rows it takes as typed
}

// linear writes x as a sum of terms. At worst that is the one term x.
func (r *rewriter) linear(x node) form {
	switch {
	case x.IsScalar():
		return form{terms: []term{{coefficient: x}}}
	case x.IsConst():
		return form{terms: []term{{coefficient: r.Number(1), column: column{data: x}}}}
	}
	f, known := r.forms[x]
	if !known {
		if f = r.linearOperation(x); len(f.terms) == 0 || len(f.terms) > maxTerms || r.Err() != nil {
			f = form{terms: []term{{coefficient: r.Number(1), vector: x}}}
		} else {
			f.passes = min(f.passes+1, maxTerms)
		}
		r.forms[x] = f
	}
	return f
}

// linearOperation returns no terms if x is not linear in its arguments.
func (r *rewriter) linearOperation(x node) form {
	arg := func(i int) form { return r.linear(x.Args[i]) }
	switch x.Op {
	case graph.Add:
		return r.join(arg(0), arg(1))
	case graph.Sub:
		return r.join(arg(0), mapCoefficients(arg(1), r.Neg))
	case graph.Neg:
		return mapCoefficients(arg(0), r.Neg)
	case graph.Mul:
		if f := r.multiplied(graph.Mul, x.Args[0], x.Args[1]); f.terms != nil {
			return f
		}
		return r.multiplied(graph.Mul, x.Args[1], x.Args[0])
	case graph.Div:
		return r.multiplied(graph.Div, x.Args[0], x.Args[1])
	case graph.Select:
		return r.masked(x)
	case graph.MatVec:
		matrix, v := x.Args[0], x.Args[1]
		if !matrix.IsConst() || v.Len > maxTerms || r.combining && v.Len > combinedColumns || v.Len > x.Len {
			return form{}
		}
		f := form{passes: v.Len}
		for j := range v.Len {
			f.terms = append(f.terms, term{coefficient: r.Slice(v, j, 1), column: column{matrix, j, v.Len}})
		}
		return f
	}
	return form{}
}

func mapCoefficients(f form, change func(node) node) form {
	f.terms = slices.Clone(f.terms)
	for i := range f.terms {
		f.terms[i].coefficient = change(f.terms[i].coefficient)
	}
	return f
}

func (r *rewriter) mapColumns(f form, change func(node) node) form {
	f.terms = slices.Clone(f.terms)
	for i := range f.terms {
		f.terms[i].column = column{data: change(r.columnNode(f.terms[i].column))}
	}
	return f
}

// join adds two forms, and merges the terms that differ only in their coefficient.
func (r *rewriter) join(a, b form) form {
	sum := form{slices.Clone(a.terms), a.passes + b.passes}
	for _, t := range b.terms {
		if i := slices.IndexFunc(sum.terms, func(s term) bool { return s.column == t.column && s.vector == t.vector }); i >= 0 {
			sum.terms[i].coefficient = r.Add(sum.terms[i].coefficient, t.coefficient)
		} else {
			sum.terms = append(sum.terms, t)
		}
	}
	return sum
}

// multiplied returns x times, or over, a factor that is a scalar or data.
func (r *rewriter) multiplied(op graph.Op, x, factor node) form {
	// Spread over a sum, an infinite factor would leave Inf - Inf.
	if factor.IsConst() && !factor.All(func(c float64) bool { return graph.IsNormal(c) || c == 0 && op == graph.Mul }) {
		return form{}
	}
	f := r.linear(x)
	switch {
	case factor.IsScalar() && op == graph.Mul:
		return mapCoefficients(f, func(c node) node { return r.Mul(c, factor) })
	case factor.IsScalar():
		return mapCoefficients(f, func(c node) node { return r.Div(c, factor) })
	case !factor.IsConst() || len(f.terms) > 1 && len(f.terms)*factor.Len > maxCopied:
		return form{}
	case r.combining && len(f.terms) > 1 && slices.ContainsFunc(f.terms, func(t term) bool { return t.vector != nil }):
		return form{} // each such term would take a pass of its own
	}
	return r.mapColumns(f, func(c node) node { return r.Apply(op, c, factor) })
}

// masked returns a choice that data makes, as in (age == 2)*beta. The zeros of
// its columns are not hard, so its terms must be finite.
func (r *rewriter) masked(x node) form {
	condition, zero := x.Args[0], r.Number(0)
	if !condition.IsConst() || condition.IsScalar() {
		return form{}
	}
	then, otherwise := r.linear(x.Args[1]), r.linear(x.Args[2])
	if slices.ContainsFunc(slices.Concat(then.terms, otherwise.terms), func(t term) bool { return !finite(t.coefficient) || t.vector != nil && !finite(t.vector) }) {
		return form{}
	}
	if x.Args[1].Is(0) {
		then.terms = nil
	}
	if x.Args[2].Is(0) {
		otherwise.terms = nil
	}
	return r.join(
		r.mapColumns(then, func(c node) node { return r.Apply(graph.Select, condition, c, zero) }),
		r.mapColumns(otherwise, func(c node) node { return r.Apply(graph.Select, condition, zero, c) }))
}

// finite reports whether x is a parameter or a finite constant, or a multiple of one.
func finite(x node) bool {
	_, x = graph.ConstantFactor(x)
	if x.Op == graph.Gather {
		x = x.Args[0]
	}
	return x.Op == graph.Param || x.All(graph.IsFinite)
}

// columnNode returns a column as a constant of its own.
func (r *rewriter) columnNode(c column) node {
	switch {
	case c.data == nil:
		return r.Number(1)
	case c.width == 0:
		return c.data
	case r.columns[c] == nil:
		r.columns[c] = r.Generate(c.data.Len/c.width, c.at)
	}
	return r.columns[c]
}

func (c column) at(row int) float64 {
	if c.data == nil {
		return 1
	}
	return c.data.Data[row*max(c.width, 1)+c.offset]
}

// combine computes each linear form that takes several passes in one.
func (r *rewriter) combine(root node) node {
	r.combining = true
	clear(r.forms)
	return r.runPass(root, func(p *pass, n node, own freedom) node {
		if n.IsScalar() || own == keepZeros {
			return p.rebuild(n, own)
		}
		combine := func(n node) node { return p.rewrite(n, anyRounding) }
		f := r.linear(n)
		if f.passes < 2 && n.Op != graph.Select || f.passes == 0 {
			return p.rebuild(n, own)
		}
		intercept := r.Number(0)
		var weights, vectors []node
		for _, t := range r.jointLookups(f.terms) {
			vector := r.columnNode(t.column)
			if t.vector != nil {
				vector = r.Apply(graph.Mul, vector, combine(t.vector))
			}
			if vector.IsScalar() {
				intercept = r.Add(intercept, r.Mul(combine(t.coefficient), vector))
			} else {
				weights, vectors = append(weights, combine(t.coefficient)), append(vectors, vector)
			}
		}
		if len(vectors) == 0 {
			return intercept
		}
		return r.Apply(graph.Combine, slices.Concat([]node{intercept}, weights, vectors)...)
	})
}
