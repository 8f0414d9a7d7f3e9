package main

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"slicer/internal/report/paper"

	"github.com/spf13/cobra"
)

// This file holds the flag values of cost, optimum and bench.

// A ratio or a width stays where a window, and a few doublings of it, are ordinary floats.
const smallestScale, largestScale = 1e-300, 1e300

// scaleValue is a ratio or a width. Zero stands for "not given".
type scaleValue float64

func (s *scaleValue) Type() string   { return "X" }
func (s *scaleValue) String() string { return strconv.FormatFloat(float64(*s), 'g', -1, 64) }

func (s *scaleValue) Set(text string) error {
	var number positiveValue
	if err := number.Set(text); err != nil {
		return err
	}
	if number < smallestScale || number > largestScale {
		return fmt.Errorf("it must be from %g to %g", smallestScale, largestScale)
	}
	*s = scaleValue(number)
	return nil
}

// scaleList is ratios or widths with commas between them. The flag may be repeated.
type scaleList []float64

func (l *scaleList) Type() string   { return "LIST" }
func (l *scaleList) String() string { return "" }

func (l *scaleList) Set(text string) error {
	for item := range strings.SplitSeq(text, ",") {
		var number scaleValue
		if err := number.Set(item); err != nil {
			return nameItem(text, item, err)
		}
		*l = append(*l, float64(number))
	}
	return nil
}

func nameItem(list, item string, err error) error {
	if item == list {
		return err
	}
	return fmt.Errorf("at %q: %w", item, err)
}

// choiceList is words from a list, with commas between them. The flag may be repeated.
type choiceList struct{ words, choices []string }

func (l *choiceList) Type() string   { return "LIST" }
func (l *choiceList) String() string { return "" }

func (l *choiceList) Set(text string) error {
	for item := range strings.SplitSeq(text, ",") {
		var word string
		if err := (newChoice(&word, l.choices)).Set(strings.TrimSpace(item)); err != nil {
			return nameItem(text, item, err)
		}
		if !slices.Contains(l.words, word) {
			l.words = append(l.words, word)
		}
	}
	return nil
}

// register adds --method, which defaults to the schemes that have a formula.
func (l *choiceList) register(cmd *cobra.Command, choices ...string) {
	l.choices = choices
	cmd.Flags().Var(l, "method", "any of "+strings.Join(choices, ", ")+" (default step,cache,lazy)")
	completeWith(cmd, "method", choices...)
}

func (l *choiceList) methods() []string {
	if len(l.words) == 0 {
		return []string{"step", "cache", "lazy"}
	}
	return l.words
}

// toleranceValue is a fraction, typed as 5% or 0.05. A bare 5 is 5% too: nobody
// wants a gate that lets costs grow sixfold.
type toleranceValue float64

func (t *toleranceValue) Type() string   { return "PERCENT" }
func (t *toleranceValue) String() string { return paper.Percent(float64(*t)) }

func (t *toleranceValue) Set(text string) error {
	digits, isPercent := strings.CutSuffix(strings.TrimSpace(text), "%")
	number, err := strconv.ParseFloat(strings.TrimSpace(digits), 64)
	if err != nil || !(number >= 0) || math.IsInf(number, 0) {
		return errors.New("it must be a percentage or a fraction that is not negative, such as 5% or 0.05")
	}
	if isPercent || number >= 1 {
		number /= 100
	}
	*t = toleranceValue(number)
	return nil
}
