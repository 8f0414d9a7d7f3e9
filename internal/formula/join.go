package formula

import "slices"

// rowLabels gives the labels of the rows of v, if index is a column of another file that refers to them.
// They come from a column that labels a parameter and has each label once, as in a table with a row for each group.
func (l *lowerer) rowLabels(v, index value) *Levels {
	if !v.byRow || index.unread == nil || index.isLabel() || len(index.shape) != 1 {
		return nil
	}
	from, _ := l.columns.Column(index.unread.node.Text)
	for _, p := range l.params {
		for _, levels := range p.Labels {
			if levels == nil {
				continue
			}
			for _, name := range levels.Columns {
				key, _ := l.columns.Column(name)
				if key.File == from.File || !slices.Equal(key.Shape, v.shape[:1]) {
					continue
				}
				if rows := l.keyLevels(name); rows != nil && slices.ContainsFunc(l.factorOf(index).Labels, rows.has) {
					return rows
				}
			}
		}
	}
	return nil
}

// keyLevels gives a column's labels in the order of its rows, or nil if one is repeated.
func (l *lowerer) keyLevels(name string) *Levels {
	f, err := l.columns.Factor(name)
	keys := f.Keys()
	if err != nil || keys == nil {
		return nil
	}
	return NewLevels(keys, []string{name})
}

func (s *Levels) has(label string) bool {
	_, found := s.Find(label)
	return found
}
