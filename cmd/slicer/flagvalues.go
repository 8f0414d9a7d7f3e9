package main

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"slicer/internal/prose"

	"github.com/spf13/cobra"
)

// countValue is a whole number in a range, which may be typed as 1e6 or 1_000_000.
type countValue struct {
	value     *int
	low, high int
}

// newCount makes a flag value whose default is *value:
//
//	cmd.Flags().Var(newCount(&points, 2, 1e6), "points", "...")
func newCount(value *int, low, high int) countValue { return countValue{value, low, high} }

func (c countValue) Type() string { return "N" }

// String hides a default outside the range, which stands for "not given".
func (c countValue) String() string {
	if *c.value < c.low {
		return "0"
	}
	return strconv.Itoa(*c.value)
}

func (c countValue) Set(text string) error {
	number, err := strconv.ParseFloat(strings.TrimSpace(text), 64)
	switch {
	case err != nil && !errors.Is(err, strconv.ErrRange), number != math.Floor(number):
		return errors.New("it must be a whole number, such as 5000 or 1e6")
	case number < float64(c.low):
		return fmt.Errorf("it must be at least %d", c.low)
	case number > float64(c.high):
		return fmt.Errorf("the limit is %d", c.high)
	}
	*c.value = int(number)
	return nil
}

// positiveValue is a finite number above zero.
type positiveValue float64

func (p *positiveValue) Type() string   { return "X" }
func (p *positiveValue) String() string { return strconv.FormatFloat(float64(*p), 'g', -1, 64) }

func (p *positiveValue) Set(text string) error {
	number, err := strconv.ParseFloat(strings.TrimSpace(text), 64)
	if err != nil || !(number > 0) || math.IsInf(number, 0) {
		return errors.New("it must be a positive, finite number, such as 0.5 or 1e-3")
	}
	*p = positiveValue(number)
	return nil
}

// seedValue is decimal even with a leading zero, as `seq -w` writes numbers.
type seedValue uint64

func (s *seedValue) Type() string   { return "N" }
func (s *seedValue) String() string { return "" } // the random default is not for --help

func (s *seedValue) Set(text string) error {
	seed, err := strconv.ParseUint(strings.TrimSpace(text), 10, 64)
	if err != nil {
		return fmt.Errorf("it must be a whole number from 0 to %d", uint64(math.MaxUint64))
	}
	*s = seedValue(seed)
	return nil
}

// choiceValue is one of a list of values, each known by the word that it prints as.
type choiceValue[T comparable] struct {
	value   *T
	choices []T
	words   []string
}

func newChoice[T comparable](value *T, choices []T) choiceValue[T] {
	c := choiceValue[T]{value: value, choices: choices}
	for _, choice := range choices {
		c.words = append(c.words, fmt.Sprint(choice))
	}
	return c
}

func (c choiceValue[T]) Type() string   { return "NAME" }
func (c choiceValue[T]) String() string { return fmt.Sprint(*c.value) }

func (c choiceValue[T]) Set(text string) error {
	if at := slices.Index(c.words, strings.ToLower(text)); at >= 0 {
		*c.value = c.choices[at]
		return nil
	}
	if near := prose.Nearest(text, c.words); near != "" {
		return fmt.Errorf("did you mean %s? The choices are %s", near, strings.Join(c.words, ", "))
	}
	return fmt.Errorf("the choices are %s", strings.Join(c.words, ", "))
}

// addChoiceFlag adds a flag whose default is *value. The choices are checked,
// appended to the help text, and offered by shell completion.
func addChoiceFlag[T comparable](cmd *cobra.Command, value *T, name, usage string, choices ...T) {
	c := newChoice(value, choices)
	cmd.Flags().Var(c, name, usage+": "+strings.Join(c.words, ", "))
	completeWith(cmd, name, c.words...)
}

// completeWith has the shell offer words as the values of a flag.
func completeWith(cmd *cobra.Command, flag string, words ...string) {
	// This fails only for a flag that does not exist, which the completion tests would show.
	_ = cmd.RegisterFlagCompletionFunc(flag, cobra.FixedCompletions(words, cobra.ShellCompDirectiveNoFileComp))
}
