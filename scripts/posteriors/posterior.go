package main

import (
	"bytes"
	"encoding/csv"
	"fmt"
	"math"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
)

// tolerance is how far a mean may be from the reference, in its standard
// deviations, and a standard deviation, as a share.
const tolerance = 0.15

type posterior struct{ name, dir, program, drawsFile string }

// A row is one line of a CSV, by column name.
type row map[string]string

// number is NaN where there is none.
func (r row) number(column string) float64 {
	value, err := strconv.ParseFloat(r[column], 64)
	if err != nil {
		return math.NaN()
	}
	return value
}

func parseRows(text []byte) ([]row, error) {
	lines, err := csv.NewReader(bytes.NewReader(bytes.TrimPrefix(text, []byte("\ufeff")))).ReadAll()
	if err != nil || len(lines) == 0 {
		return nil, err
	}
	rows := make([]row, len(lines)-1)
	for i, line := range lines[1:] {
		rows[i] = row{}
		for column, name := range lines[0] {
			rows[i][name] = line[column]
		}
	}
	return rows, nil
}

func readRows(path string) ([]row, error) {
	text, err := os.ReadFile(path)
	if err != nil {
		return nil, err
	}
	return parseRows(text)
}

// An outcome is what one process printed and cost.
type outcome struct {
	rows    []row
	warned  bool
	seconds float64 // of CPU
}

func (p posterior) slicer(args ...string) (outcome, error) {
	var stderr strings.Builder
	cmd := exec.Command(p.program, args...)
	cmd.Stderr = &stderr
	stdout, err := cmd.Output()
	if err != nil {
		return outcome{}, fmt.Errorf("%s: %w: %s", p.name, err, &stderr)
	}
	rows, err := parseRows(stdout)
	return outcome{rows, strings.Contains(stderr.String(), "warning:"), (cmd.ProcessState.UserTime() + cmd.ProcessState.SystemTime()).Seconds()}, err
}

func (p posterior) sample(seed int, args ...string) (outcome, error) {
	return p.slicer(slices.Concat([]string{
		"sample", "--model", filepath.Join(p.dir, "model.slicer"), "--data", filepath.Join(p.dir, "data.json"), "--seed", strconv.Itoa(seed),
	}, args)...)
}

// A verdict holds the worst of each figure over the variables.
type verdict struct{ ess, rhat, meanError, sdError float64 }

func (v verdict) right() bool { return v.meanError <= tolerance && v.sdError <= tolerance }

func (p posterior) judge(summary []row) (verdict, error) {
	reference, err := readRows(filepath.Join(p.dir, "reference.csv"))
	v := verdict{ess: math.Inf(1)}
	for _, got := range summary {
		v.ess, v.rhat = min(v.ess, got.number("ess_bulk")), max(v.rhat, got.number("rhat"))
	}
	for _, want := range reference {
		at := slices.IndexFunc(summary, func(r row) bool { return r["variable"] == want["variable"] })
		if at < 0 {
			return v, fmt.Errorf("%s: the draws lack %s", p.name, want["variable"])
		}
		got, sd := summary[at], want.number("sd")
		v.meanError = max(v.meanError, math.Abs(got.number("mean")-want.number("mean"))/sd)
		v.sdError = max(v.sdError, math.Abs(got.number("sd")/sd-1))
	}
	return v, err
}

func median(values []float64) float64 {
	sorted := slices.Sorted(slices.Values(values))
	return (sorted[(len(sorted)-1)/2] + sorted[len(sorted)/2]) / 2
}
