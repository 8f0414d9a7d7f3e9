package formula

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"slicer/internal/formula/distribution"
	"slicer/internal/formula/graph"
)

// multivariateFunctions returns the rows of the discrete distributions on vectors and matrices, or of the continuous ones.
func multivariateFunctions(discrete bool) (rows []function) {
	for i := range distribution.Multivariates {
		m := &distribution.Multivariates[i]
		if m.Discrete() != discrete {
			continue
		}
		f := function{group: densities, name: m.Name + m.Suffix(), doc: m.Doc, lower: func(l *lowerer, c call) value { return l.multivariate(m, c) }}
		if discrete {
			f.group = masses
		}
		var names []string
		for _, arg := range m.Args {
			names, f.domains = append(names, arg.Name), append(f.domains, arg.Domain)
		}
		if f.args = strings.Join(names, ", "); m.Args[0].Rank == 1 {
			f.doc += "; one number, summed over the rows of a matrix"
		}
		rows = append(rows, f)
	}
	return rows
}

// multivariate lowers a log density. A variate that is one number gets a value for each
// observation, like any other. A vector gets their sum, unless the call asks for each row.
func (l *lowerer) multivariate(m *distribution.Multivariate, c call) value {
	size := l.sizeOf(m, c)
	result, rows := l.observations(m, c)
	l.checkSize(c.at(), float64(rows)*float64(size))
	summed := m.Args[0].Rank > 0 && !c.byRow
	if summed {
		result = value{}
	}
	if rows == 0 {
		if result.node = l.b.Vector(nil); summed {
			result.node = l.b.Number(0)
		}
		return result
	}
	operands := make([]distribution.Operand, len(c.args))
	for i, arg := range m.Args {
		operands[i] = l.arrayOperand(c, i, arg.Domain)
	}
	result.node = m.Build(distribution.Rows{Algebra: graph.Algebra{Builder: l.b}, N: rows, K: size, Summed: summed, Logarithm: l.logs().Of}, operands)
	result.fault = cmp.Or(l.supportFault(c), l.rowFault(m, c, size))
	return result
}

// sizeOf checks the ranks of the arguments, and returns the last dimension that their vectors and matrices share.
func (l *lowerer) sizeOf(m *distribution.Multivariate, c call) int {
	sized := -1
	for i, arg := range m.Args {
		ranks := []int{arg.Rank, arg.Rank + 1}
		switch {
		case arg.Rank == 2 || m.Args[0].Rank == 2:
			ranks = ranks[:1]
		case arg.Spreads:
			ranks = []int{0, 1, 2}
		case arg.Rank == 0 && c.args[i].lane != 0:
			continue
		}
		shape := l.operand(c, i, ranks...).shape
		if arg.Rank == 0 || shape == nil {
			continue
		}
		switch size := shape[len(shape)-1]; {
		case size == 0:
			l.fail(c.argAt(i), "%s needs %s to have at least one element", c.function.signature(), arg.Name)
		case arg.Rank == 2 && shape[0] != size:
			l.fail(c.argAt(i), "%s needs a square matrix, not %s", c.function.name, describe(shape))
		case sized < 0:
			sized = i
		case size != lastOf(c.args[sized].shape):
			l.fail(c.at(), "%s needs %s to match %s, but they are %s and %s; a matrix of observations has one in each row",
				c.function.signature(), m.Args[sized].Name, arg.Name, describe(c.args[sized].shape), describe(shape))
		}
	}
	return lastOf(c.args[sized].shape)
}

func lastOf(shape []int) int { return shape[len(shape)-1] }

// observations counts the rows, and returns a value, with no node yet, that has an element for each.
func (l *lowerer) observations(m *distribution.Multivariate, c call) (result value, rows int) {
	rows, counted := 1, -1
	for i, arg := range c.args {
		if arg.lane == 0 && len(arg.shape) <= m.Args[i].Rank {
			continue
		}
		each := value{lane: arg.lane, origin: arg.origin.computed()}
		length := arg.node.Len
		if arg.lane == 0 {
			each.shape, length = arg.shape[:1], arg.shape[0]
		}
		if len(arg.shape) == 2 {
			each.origin = each.origin.moved(func(row int) int { return row * arg.shape[1] })
		}
		switch {
		case counted < 0:
			result, rows, counted = each, length, i
		case each.lane != result.lane:
			refuse(errNeedsElements)
		case length != rows && each.lane == 0:
			l.fail(c.argAt(i), "%s has %d observations in %s, but %s is %s; give it a row for each, or one for all",
				c.function.signature(), rows, m.Args[counted].Name, m.Args[i].Name, describe(arg.shape))
		default:
			rows = max(rows, length)
		}
	}
	return result, rows
}

func (l *lowerer) arrayOperand(c call, i int, domain distribution.Domain) distribution.Operand {
	v := c.args[i]
	operand := distribution.Operand{Node: v.node}
	needed := domain
	if domain == distribution.Probabilities {
		needed = Simplex
	}
	if p := l.computed[v.node]; p != nil && p.Constraint == needed && needed != Unconstrained {
		operand.Declared, operand.Factor = true, p.factor
		return operand
	}
	if at := l.paramOf(v); at >= 0 && l.params[at].Constraint == Unconstrained && (needed == Simplex || needed == Correlation) {
		l.fail(c.argAt(i), "%s needs %s to be a %s parameter, since a plain one would never meet that constraint exactly; %s",
			c.function.name, l.params[at].Name, Keywords[needed], l.declareConstrained(at, needed))
	}
	switch domain {
	case distribution.Covariance, distribution.Correlation:
		operand.Factor = distribution.FactorOf(l.b, l.factor(c, i).node, v.shape[0])
	case distribution.Triangular:
		operand.Factor = distribution.FactorOf(l.b, v.node, v.shape[0])
	}
	return operand
}

// rowFault finds a constant row that is outside its domain as a whole, or a category out of range.
func (l *lowerer) rowFault(m *distribution.Multivariate, c call, size int) error {
	for i, arg := range m.Args {
		v := c.args[i]
		if count := m.Categories(size); arg.Domain == distribution.Category {
			if j := slices.IndexFunc(v.node.Data, func(k float64) bool { return k >= float64(count) }); j >= 0 {
				remedy := fmt.Sprintf("give %s %v elements", m.Args[m.SizeArg].Name, slices.Max(v.node.Data)+1-float64(count-size))
				if slices.Min(v.node.Data) >= 1 {
					remedy = "subtract 1 from categories that count from 1, or " + remedy
				}
				return l.errorf(c.argAt(i), "the category %v%s is out of range: with %d elements in %s they run from 0 to %d; %s",
					v.node.Data[j], l.whence(v, j), size, m.Args[m.SizeArg].Name, count-1, remedy)
			}
		}
		if arg.Domain < distribution.Simplex || arg.Domain == distribution.Covariance {
			continue
		}
		width := elements(v.shape[len(v.shape)-arg.Rank:])
		for first := 0; first < len(v.node.Data); first += width {
			if breach := arg.Domain.Breach(v.node.Data[first:][:width]); breach != "" {
				name, place := arg.Name, v.origin.aside()
				if width < v.node.Len {
					name, place = "each row of "+name, fmt.Sprintf(" in row %d%s", first/width, place)
				}
				return l.errorf(c.argAt(i), "outside the support: in %s, %s must %s%s; %s", c.function.signature(), name, breach, place, remedyFor(arg.Domain))
			}
		}
	}
	return nil
}

func remedyFor(domain distribution.Domain) string {
	switch domain {
	case distribution.Simplex, distribution.Probabilities:
		return "divide it by its sum"
	case distribution.Triangular:
		return "write cholesky(Sigma) for the factor of a covariance"
	}
	return "correct it"
}
