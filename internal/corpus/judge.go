package corpus

import (
	"cmp"
	"encoding/csv"
	"fmt"
	"math"
	"strconv"
	"strings"
)

const (
	defaultWithin = 0.2 // four standard errors at an effective sample size of 400
	sdFactor      = 1.5
)

// quantileColumns names the summary's column for each probability.
var quantileColumns = map[float64]string{0.05: "q5", 0.5: "median", 0.95: "q95"}

// An Outcome is how one run came out.
type Outcome int

const (
	Right Outcome = iota
	RightButWarned
	WrongAndWarned
	QuietlyWrong
	Refused
	NoAnswer
	outcomes
)

func (o Outcome) String() string {
	return [outcomes]string{"right", "right but warned", "wrong and warned", "quietly wrong", "refused", "no answer"}[o]
}

// A Result is the outcome of a run, with the evidence for any outcome but Right.
type Result struct {
	Outcome Outcome
	Detail  string
}

// judge classifies a run that ended normally, from its summary in CSV and its messages.
func (c Case) judge(stdout, stderr string) (Result, error) {
	s, err := parseSummary(stdout)
	if err != nil {
		return Result{}, fmt.Errorf("%s: reading the summary: %w", c.Name, err)
	}
	miss, warning := c.firstMiss(s), firstLine(stderr, "warning:")
	switch {
	case miss == "" && warning == "":
		return Result{Right, ""}, nil
	case miss == "":
		return Result{RightButWarned, warning}, nil
	case warning == "":
		return Result{QuietlyWrong, miss}, nil
	}
	return Result{WrongAndWarned, miss + "; " + warning}, nil
}

// firstMiss describes an estimate that is too far from the truth, if there is one.
func (c Case) firstMiss(s summary) string {
	for _, q := range c.Quantiles {
		column := quantileColumns[q.P]
		if got := s.value(q.Variable, column); !between(q.Low, got, q.High) {
			return fmt.Sprintf("%s of %s is %.5g, not %.5g (%.5g to %.5g)", column, q.Variable, got, q.Value, q.Low, q.High)
		}
	}
	if c.Variable == "" {
		return ""
	}
	slack := cmp.Or(c.Within, defaultWithin) * c.SD
	if got := s.value(c.Variable, "mean"); !between(c.Mean-slack, got, c.Mean+slack) {
		return fmt.Sprintf("mean of %s is %.5g, not %.5g", c.Variable, got, c.Mean)
	}
	if got := s.value(c.Variable, "sd"); !between(c.SD/sdFactor, got, c.SD*sdFactor) {
		return fmt.Sprintf("sd of %s is %.5g, not %.5g", c.Variable, got, c.SD)
	}
	return ""
}

func between(low, x, high float64) bool { return low <= x && x <= high }

func firstLine(text, prefix string) string {
	for line := range strings.Lines(text) {
		if strings.HasPrefix(line, prefix) {
			return strings.TrimSpace(line)
		}
	}
	return ""
}

type cell struct{ variable, column string }

type summary map[cell]string

func parseSummary(text string) (summary, error) {
	rows, err := csv.NewReader(strings.NewReader(text)).ReadAll()
	if err != nil {
		return nil, err
	}
	if len(rows) < 2 || rows[0][0] != "variable" {
		return nil, fmt.Errorf("no table of variables in %.80q", text)
	}
	s := summary{}
	for _, row := range rows[1:] {
		for i, column := range rows[0] {
			s[cell{row[0], column}] = row[i]
		}
	}
	return s, nil
}

// value gives NaN for a cell that is missing or NA, which no interval holds.
func (s summary) value(variable, column string) float64 {
	x, err := strconv.ParseFloat(s[cell{variable, column}], 64)
	if err != nil {
		return math.NaN()
	}
	return x
}
