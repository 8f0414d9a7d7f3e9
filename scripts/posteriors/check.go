package main

import (
	"context"
	"errors"
	"fmt"
	"math"
	"strconv"
	"strings"
)

// check runs two chains. The first begins with the draws of the timed run of that seed.
func (j *job) check(ctx context.Context, p *posterior, model string, seed int) error {
	out, err := j.sample(ctx, p, model, seed, "--chains", "2", "-n", strconv.Itoa(p.suite.checkDraws), "--show", "summary")
	if err != nil {
		return err
	}
	summary, err := out.rows()
	if err != nil {
		return err
	}
	return errors.Join(p.suite.compare(summary, p.reference), warning(out))
}

func warning(out outcome) error {
	for line := range strings.Lines(out.stderr) {
		if strings.HasPrefix(line, "warning:") {
			return errors.New(strings.TrimSpace(line))
		}
	}
	return nil
}

// disagreeing names the variables of the reference that ours lacks or differs on.
func disagreeing(ours, reference []row, agree func(got, want row) bool) (names []string) {
	byName := map[string]row{}
	for _, r := range ours {
		byName[r["variable"]] = r
	}
	for _, want := range reference {
		if !agree(byName[want["variable"]], want) {
			names = append(names, want["variable"])
		}
	}
	return names
}

func offError(off []string) error {
	return fmt.Errorf("%d variables differ from the reference, such as %s", len(off), off[0])
}

// momentErrors are the distance of the mean in reference deviations, and of the deviation as a share.
func momentErrors(got, want row) (mean, sd float64) {
	return math.Abs(got.number("mean")-want.number("mean")) / want.number("sd"), math.Abs(got.number("sd")/want.number("sd") - 1)
}

func compareMoments(ours, reference []row) error {
	const tolerance = 0.15
	off := disagreeing(ours, reference, func(got, want row) bool {
		mean, sd := momentErrors(got, want)
		return mean <= tolerance && sd <= tolerance
	})
	if len(off) > 0 {
		return offError(off)
	}
	return nil
}

// compareQuantiles suits parameters that have no variance. A few elements of
// long vectors may differ, since the references have Monte Carlo error too.
func compareQuantiles(ours, reference []row) error {
	const shift, factor, share = 0.3, 1.4, 0.03
	// For a normal, this is the deviation.
	spread := func(r row) float64 { return (r.number("q95") - r.number("q5")) / 3.29 }
	off := disagreeing(ours, reference, func(got, want row) bool {
		ratio := spread(got) / spread(want)
		return math.Abs(got.number("median")-want.number("median")) <= shift*spread(want) && ratio >= 1/factor && ratio <= factor
	})
	for _, name := range off {
		if !strings.Contains(name, "[") {
			return fmt.Errorf("%s differs from the reference", name)
		}
	}
	if float64(len(off)) > share*float64(len(reference)) {
		return offError(off)
	}
	return nil
}
