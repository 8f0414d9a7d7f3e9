package bench

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"

	"slicer/internal/dataset"
	"slicer/internal/prose"
)

// Columns are those of a stored result.
func Columns() []string {
	return []string{"suite", "target", "method", "tune", "width", "iteration", "find", "shrink", "accept", "total", "oracle"}
}

// A rowKey names a row across runs and releases.
type rowKey struct {
	suite                Suite
	target, method, tune string
	width                string // to six digits, which survive a spreadsheet
	checkpoint           int    // in the convergence suite
}

func newRowKey(suite Suite, target, method, tune string, width float64, iteration int) rowKey {
	if suite != Convergence {
		iteration = 0
	}
	return rowKey{suite, target, method, tune, fmt.Sprintf("%.6g", width), iteration}
}

func (c Cell) key(iteration int) rowKey {
	return newRowKey(c.Suite, c.Target, c.Method.String(), c.Tune.String(), c.Width, iteration)
}

func (k rowKey) String() string {
	text := prose.Printable(fmt.Sprintf("%s %s %s %s, width %s", k.suite, k.target, k.method, k.tune, k.width))
	if k.checkpoint > 0 {
		text += fmt.Sprintf(", iteration %d", k.checkpoint)
	}
	return text
}

type pastRow struct {
	total     float64
	iteration int
	index     int // in the file
}

// A Baseline is the result of an earlier run.
type Baseline struct {
	rows map[rowKey]pastRow
	// Newer counts the planned rows that were added to slicer after the baseline was made.
	Newer int
}

// An OtherPlanError says how a baseline's rows differ from those that were planned.
type OtherPlanError struct{ error }

// ReadBaseline takes the rows of the planned suites from an earlier result. It
// is an error unless they are the rows that the plan will give.
func ReadBaseline(table *dataset.Table, plan []Cell) (*Baseline, error) {
	rows, err := readPastRows(table)
	if err != nil {
		return nil, err
	}
	baseline := &Baseline{rows: rows}
	edition := 1
	for _, c := range plan {
		for _, checkpoint := range c.checkpoints() {
			if _, found := rows[c.key(checkpoint)]; found {
				edition = max(edition, c.edition())
			}
		}
	}
	planned, suites := map[rowKey]bool{}, map[Suite]bool{}
	for _, c := range plan {
		suites[c.Suite] = true
		for _, checkpoint := range c.checkpoints() {
			key := c.key(checkpoint)
			planned[key] = true
			switch past, found := rows[key]; {
			case c.edition() > edition:
				baseline.Newer++
			case !found:
				return nil, OtherPlanError{fmt.Errorf("%s has no row for %s", table.Name, key)}
			case past.iteration != checkpoint && c.Budget == 0:
				return nil, OtherPlanError{fmt.Errorf("%s: %d iterations, where this run has %d", table.Locate(past.index), past.iteration, checkpoint)}
			}
		}
	}
	stray, strayKey := table.Rows, rowKey{}
	for key, past := range rows {
		if suites[key.suite] && !planned[key] && past.index < stray {
			stray, strayKey = past.index, key
		}
	}
	if stray < table.Rows {
		return nil, OtherPlanError{fmt.Errorf("%s: this run has no row for %s", table.Locate(stray), strayKey)}
	}
	return baseline, nil
}

func readPastRows(table *dataset.Table) (map[rowKey]pastRow, error) {
	for _, name := range Columns() {
		if column := table.Column(name); column == nil || column.Len() != table.Rows {
			return nil, fmt.Errorf("%s has no column %s, so it is not a result of `slicer bench`; those have the columns %s",
				table.Name, name, strings.Join(Columns(), ","))
		}
	}
	numbers := map[string][]float64{}
	for _, name := range []string{"width", "iteration", "total"} {
		var err error
		if numbers[name], err = PositiveNumbers(table, table.Column(name)); err != nil {
			return nil, err
		}
	}
	rows := make(map[rowKey]pastRow, table.Rows)
	for i := range table.Rows {
		text := func(column string) string { return table.Column(column).Text(i) }
		suite, iteration := Suite(text("suite")), int(min(numbers["iteration"][i], math.MaxInt32))
		if !slices.Contains(Suites(), suite) {
			return nil, fmt.Errorf("%s: there is no suite %q; make the baseline again with `slicer bench`", table.Locate(i), suite)
		}
		key := newRowKey(suite, text("target"), text("method"), text("tune"), numbers["width"][i], iteration)
		if _, repeated := rows[key]; repeated {
			return nil, fmt.Errorf("%s: a second row for %s; a baseline holds one run", table.Locate(i), key)
		}
		rows[key] = pastRow{numbers["total"][i], iteration, i}
	}
	return rows, nil
}

// PositiveNumbers reads a column whose every cell must be a positive, finite number.
func PositiveNumbers(table *dataset.Table, column *dataset.Column) ([]float64, error) {
	numbers, err := column.Numbers()
	if err != nil {
		return nil, err
	}
	for i, number := range numbers {
		if number > 0 && !math.IsInf(number, 0) {
			continue
		}
		found := fmt.Sprint(number)
		if math.IsNaN(number) {
			found = "missing"
		}
		return nil, fmt.Errorf("%s: the value is %s, but every value in column %q must be a positive, finite number", table.Locate(i), found, column.Name)
	}
	return numbers, nil
}

// A Regression is a row that costs more than it did.
type Regression struct {
	Row
	Before float64
}

// Rise is the increase as a fraction of the earlier cost.
func (r Regression) Rise() float64 { return r.Total()/r.Before - 1 }

// Regressions lists the rows that rose by more than tolerance, a fraction, the
// largest rise first. It also counts the rows that it compared.
func (b *Baseline) Regressions(rows []Row, tolerance float64) (worse []Regression, compared int) {
	const rounding = 1e-12 // R writes 15 digits, and the tolerance may be 0
	for _, r := range rows {
		past, found := b.rows[r.key(r.Iteration)]
		if !found {
			continue
		}
		compared++
		if change := (Regression{r, past.total}); !(change.Rise() <= tolerance+rounding) {
			worse = append(worse, change)
		}
	}
	slices.SortStableFunc(worse, func(x, y Regression) int { return cmp.Compare(y.Rise(), x.Rise()) })
	return worse, compared
}
