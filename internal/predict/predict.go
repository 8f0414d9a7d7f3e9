// Package predict computes a row from each saved draw of a model. It holds only
// a batch of draws at a time, so its memory does not depend on their number.
package predict

import (
	"context"
	"encoding/binary"
	"errors"
	"fmt"
	"math"
	"math/rand/v2"

	"slicer/internal/dataset"
	"slicer/internal/drawfile"
	"slicer/internal/prose"
	"slicer/internal/target"
)

// Job is a prediction from some files of draws.
type Job struct {
	Spec  target.PredictSpec
	Files []string
	Seed  uint64

	// Start is called once the request is compiled, and returns what takes each row.
	// The values are valid only during the call.
	Start func(*target.Prediction) (Sink, error)
	// Remark hears of what the user should know, as soon as it is known.
	Remark func(text string, isWarning bool)
	// Progress hears the draws done, and their share of all, or -1 if that is unknown.
	Progress func(draws int, share float64)
}

// Sink takes the values of one row, and the chain and iteration of its draw.
type Sink func(values []float64, chain, iteration float64) error

// InputError blames the draws, the model or the data.
type InputError struct{ error }

func (e InputError) Unwrap() error { return e.error }

// sinkError carries an error that is not the input's through the reader.
type sinkError struct{ error }

// Run returns the number of rows that it passed on. It stops between rows when ctx is cancelled.
func (j Job) Run(ctx context.Context) (draws int, err error) {
	// The tag keeps these random numbers apart from those of the fit under the same seed.
	var key [32]byte
	copy(key[8:], "predict")
	binary.LittleEndian.PutUint64(key[:], j.Seed)
	r := runner{Job: j, ctx: ctx, random: rand.New(rand.NewChaCha8(key)), taken: map[float64]bool{}, said: map[string]bool{}}
	for i, path := range j.Files {
		r.file = file{number: i, chains: map[string]*chain{}}
		if err = j.Spec.Reading.Stream(path, j.Spec.Stdin, r.visit); err != nil {
			break
		}
	}
	switch passed, isSinks := errors.AsType[sinkError](err); {
	case isSinks:
		return r.draws, passed.error
	case err != nil:
		return r.draws, InputError{err}
	case r.draws == 0:
		return 0, InputError{fmt.Errorf("no draws in %s: there is a header but no rows, or only those of a warm-up", prose.List(j.Files, 3))}
	}
	if r.undefined > 0 {
		r.remark(true, "%s are NaN, the first in %s: an argument is outside its range there, as a negative scale is; check the rows, and the model's formula for them",
			prose.Plural(r.undefined, "value"), prose.Printable(r.firstUndefined))
	}
	return r.draws, nil
}

type runner struct {
	Job
	ctx        context.Context
	random     *rand.Rand
	prediction *target.Prediction
	sink       Sink
	file       file
	draw, row  []float64
	taken      map[float64]bool // the numbers of the chains so far
	said       map[string]bool

	draws, undefined int
	firstUndefined   string
}

// file is the state of the file in hand.
type file struct {
	number  int
	sources []*dataset.Column // of each coordinate; nil for one that is not needed
	chains  map[string]*chain
	share   float64
}

type chain struct{ number, draws float64 }

func (r *runner) remark(isWarning bool, format string, args ...any) {
	if text := fmt.Sprintf(format, args...); !r.said[text] {
		r.said[text] = true
		r.Remark(text, isWarning)
	}
}

// open prepares for a file's first batch.
func (r *runner) open(batch *dataset.Table) (err error) {
	variables := drawfile.Variables(batch)
	for _, note := range batch.Notes {
		r.remark(false, "%s", note)
	}
	if r.prediction == nil {
		if r.prediction, err = target.Predict(r.Spec, namesOf(variables)); err != nil {
			return err
		}
		r.draw, r.row = make([]float64, len(r.prediction.Coordinates)), make([]float64, len(r.prediction.Columns))
	}
	if r.file.sources, err = r.match(batch, variables); err != nil || r.sink != nil {
		return err
	}
	if r.sink, err = r.Start(r.prediction); err != nil {
		return sinkError{err}
	}
	for _, note := range r.prediction.Notes {
		r.remark(false, "%s", note)
	}
	for _, warning := range r.prediction.Warnings {
		r.remark(true, "%s", warning)
	}
	return nil
}

func (r *runner) visit(batch *dataset.Table, share float64) error {
	rows := 0
	for i, c := range batch.Columns {
		if len(c.Shape) != 1 || i > 0 && c.Len() != rows {
			return fmt.Errorf("%s is not a table of draws, with a column for each variable; give the file that sample wrote first, and data after --data", batch.Name)
		}
		rows = c.Len()
	}
	if rows == 0 {
		return nil
	}
	if r.file.sources == nil {
		if err := r.open(batch); err != nil {
			return err
		}
	}
	values, err := r.read()
	if err != nil {
		return err
	}
	skip, what := drawfile.Preambles(batch, rows)
	if what != "" {
		r.remark(false, "left out %s", what)
	}
	place := r.placesIn(batch)
	for row := range rows {
		if skip[row] {
			continue
		}
		if r.ctx.Err() != nil {
			return sinkError{context.Cause(r.ctx)}
		}
		if err := r.predict(values, row); err != nil {
			return err
		}
		chain, iteration := place(row)
		if err := r.sink(r.row, chain, iteration); err != nil {
			return sinkError{err}
		}
		r.draws++
		r.report(share, float64(row+1)/float64(rows))
	}
	r.file.share = max(0, share)
	return nil
}

func (r *runner) report(share, ofBatch float64) {
	if share >= 0 {
		share = (float64(r.file.number) + r.file.share + (share-r.file.share)*ofBatch) / float64(len(r.Files))
	}
	r.Progress(r.draws, share)
}

// read returns the batch's numbers for each coordinate that is needed.
func (r *runner) read() (values [][]float64, err error) {
	values = make([][]float64, len(r.file.sources))
	for i, c := range r.file.sources {
		if c != nil {
			if values[i], err = c.Numbers(); err != nil {
				return nil, err
			}
		}
	}
	return values, nil
}

func (r *runner) predict(values [][]float64, row int) error {
	for i, column := range values {
		if column == nil {
			continue
		}
		c, x := &r.prediction.Coordinates[i], column[row]
		switch {
		case math.IsNaN(x):
			return fmt.Errorf("%s: %s is missing; if a job was cut off while writing that row, delete the row", r.file.sources[i].Locate(row), prose.Printable(c.Name))
		case x < c.Lower || x > c.Upper || c.Integer && x != math.Floor(x):
			return fmt.Errorf("%s: %s is %v, which this model does not allow, so %s", r.file.sources[i].Locate(row), prose.Printable(c.Name), x, anotherModel)
		}
		r.draw[i] = x
	}
	r.prediction.Row(r.random, r.draw, r.row)
	for i, x := range r.row {
		if math.IsNaN(x) {
			if r.undefined++; r.undefined == 1 {
				r.firstUndefined = r.prediction.Columns[i]
			}
		}
	}
	return nil
}

// placesIn returns the chain and iteration of each row. A chain keeps its number, unless an earlier file has taken that.
func (r *runner) placesIn(batch *dataset.Table) func(row int) (number, iteration float64) {
	labels := drawfile.ChainColumn(batch)
	var numbers, iterations []float64
	if c := batch.Column(".chain"); c != nil {
		numbers, _ = c.Numbers() // labels may be text
	}
	if c := batch.Column(".iteration"); c != nil {
		iterations, _ = c.Numbers() // without them, the draws are counted
	}
	return func(row int) (float64, float64) {
		label := ""
		if labels != nil {
			label = labels.Text(row)
		}
		c := r.file.chains[label]
		if c == nil {
			c = &chain{number: 1}
			if numbers != nil && !math.IsNaN(numbers[row]) && math.Abs(numbers[row]) < 1<<52 {
				c.number = numbers[row]
			}
			for r.taken[c.number] {
				c.number++
			}
			r.file.chains[label], r.taken[c.number] = c, true
		}
		if c.draws++; iterations != nil && !math.IsNaN(iterations[row]) {
			return c.number, iterations[row]
		}
		return c.number, c.draws
	}
}

func namesOf(columns []*dataset.Column) []string {
	names := make([]string, 0, len(columns))
	for _, c := range columns {
		names = append(names, c.Name)
	}
	return names
}
