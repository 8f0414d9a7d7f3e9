package main

import (
	"context"
	"errors"
	"fmt"
	"io"
	"math"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"gonum.org/v1/gonum/stat"
)

// A comparison is one row of a table.
type comparison struct {
	name         string
	form         string // "" for model.slicer, or the name of another file of the same posterior
	ours, theirs speed
	engine       string
	held, seeds  int
}

// compareSpeed prints a table for each suite.
func (j *job) compareSpeed(ctx context.Context, chosen []*posterior) error {
	kept, err := readTimings(j.timingsFile)
	if err != nil {
		return err
	}
	var faults []error
	var table []comparison
	for i, p := range chosen {
		models, err := filepath.Glob(p.file("*.slicer"))
		if err != nil {
			return err
		}
		for _, model := range models {
			c, err := j.measure(ctx, p, model)
			if ctx.Err() != nil {
				return context.Cause(ctx)
			}
			c.engine, c.theirs = kept.best(p.name)
			table, faults = append(table, c), append(faults, err)
		}
		if i+1 == len(chosen) || chosen[i+1].suite != p.suite {
			printTable(j.tables, p.suite.title, table)
			table = nil
		}
	}
	return errors.Join(faults...)
}

// measure times and checks slicer at each seed. A run that fails counts as no effective draws.
func (j *job) measure(ctx context.Context, p *posterior, model string) (comparison, error) {
	c := comparison{name: p.name, seeds: j.seeds}
	if file := filepath.Base(model); file != "model.slicer" {
		c.form = strings.TrimSuffix(file, ".slicer")
	}
	label := strings.TrimSpace(c.name + " " + c.form)
	var runs []timing
	var faults []error
	for seed := 1; seed <= j.seeds; seed++ {
		run, err := j.timed(ctx, p, model, seed)
		if err != nil {
			run = timing{seconds: j.limit.Seconds()}
		} else {
			err = j.check(ctx, p, model, seed)
		}
		if runs = append(runs, run); err == nil {
			c.held++
		} else {
			faults = append(faults, fmt.Errorf("%s at seed %d: %w", label, seed, err))
		}
	}
	c.ours = medians(runs)
	fmt.Fprintf(j.progress, "%s by slicer: ESS %.0f in %.3f s; right at %d of %d seeds\n", label, c.ours.ess, c.ours.seconds, c.held, c.seeds)
	return c, errors.Join(faults...)
}

// timed counts the whole process that samples, but not the summary, as the peers' runs do not.
func (j *job) timed(ctx context.Context, p *posterior, model string, seed int) (timing, error) {
	out, err := j.sample(ctx, p, model, seed, "-n", strconv.Itoa(p.suite.draws), "--quiet", "-o", j.drawsFile())
	if err != nil {
		return timing{}, err
	}
	summary, err := j.summary(ctx)
	return timing{out.seconds, leastESS(summary)}, err
}

// printTable puts the other forms of a posterior after the geometric mean, which leaves them out.
func printTable(w io.Writer, title string, table []comparison) {
	fmt.Fprintf(w, "## %s\n\n", title)
	fmt.Fprintln(w, "| Posterior | Right | CPU s | Least ESS | ESS per second | Best peer (runs) | Its ESS per second | Ratio |\n|---|---|---|---|---|---|---|---|")
	var ratios []float64
	for _, c := range table {
		if c.form == "" {
			c.print(w)
			if c.engine != "" {
				ratios = append(ratios, c.ours.rate/c.theirs.rate)
			}
		}
	}
	if len(ratios) > 0 {
		mean := 0.0
		if slices.Min(ratios) > 0 {
			mean = stat.GeometricMean(ratios, nil)
		}
		fmt.Fprintf(w, "| Geometric mean of %d | | | | | | | **%s** |\n", len(ratios), figure(mean))
	}
	for _, c := range table {
		if c.form != "" {
			c.print(w)
		}
	}
	fmt.Fprintln(w)
}

func (c comparison) print(w io.Writer) {
	name := "`" + c.name + "`"
	if c.form != "" {
		name += ", by `" + c.form + "`"
	}
	against := "not timed | – | –"
	if c.engine != "" {
		against = fmt.Sprintf("%s (%d) | %s | %s", c.engine, c.theirs.runs, figure(c.theirs.rate), figure(c.ours.rate/c.theirs.rate))
	}
	fmt.Fprintf(w, "| %s | %d/%d | %s | %s | %s | %s |\n", name, c.held, c.seeds, figure(c.ours.seconds), figure(c.ours.ess), figure(c.ours.rate), against)
}

// figure gives three significant digits, which is more than timings repeat to, with commas between thousands.
func figure(value float64) string {
	if value == 0 {
		return "0"
	}
	value, _ = strconv.ParseFloat(strconv.FormatFloat(value, 'e', 2, 64), 64)
	if value < 1000 {
		return strconv.FormatFloat(value, 'f', max(0, 2-int(math.Floor(math.Log10(value)+1e-9))), 64)
	}
	text := strconv.FormatFloat(value, 'f', 0, 64)
	for at := len(text) - 3; at > 0; at -= 3 {
		text = text[:at] + "," + text[at:]
	}
	return text
}
