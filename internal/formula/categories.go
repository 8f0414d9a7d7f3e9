package formula

import (
	"fmt"
	"slices"
	"strings"
)

// hasLabelsFor reports whether a column on the left is to be read as labels.
func (l *lowerer) hasLabelsFor(column value, d *law) bool {
	return l.isText(column) || d.categoryLabels() != nil
}

// categoryLabels are those of the probabilities of a categorical law, if they have any.
func (d *law) categoryLabels() *Levels {
	if d = d.first(); d.multivariate == nil || d.rank() != 0 || d.size() == 0 || d.multivariate.Categories(d.size()) != d.size() {
		return nil
	}
	chances := d.args[d.multivariate.SizeArg-1]
	return chances.labels[len(chances.shape)-1]
}

// categories numbers an observed column of labels in sorted order, so that the order of the rows never matters.
func (l *lowerer) categories(at int, column value, d *law) (value, []string) {
	name, family, levels := column.unread.node.Text, d.first(), d.categoryLabels()
	if levels == nil {
		if levels = l.fit.categoriesOf(name); levels == nil {
			levels = NewLevels(l.factorOf(column).Labels, nil)
		}
		_, upper := family.bounds()
		switch isOrdinal := family.multivariate != nil && family.multivariate.Categories(2) != 2; {
		case !d.discrete() || family.multivariate == nil && (upper != 1 || len(levels.Labels) != 2):
			l.fail(at, "%s is text (%s), and %s needs numbers; correct the data, or compare it with a label, as in (%[1]s == %[4]q) ~ bernoulli(p)",
				quoted(name), listLabels(levels.Labels), family.syntax.Text, levels.Labels[0])
		case isOrdinal && slices.ContainsFunc(levels.Labels, func(label string) bool { return !isNumeral(label) }):
			l.fail(at, "%s is text, which does not say how its categories are ordered; number them from 0 on the left, in their true order, as in %s ~ ...",
				quoted(name), numbering(quoted(name), levels.Labels))
		}
		if !l.predicting {
			l.note("the categories of %s count from 0 in sorted order: %s", quoted(name), listLabels(levels.Labels))
		}
	}
	codes := l.findLabels(at, levels, column)
	codes.origin = &origin{name: name}
	return codes, levels.Labels
}

// numbering spells a formula that gives the first few labels of a column their positions.
func numbering(column string, labels []string) string {
	const shown = 5
	var terms []string
	for i, label := range labels[:min(shown, len(labels))] {
		terms = append(terms, fmt.Sprintf("%d*(%s == %q)", i, column, label))
	}
	if len(labels) > shown {
		terms = append(terms, "...")
	}
	return strings.Join(terms, " + ")
}
