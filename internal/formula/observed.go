package formula

// checkObservedOnce refuses a term that observes an element of the data that an earlier one does.
// Two formulas of an element may be separate parts of it, so they get only a note.
func (l *lowerer) checkObservedOnce(t term, byColumn map[string][]term) {
	o := t.y.origin
	// A comparison, such as y == 0, is the usual first part of a hurdle model.
	if o == nil || t.y.indicator {
		return
	}
	column := o.name
	if l.columns != nil {
		if c, ok := l.columns.Column(o.name); ok {
			column = c.Name // one column has many spellings
		}
	}
	before := byColumn[column]
	byColumn[column] = append(before, t)
	if len(before) == 0 {
		return
	}
	elements := make(map[int]bool, t.y.node.Len)
	for i := range t.y.node.Len {
		elements[o.at(i)] = true
	}
	for _, earlier := range before {
		shared, found := earlier.firstAmong(elements)
		if !found {
			continue
		}
		row := l.model.Data.Locate(o.name, shared)
		if o.indirect || earlier.y.origin.indirect {
			l.note("%s and %s are both observed, and both come from %s (first at %s), which so counts twice; keep one, unless they are separate parts of it",
				earlier.leftText(), t.leftText(), quoted(column), row)
			continue
		}
		l.fail(t.left.Start(), "element %d of %s (%s) is already observed (%s), and would count twice; observe each once: "+
			"positions count from 0 and a slice leaves out its end, so y[:3] is followed by y[3:]", shared, quoted(column), row, earlier.where())
	}
}

// firstAmong returns the first of the elements of the data that the term observes.
func (t term) firstAmong(elements map[int]bool) (element int, found bool) {
	for i := range t.y.node.Len {
		if element = t.y.origin.at(i); elements[element] {
			return element, true
		}
	}
	return 0, false
}
