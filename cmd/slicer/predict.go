package main

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"time"

	"github.com/spf13/cobra"
	"golang.org/x/term"

	"slicer/internal/columns"
	"slicer/internal/predict"
	"slicer/internal/prose"
	"slicer/internal/report"
	"slicer/internal/report/figure"
	"slicer/internal/run"
	"slicer/internal/target"
)

func newPredictCommand(a *app) *cobra.Command {
	p := &predicting{app: a}
	cmd := &cobra.Command{
		Use:   "predict [DRAWS...]",
		Short: "Simulate data, or compute values, from saved draws",
		Long: `predict writes a row for each draw in the files, or on stdin: a simulated copy of
each observed variable. Give it the model and the data as for sample. Statements
may stand as an argument here too.

A pipe or a file gets the rows. A terminal gets a summary.`,
		Example: `  slicer predict fit.csv --model m.slicer --data d.csv --plot check.svg
  slicer predict fit.csv --model m.slicer --data d.csv --new next.csv -o p.csv
  slicer predict fit.csv --model m.slicer --data d.csv --log-lik -o loglik.csv
  slicer predict fit.csv --derive 'gap = a["north"] - a["south"]' --show summary`,
		RunE: func(cmd *cobra.Command, args []string) error {
			if err := p.prepare(cmd, args); err != nil {
				return err
			}
			return p.predict(cmd)
		},
	}
	flags := cmd.Flags()
	flags.SortFlags = false
	p.targetFlags.register(cmd)
	flags.Lookup("derive").Usage = "compute only this value, as `NAME=EXPR`, or simulate it, as 'NAME ~ normal(m, s)'; repeatable"
	for _, name := range []string{"init", "exec-timeout"} {
		flags.Lookup(name).Hidden = true // taken so that sample's flags can be passed on, and unused
	}
	flags.Var(&singleValue{text: &p.job.Spec.NewFile}, "new", "predict for the rows of this `FILE`")
	flags.BoolVar(&p.job.Spec.LogLikelihood, "log-lik", false, "write the log likelihood of each observed row")
	addChoiceFlag(cmd, &p.show, "show", "the table to write", report.ShowDraws, report.ShowSummary)
	addColumnFlags(cmd, &p.columns)
	addPlotFlag(cmd, &p.plotPath)
	flags.BoolVar(&p.strict, "strict", false, "exit with 3 if any warning was raised")
	return cmd
}

// predicting is one run of `slicer predict`.
type predicting struct {
	*app
	targetFlags targetFlags
	job         predict.Job
	columns     columns.Options
	show        report.Show
	plotPath    string
	strict      bool

	out, figure *output
	isScreen    bool // the summary was not asked for, and is cut to fit a terminal
	isRandom    bool
	view        columns.View
	summarised  []string // the view's names, with one for each label of a category
	observed    []float64
	rows        *rowWriter          // nil unless the rows are shown
	summariser  *predict.Summariser // nil unless the summary is shown
	checker     *predict.Checker    // nil without a figure
}

// prepare checks the flags and opens the outputs, without changing any file.
func (p *predicting) prepare(cmd *cobra.Command, args []string) (err error) {
	job := &p.job
	job.Spec.Spec, job.Seed = p.targetFlags.spec, p.seed
	job.Spec.Stdin, job.Spec.Reading = p.stdin, p.reading
	for _, arg := range args {
		switch {
		case strings.HasSuffix(arg, ".slicer"):
			return badUsage(fmt.Errorf("%s looks like a model file; write --model %[1]s", shellQuote(arg)))
		case !isFormula(arg):
			job.Files = append(job.Files, arg)
		case job.Spec.PDF != "":
			return badUsage(fmt.Errorf("%s is no file, and a model is already given; put all statements in one pair of single quotes", shellQuote(arg)))
		default:
			job.Spec.PDF = arg
		}
	}
	if len(job.Files) == 0 {
		if file, ok := p.stdin.(*os.File); ok && term.IsTerminal(int(file.Fd())) {
			return badUsage(errors.New("predict needs draws: name the file that sample wrote (slicer predict fit.csv --model m.slicer --data d.csv), or pipe them in"))
		}
		job.Files = []string{"-"}
	}
	if cmd.Flags().Changed("new") && job.Spec.NewFile == "" {
		return badUsage(errors.New("--new needs a file name, or - for stdin"))
	}
	if err := job.Spec.Check(job.Files); err != nil {
		return badUsage(err)
	}
	if p.out, p.figure, err = p.openResults(cmd, p.plotPath, slices.Concat(p.targetFlags.inputs(), job.Files, []string{job.Spec.NewFile})...); err != nil {
		return err
	}
	if p.isScreen = p.show == "" && p.out.isTerminal() && p.out.format() == report.TableFormat; p.isScreen {
		p.show = report.ShowSummary
	}
	return nil
}

// isFormula tells a model from the name of a file, which may not exist.
func isFormula(arg string) bool {
	_, err := os.Stat(arg)
	return err != nil && strings.ContainsAny(arg, "~(^*") && !slices.Contains([]string{".csv", ".tsv", ".json", ".gz"}, filepath.Ext(arg))
}

func (p *predicting) start(prediction *target.Prediction) (_ predict.Sink, err error) {
	if p.view, err = p.columns.Apply(prediction.Columns, prediction.Shapes); err != nil {
		return nil, badUsage(err)
	}
	p.isRandom = prediction.IsRandom()
	labels := predict.LabelsOf(prediction, p.view)
	p.summarised = labels.IndicatorNames(p.view.Names)
	if observed := predict.Observed(prediction); observed != nil {
		p.observed = labels.Indicators(nil, columns.Pick(observed, p.view.Indices))
	}
	switch width := len(p.summarised); {
	case p.show == report.ShowSummary && width > predict.MaxSummarised:
		return nil, badUsage(fmt.Errorf("a summary takes at most %s, and this has %s; choose some with --vars or --new, or write the rows with -o",
			prose.Plural(predict.MaxSummarised, "column"), prose.Count(width)))
	case p.show == report.ShowSummary:
		p.summariser = predict.NewSummariser(width)
	default:
		draws := report.NewDraws(p.out, run.Columns(p.view.Names, false), p.out.format(), p.out.style)
		p.rows = &rowWriter{draws: draws, encoder: draws.LabelEncoder(labels), written: time.Now()}
	}
	if p.figure != nil {
		p.checker = predict.NewChecker(prediction, p.view)
	}
	row, indicators := make([]float64, len(p.view.Names)), []float64(nil)
	return func(values []float64, chain, iteration float64) error {
		row = row[:len(p.view.Indices)]
		for i, column := range p.view.Indices {
			row[i] = values[column]
		}
		if p.summariser != nil {
			indicators = labels.Indicators(indicators[:0], row)
			p.summariser.Add(indicators)
		}
		if p.checker != nil {
			p.checker.Add(row)
		}
		if p.rows == nil {
			return nil
		}
		row = append(row, chain, iteration)
		return p.rows.add(row)
	}, nil
}

func (p *predicting) predict(cmd *cobra.Command) error {
	draws, err := p.runJob(cmd.Context())
	if errors.As(err, new(predict.InputError)) {
		err = badUsage(err)
	}
	// Whatever ended the run, the rows that were made are written whole.
	if p.rows != nil && draws > 0 && p.out.failed == nil {
		err = cmp.Or(err, p.rows.close())
		if errors.Is(err, errInterrupted) {
			p.note("interrupted: %s has the rows of the first %s", p.out.name, prose.Plural(draws, "draw"))
		}
	}
	if err != nil {
		return err
	}
	if err := p.present(cmd, draws); err != nil {
		return err
	}
	return p.checkStrict(p.strict)
}

func (p *predicting) runJob(ctx context.Context) (draws int, err error) {
	const steps = 10_000
	bar, shown := p.progress("predicting", steps), int64(0)
	defer bar.finish()
	p.job.Start = p.start
	p.job.Remark = func(text string, isWarning bool) {
		var said report.Messages
		if isWarning {
			said.Warn("%s", text)
		} else {
			said.Note("%s", text)
		}
		p.say(said...)
	}
	p.job.Progress = func(draws int, share float64) {
		switch {
		case bar == nil:
		case share >= 0:
			bar.add(int64(share*steps) - shown)
			shown = int64(share * steps)
		case draws < 100 || draws%100 == 0:
			bar.revise("predicting, "+prose.Plural(draws, "draw"), 0)
			bar.add(1)
		}
	}
	defer restSpareCores(1)()
	return p.job.Run(ctx)
}

func (p *predicting) present(cmd *cobra.Command, draws int) error {
	if p.summariser != nil {
		table, said := report.PredictionTable(p.summariser.Summaries(p.summarised), p.observed, p.isScreen)
		if err := p.writeTable(p.out, table); err != nil {
			return err
		}
		p.say(said...)
		if p.isScreen && p.job.Spec.LogLikelihood {
			p.note("to compare models, save each one's rows with -o FILE, and give the files to slicer compare")
		}
		if p.isRandom {
			p.noteSeed(cmd, p.out)
		}
	}
	if err := p.out.Close(); err != nil || p.figure == nil {
		return err
	}
	return figure.Predictions{Checks: p.checker.Checks(), Draws: draws}.Write(p.figure, p.plotPath)
}

// rowWriter passes on whole rows, in large writes but without keeping a reader waiting.
type rowWriter struct {
	draws   *report.Draws
	encoder run.Encoder
	buffer  []byte
	written time.Time
}

func (w *rowWriter) add(row []float64) error {
	const enough, patience = 1 << 16, 100 * time.Millisecond
	if w.buffer = w.encoder.AppendRow(w.buffer, row); len(w.buffer) < enough && time.Since(w.written) < patience {
		return nil
	}
	return w.flush()
}

func (w *rowWriter) flush() error {
	_, err := w.draws.Write(w.buffer)
	w.buffer, w.written = w.buffer[:0], time.Now()
	return err
}

func (w *rowWriter) close() error {
	w.buffer = w.encoder.Flush(w.buffer)
	if err := w.flush(); err != nil {
		return err
	}
	return w.draws.Close()
}
