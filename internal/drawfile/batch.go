package drawfile

import "slicer/internal/dataset"

// Variables lists the columns of a table that are draws: not those that number them, or describe the sampler.
func Variables(table *dataset.Table) (variables []*dataset.Column) {
	isOwn := table.Column(".chain") != nil || table.Column(".iteration") != nil
	for _, c := range table.Columns {
		switch name := dataset.LooseName(c.Name); {
		case isBookkeeping(c.Name), c.Name == "lp__":
		case !isOwn && (name == "chain" || name == "iteration" || name == "iter" || name == "draw"):
		default:
			variables = append(variables, c)
		}
	}
	return variables
}

// ChainColumn returns the column that tells a table's chains apart, or nil.
func ChainColumn(table *dataset.Table) *dataset.Column {
	if c := table.Column(".chain"); c != nil || table.Column(".iteration") != nil {
		return c
	}
	if chains := named(table, "chain"); len(chains) > 0 {
		return chains[0]
	}
	return nil
}

// Preambles marks the rows of a batch that are no draws, such as a warm-up that Stan saved, and says what they are.
func Preambles(batch *dataset.Table, rows int) (skip []bool, what string) {
	skip = make([]bool, rows)
	for _, run := range stanRuns(batch, batch.Skipped+rows) {
		count, kind := run.preamble()
		for row := max(run.start, batch.Skipped); row < min(run.start+count, run.end); row++ {
			skip[row-batch.Skipped], what = true, kind
		}
	}
	return skip, what
}
