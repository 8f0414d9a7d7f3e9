package chain

import (
	"fmt"
	"slices"
	"strings"

	"slicer/internal/sampler"
	"slicer/internal/tuning"
)

// Settings say how to run a chain. Names are as on the command line.
type Settings struct {
	Method, Tune, Direction string
	Width                   float64
	Warmup                  int // iterations; -1 leaves it to the method
	Draws, Thin             int
	Seed                    uint64
	// Progress, if set, hears how far a warm-up of known length has come.
	Progress func(done, total int)
}

const (
	methodAuto       = "auto"
	methodElliptical = "elliptical"

	directionGibbs     = "gibbs"
	directionHitAndRun = "hit-and-run"
	directionWhitened  = "whitened"
	directionRadial    = "radial" // auto alone takes it

	shortestDefaultWarmup = 1000
	longestDefaultWarmup  = 20000

	smallestFirstWidth = 1e-305
	largestFirstWidth  = 1e305
)

var (
	lineMethods = []sampler.Method{sampler.Lazy, sampler.Cached, sampler.StepOut, sampler.Neal, sampler.ShrinkOnly}
	rules       = []tuning.Rule{tuning.Gradient, tuning.OneShot, tuning.Calibrated, tuning.Constant, tuning.None}
)

// Methods lists the values of Settings.Method.
func Methods() []string { return append(names(lineMethods), methodElliptical, methodAuto) }

// Tunes lists the values of Settings.Tune.
func Tunes() []string { return names(rules) }

// Directions lists the values of Settings.Direction.
func Directions() []string { return []string{directionGibbs, directionHitAndRun, directionWhitened} }

func names[T fmt.Stringer](values []T) []string {
	list := make([]string, len(values))
	for i, value := range values {
		list[i] = value.String()
	}
	return list
}

// Check reports settings that make no sense, whatever the target.
func (s Settings) Check() error {
	for _, choice := range []struct {
		flag, value string
		known       []string
	}{{"--method", s.Method, Methods()}, {"--tune", s.Tune, Tunes()}, {"--direction", s.Direction, Directions()}} {
		if !slices.Contains(choice.known, choice.value) {
			return fmt.Errorf("unknown %s %q; choose from %s", choice.flag, choice.value, strings.Join(choice.known, ", "))
		}
	}
	switch {
	case !(s.Width >= smallestFirstWidth && s.Width <= largestFirstWidth):
		return fmt.Errorf("--width must be a positive number between %g and %g, not %g", smallestFirstWidth, largestFirstWidth, s.Width)
	case s.Draws < 1:
		return fmt.Errorf("--draws must be at least 1, not %d", s.Draws)
	case s.Thin < 1:
		return fmt.Errorf("--thin must be at least 1, not %d", s.Thin)
	case s.Warmup < -1:
		return fmt.Errorf("--warmup must be at least 0, not %d", s.Warmup)
	case (s.Method == methodAuto || s.Method == methodElliptical) && s.Direction != directionGibbs:
		return fmt.Errorf("--method %s chooses its own directions; drop --direction, or use --method lazy", s.Method)
	}
	return nil
}

// lineMethod is the method of updates along lines, which auto and elliptical make too.
func (s Settings) lineMethod() sampler.Method {
	return lineMethods[max(slices.Index(names(lineMethods), s.Method), 0)]
}

func (s Settings) rule() tuning.Rule { return rules[slices.Index(Tunes(), s.Tune)] }

func (s Settings) fixedWarmup() int {
	if s.Warmup >= 0 {
		return s.Warmup
	}
	return min(max(s.Draws, shortestDefaultWarmup), longestDefaultWarmup)
}
