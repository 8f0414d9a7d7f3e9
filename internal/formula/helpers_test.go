package formula

import (
	"fmt"
	"maps"
	"math"
	"slices"
	"strconv"
	"strings"
	"testing"

	"slicer/internal/formula/graph"
)

// table is Data in memory.
type table map[string]Value

func (t table) Lookup(name string) (Value, bool, error) {
	v, ok := t[name]
	return v, ok, nil
}
func (t table) Names() []string               { return slices.Sorted(maps.Keys(t)) }
func (t table) Locate(_ string, i int) string { return fmt.Sprintf("data.csv, row %d", i+1) }

func scalar(x float64) Value    { return Value{Data: []float64{x}} }
func vector(x ...float64) Value { return Value{Shape: []int{len(x)}, Data: x} }

// declarations reads a short form of parameters: "mu, sigma>0, 0<p<1, a[J], int k".
func declarations(text string, data table) []Param {
	var params []Param
	for item := range strings.SplitSeq(strings.ReplaceAll(text, " ", ""), ",") {
		if item == "" {
			continue
		}
		p := Param{Lower: math.Inf(-1), Upper: math.Inf(1), Declared: Source{Text: item}}
		item, p.Integer = strings.CutPrefix(item, "int")
		if parts := strings.Split(item, "<"); len(parts) == 3 {
			p.Lower, _ = strconv.ParseFloat(parts[0], 64)
			p.Upper, _ = strconv.ParseFloat(parts[2], 64)
			item = parts[1]
		}
		if name, isPositive := strings.CutSuffix(item, ">0"); isPositive {
			item, p.Lower = name, 0
		}
		name, length, isVector := strings.Cut(strings.TrimSuffix(item, "]"), "[")
		if p.Name = name; isVector {
			n, err := strconv.Atoi(length)
			if err != nil {
				n = int(data[length].Data[0])
			}
			p.Shape = []int{n}
		}
		params = append(params, p)
	}
	return params
}

func logModel(params, logpdf string, data table) Model {
	m := Model{Params: declarations(params, data), Density: Source{Text: logpdf}, IsLog: true}
	if data != nil {
		m.Data = data
	}
	return m
}

func mustCompile(tb testing.TB, m Model) *Program {
	tb.Helper()
	p, err := Compile(m)
	if err != nil {
		tb.Fatalf("%s: %v", m.Density.Text, err)
	}
	return p
}

// near reports whether got is want, to a tolerance relative to the larger of want and 1.
func near(got, want, tolerance float64) bool {
	if math.IsNaN(want) || math.IsInf(want, 0) {
		return got == want || math.IsNaN(got) && math.IsNaN(want)
	}
	return math.Abs(got-want) <= tolerance*max(1, math.Abs(want))
}

// plainProgram evaluates a model as typed: node by node and element by
// element, with no rewriting and none of the machine.
func plainProgram(tb testing.TB, m Model) func(x []float64) float64 {
	tb.Helper()
	var root *graph.Node
	if err := attempt(func() { root, _ = newLowerer(m).lowerModel() }); err != nil {
		tb.Fatalf("%s: %v", m.Density.Text, err)
	}
	nodes := graph.Sorted(root)
	return func(x []float64) float64 {
		values := map[*graph.Node][]float64{}
		for _, n := range nodes {
			values[n] = plainValue(n, values, x)
		}
		return values[root][0]
	}
}

func plainValue(n *graph.Node, values map[*graph.Node][]float64, x []float64) []float64 {
	switch n.Op {
	case graph.Const:
		return n.Data
	case graph.Param:
		return x[n.Offset:][:n.Len]
	}
	out := make([]float64, n.Len)
	if !n.Op.Elementwise() {
		var views []graph.View
		for _, arg := range n.Args {
			views = append(views, new(values[arg]))
		}
		graph.Bind(n, &out, views)()
		return out
	}
	for i := range out {
		var args [4]float64
		for j, arg := range n.Args {
			args[j] = values[arg][min(i, arg.Len-1)]
		}
		out[i] = n.Op.Info().Scalar(args[0], args[1], args[2], args[3])
	}
	return out
}
