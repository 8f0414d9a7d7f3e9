// Command calibrate runs simulation-based calibration (Talts et al., 2018) on a model in statements.
// It draws parameters with sample --prior, simulates data from each draw with predict, fits
// each data set, and ranks the true values among the draws. Correct fits give uniform ranks.
//
//	go run ./scripts/calibrate [-sets N] [-fit MODEL] [-slicer PATH] MODEL DATA...
//
// The data gives the predictors and the groups. It exits with 3 if a variable's ranks fail a
// chi-squared test, as correct fits do in one run of a thousand.
package main

import (
	"bytes"
	"cmp"
	"errors"
	"flag"
	"fmt"
	"math/rand/v2"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strconv"

	"gonum.org/v1/gonum/stat/distuv"

	"slicer/internal/dataset"
	"slicer/internal/drawfile"
)

const (
	bins, draws = 10, 99 // so that there are 10 ranks to a bin
	falseAlarms = 1e-3   // over all variables
)

type study struct {
	slicer, model, fit, work string
	data                     []string
	sets, thin               int
}

func main() {
	var s study
	flag.StringVar(&s.slicer, "slicer", "slicer", "the program to run")
	flag.StringVar(&s.fit, "fit", "", "fit this model instead, to see what a fault would look like")
	flag.IntVar(&s.sets, "sets", 200, "data sets; at least 50")
	flag.IntVar(&s.thin, "thin", 10, "iterations for each draw, enough to make them independent")
	flag.Parse()
	if flag.NArg() < 2 || s.sets < 5*bins {
		fmt.Fprintln(os.Stderr, "usage: calibrate [FLAGS] MODEL DATA...")
		flag.PrintDefaults()
		os.Exit(2)
	}
	s.model, s.data = flag.Arg(0), flag.Args()[1:]
	switch passed, err := s.run(); {
	case err != nil:
		fmt.Fprintln(os.Stderr, "calibrate:", err)
		os.Exit(1)
	case !passed:
		os.Exit(3)
	}
}

func (s study) run() (passed bool, err error) {
	if s.work, err = os.MkdirTemp("", "calibrate"); err != nil {
		return false, err
	}
	defer func() { err = errors.Join(err, os.RemoveAll(s.work)) }()
	prior := filepath.Join(s.work, "prior.csv")
	if _, err := s.call(s.model, "sample", "--prior", "-n", strconv.Itoa(s.sets), "--thin", strconv.Itoa(5*s.thin), "--seed", "0", "-o", prior); err != nil {
		return false, err
	}
	truths, err := dataset.Load(prior, nil)
	if err != nil {
		return false, err
	}
	copies, err := s.table(s.model, "predict", prior, "--seed", "0")
	if err != nil {
		return false, err
	}
	outcomes, err := findOutcomes(s.model, s.data, copies)
	if err != nil {
		return false, err
	}
	model := filepath.Join(s.work, "model.slicer")
	if err := outcomes.writeModel(cmp.Or(s.fit, s.model), model); err != nil {
		return false, err
	}
	counts, err := s.rank(model, outcomes, drawfile.Variables(truths))
	if err != nil {
		return false, err
	}
	return report(drawfile.Variables(truths), counts, s.sets), nil
}

// rank fits each data set, and counts each variable's ranks by tenths.
func (s study) rank(model string, o outcomes, truths []*dataset.Column) ([][bins]int, error) {
	counts, ties := make([][bins]int, len(truths)), rand.New(rand.NewPCG(1, 1))
	simulated := filepath.Join(s.work, "simulated.json")
	for set := range s.sets {
		if err := o.writeData(set, simulated); err != nil {
			return nil, err
		}
		fit, err := s.table(model, "sample", "--data", simulated, "-n", strconv.Itoa(draws), "--thin", strconv.Itoa(s.thin), "--seed", strconv.Itoa(set+1), "--quiet")
		if err != nil {
			return nil, fmt.Errorf("data set %d: %w", set+1, err)
		}
		for i, truth := range truths {
			column := fit.Column(truth.Name)
			if column == nil {
				return nil, fmt.Errorf("the fitted model has no %s", truth.Name)
			}
			want, truthErr := truth.Numbers()
			got, fitErr := column.Numbers()
			if err := errors.Join(truthErr, fitErr); err != nil {
				return nil, err
			}
			counts[i][rankOf(want[set], got, ties)*bins/(draws+1)]++
		}
	}
	return counts, nil
}

// rankOf breaks ties at random, as an integer parameter needs.
func rankOf(truth float64, draws []float64, ties *rand.Rand) int {
	below, equal := 0, 0
	for _, x := range draws {
		if x < truth {
			below++
		} else if x == truth {
			equal++
		}
	}
	return below + ties.IntN(equal+1)
}

func report(variables []*dataset.Column, counts [][bins]int, sets int) (passed bool) {
	limit, expected := distuv.ChiSquared{K: bins - 1}.Quantile(1-falseAlarms/float64(len(counts))), float64(sets)/bins
	passed = true
	for i, histogram := range counts {
		statistic := 0.0
		for _, count := range histogram {
			statistic += (float64(count) - expected) * (float64(count) - expected) / expected
		}
		fmt.Printf("%-16s ranks by tenths %3d  chi-squared %.1f (limit %.1f)\n", variables[i].Name, histogram, statistic, limit)
		passed = passed && statistic <= limit
	}
	return passed
}

func (s study) call(model string, args ...string) ([]byte, error) {
	args = slices.Concat(args, []string{"--model", model, "--format", "csv"})
	for _, path := range s.data {
		args = append(args, "--data", path)
	}
	var stderr bytes.Buffer
	cmd := exec.Command(s.slicer, args...)
	cmd.Stderr = &stderr
	out, err := cmd.Output()
	if err != nil {
		return nil, fmt.Errorf("slicer %s: %w\n%s", args[0], err, &stderr)
	}
	return out, nil
}

func (s study) table(model string, args ...string) (*dataset.Table, error) {
	out, err := s.call(model, args...)
	if err != nil {
		return nil, err
	}
	return dataset.Read(bytes.NewReader(out), "the output of slicer "+args[0])
}
