package formula

import (
	"fmt"
	"slices"
	"strings"

	"slicer/internal/dataset"
	"slicer/internal/formula/graph"
	"slicer/internal/formula/syntax"
	"slicer/internal/prose"
)

// Columns is Data that can also be read as labels.
type Columns interface {
	Data
	// Column describes the data that a name means, without reading it.
	Column(name string) (Column, bool)
	// IsText reports whether a column holds names, and not numbers.
	IsText(name string) bool
	// Factor reads a column as labels, whatever it holds.
	Factor(name string) (dataset.Factor, error)
	// SortGroups asks that a text column be numbered in sorted order.
	SortGroups(name string)
	// GroupCount is the number of labels of a text column that has been looked up,
	// shared ones included; 0 for other data.
	GroupCount(name string) int
	// Numbering says in words how such a column is numbered.
	Numbering(name string) string
}

// Column is a name of the data.
type Column struct {
	Name, File string // as the file spells them; File is "" for a constant
	Shape      []int
}

// Levels are the labels along one axis of a value. They never change.
type Levels struct {
	Labels  []string
	Columns []string // that supply them
	fitted  int      // the labels after these were not in the fit
	index   map[string]int
}

// NewLevels keeps labels in the order given.
func NewLevels(labels, columns []string) *Levels {
	s := &Levels{Labels: labels, Columns: columns, fitted: len(labels), index: make(map[string]int, len(labels))}
	for i, label := range labels {
		s.index[label] = i
	}
	return s
}

// Find returns the position of a label.
func (s *Levels) Find(label string) (int, bool) {
	i, ok := s.index[label]
	return i, ok
}

// Unknown explains a label that is not among these.
func (s *Levels) Unknown(label string) string {
	if guess := closest(label, s.Labels, generous); guess != "" && !isNumeral(label) {
		return fmt.Sprintf("unknown label %s; did you mean %s?", prose.Quote(label), prose.Quote(guess))
	}
	return fmt.Sprintf("unknown label %s; write one of %s", prose.Quote(label), listLabels(s.Labels))
}

func isNumeral(label string) bool { return strings.Trim(label, "0123456789.-") == "" }

func listLabels(labels []string) string {
	const few = 8
	shown := slices.Clone(labels)
	for i := range min(few+1, len(shown)) {
		shown[i] = prose.Quote(shown[i])
	}
	return prose.List(shown, few)
}

// example is an index that reads a value with these labels.
func (s *Levels) example() string {
	if len(s.Columns) == 0 {
		return fmt.Sprintf("%q", s.Labels[0])
	}
	return quoted(s.Columns[0])
}

// Axes holds the labels of a value's rows and columns; nil for an axis that has positions.
type Axes [2]*Levels

// unread is a column, or a label in quotes, that has not been read as numbers. It stays so
// through let and def, since a column such as 0, 1, 2, 3+ can only be read as labels.
type unread struct {
	node *syntax.Node // a Name or a Label
	src  Source
}

// numeric reads a column as numbers.
func (l *lowerer) numeric(v value) value {
	if v.unread == nil {
		return v
	}
	n := v.unread.node
	defer l.within(v.unread.src)()
	if n.Kind == syntax.Label {
		l.fail(n.At, "a formula holds numbers, not text; a label is compared with a column or indexes a vector, as in page == \"B\" or a[\"north\"], and a column's name goes in backticks, as in `body mass`")
	}
	if _, read := l.data[n.Text]; !read {
		l.readData(n)
	}
	if l.asIndex > 0 || l.constantOnly || l.asAmount[n.Text] {
		return l.data[n.Text]
	}
	if l.asAmount[n.Text] = true; l.columns.GroupCount(n.Text) > 0 && !strings.HasPrefix(n.Text, "factor(") {
		l.note("%[1]s is text, and is used as a number: %[2]s; to say which group you mean, compare it with a label, as in %[1]s == %[3]q",
			quoted(n.Text), l.columns.Numbering(n.Text), l.factorOf(v).Labels[0])
	}
	return l.data[n.Text]
}

// factorOf reads a column, or a label in quotes, as labels.
func (l *lowerer) factorOf(v value) dataset.Factor {
	n := v.unread.node
	if n.Kind == syntax.Label {
		return dataset.Factor{Labels: []string{n.Text}, Codes: []int32{0}}
	}
	f, err := l.columns.Factor(n.Text)
	if err != nil {
		refuse(ErrorAt(v.unread.src, n.At, err.Error()))
	}
	return f
}

// labelsIn reads a value as labels: a column or a part of one, a label in quotes, or numbers as typed.
func (l *lowerer) labelsIn(v value) (f dataset.Factor, ok bool) {
	switch o := v.origin; {
	case v.unread != nil:
		return l.factorOf(v), true
	case !v.node.IsConst() || o != nil && o.indirect:
		return f, false
	case o == nil || l.columns == nil:
		return dataset.NewFactor(v.node.Len, func(i int) string { return dataset.NumberLabel(v.node.Data[i]) }), true
	default:
		whole, err := l.columns.Factor(o.name)
		if err != nil {
			return f, false
		}
		return dataset.NewFactor(v.node.Len, func(i int) string { return whole.Labels[whole.Codes[o.at(i)]] }), true
	}
}

// labelledBy is a column as an index among some levels.
type labelledBy struct {
	levels *Levels
	column string
}

// findLabels returns the position among the levels of each label in index. A column gives
// one node however often it is used, which lets the optimiser see that a[g] and b[g] go together.
func (l *lowerer) findLabels(at int, levels *Levels, index value) value {
	if index.unread == nil || index.isLabel() {
		return l.lookUpLabels(at, levels, index)
	}
	key := labelledBy{levels, index.unread.node.Text}
	if _, known := l.positionsOf[key]; !known {
		l.positionsOf[key] = l.lookUpLabels(at, levels, index)
	}
	return l.positionsOf[key]
}

func (l *lowerer) lookUpLabels(at int, levels *Levels, index value) value {
	f, ok := l.labelsIn(index)
	if !ok {
		l.fail(at, "this vector has an element for each label, so its index is a column or a label, as in [%s], and nothing computed; "+
			"for positions, declare it with a length", levels.example())
	}
	positions := make([]float64, len(f.Labels))
	for code, label := range f.Labels {
		position, known := levels.Find(label)
		if !known {
			place := ""
			if index.origin != nil {
				place = strings.Trim(l.whence(index, slices.Index(f.Codes, int32(code))), " ()") + ": "
			}
			l.fail(at, "%s%s", place, levels.Unknown(label))
		}
		positions[code] = float64(position)
	}
	return value{node: l.byCode(f, positions), shape: index.shape, lane: index.lane, byRow: index.byRow}
}

// byCode gives each row the value of its label.
func (l *lowerer) byCode(f dataset.Factor, values []float64) *graph.Node {
	rows := make([]float64, len(f.Codes))
	for row, code := range f.Codes {
		rows[row] = values[code]
	}
	l.longest = max(l.longest, len(rows))
	return l.b.Datum(rows)
}

func (v value) isLabel() bool { return v.unread != nil && v.unread.node.Kind == syntax.Label }

func (l *lowerer) isText(v value) bool {
	return v.isLabel() || v.unread != nil && l.columns.IsText(v.unread.node.Text)
}

// sameLabels lowers x == y by label, if one is in quotes or both are text.
func (l *lowerer) sameLabels(n *syntax.Node, x, y value) (same value, ok bool) {
	if !x.isLabel() && !y.isLabel() && (x.unread == nil || y.unread == nil || !l.isText(x) || !l.isText(y)) {
		return same, false
	}
	if x.isLabel() {
		x, y = y, x
	}
	xs, xOK := l.labelsIn(x)
	ys, yOK := l.labelsIn(y)
	if !xOK || !yOK {
		l.fail(n.At, "a label can be compared only with a column, as in page == \"B\"")
	}
	levels := NewLevels(xs.Labels, nil)
	// A label that no row has is a slip, unless these are only some of the rows.
	if _, known := levels.Find(ys.Labels[0]); !known && y.isLabel() && x.unread != nil && !x.isLabel() && l.fit == nil {
		refuse(ErrorAt(y.unread.src, y.unread.node.At, levels.Unknown(ys.Labels[0])))
	}
	if l.fit != nil && y.isLabel() && x.unread != nil && !x.isLabel() {
		l.checkFittedLabels(x, xs)
	}
	codes := func(v value, f dataset.Factor) value {
		positions := make([]float64, len(f.Labels))
		for code, label := range f.Labels {
			if position, known := levels.Find(label); known {
				positions[code] = float64(position + 1)
			}
		}
		return value{node: l.byCode(f, positions), shape: v.shape, lane: v.lane, byRow: v.byRow, origin: v.origin}
	}
	op := graph.Equal
	if n.Links[0] == "!=" {
		op = graph.NotEqual
	}
	return l.test(n.At, op, codes(x, xs), codes(y, ys)), true
}

// alignLabels gives the result of an element-wise operation the labels of an argument. Labels
// are sorted and rows are not, so the two never meet, even where their numbers are equal.
func (l *lowerer) alignLabels(at int, result *value, arg value) {
	for axis, levels := range arg.labels {
		switch have := result.labels[axis]; {
		case have == nil:
			result.labels[axis] = levels
		case levels != nil && levels != have && !slices.Equal(levels.Labels, have.Labels):
			l.fail(at, "cannot combine a value for each of %s with a value for each of %s; index each by its column, as in a[%s] + b[%s]",
				have.example(), levels.example(), have.example(), levels.example())
		}
	}
	if result.byRow = result.byRow || arg.byRow; result.byRow && result.labels[0] != nil {
		l.fail(at, "cannot combine a value for each label with a value for each row; index the first by its column, as in a[%s]", result.labels[0].example())
	}
}

// checkIsColumn refuses an index that is a parameter only because it is nothing else.
func (l *lowerer) checkIsColumn(index *syntax.Node) {
	if _, isLocal := l.locals[index.Text]; index.Kind != syntax.Name || isLocal || l.globals[index.Text].unread != nil {
		return
	}
	params := l.params
	if l.inference != nil {
		params = l.inference.params()
	}
	if slices.ContainsFunc(params, func(p Param) bool { return p.Name == index.Text && p.Implied && !p.HasPrior }) {
		l.fail(index.At, "%s is not a column of the data, so it cannot be an index here; check its spelling, and --data", index.Text)
	}
}

// explainScalar refuses an index on a parameter that its statements leave as one number. It returns
// if the index is a plain position on the right, for the advice that any formula gets.
func (l *lowerer) explainScalar(n *syntax.Node, name string) {
	index := n.Args[1]
	l.checkIsColumn(index)
	var v value
	isLength := attempt(func() { v = l.lower(index) }) == nil && v.shape == nil && v.node.IsConst() && v.node.Data[0] > 1
	switch {
	case isLength && slices.ContainsFunc(l.statements, func(s *statement) bool { return s.left == n }):
		l.fail(n.At, "before a ~ this is one element, and not a length; for a vector, declare `param %s` and write %s ~ ...", place{&l.src, n}.excerpt().Text, name)
	case index.Kind != syntax.Number:
		l.fail(n.At, "%[1]s is one number, and has no elements; index it by a column alone, as in %[1]s[group], for an element for each label, or declare its length, as in `param %[1]s[8]`", name)
	}
}
