package figure

import (
	"math"
	"strconv"

	"slicer/internal/report"
)

// A scale maps values to the range 0 to 1 along one axis of a chart.
type scale struct {
	log       bool
	low, high float64 // in decades, if log
}

// scaleOver covers the values that it can show, with a small margin.
func scaleOver(values []float64, log bool) scale {
	s := scale{log: log, low: math.Inf(1), high: math.Inf(-1)}
	for _, value := range values {
		if s.shows(value) {
			s.low, s.high = min(s.low, s.transform(value)), max(s.high, s.transform(value))
		}
	}
	if s.low > s.high {
		s.low, s.high = 0, 1
	}
	room := 0.04 * (s.high - s.low)
	if room < 1e-6 {
		room = 0.1
	}
	s.low, s.high = s.low-room, s.high+room
	return s
}

func (s scale) shows(value float64) bool {
	return !math.IsNaN(value) && !math.IsInf(value, 0) && (!s.log || value > 0)
}

func (s scale) transform(value float64) float64 {
	if s.log {
		return math.Log10(value)
	}
	return value
}

func (s scale) position(value float64) float64 {
	return (s.transform(value) - s.low) / (s.high - s.low)
}

// ticks on a log scale are the finest round numbers that do not crowd.
func (s scale) ticks() []report.Tick {
	const mostTicks = 8
	if !s.log {
		return verticalTicks(s.low, s.high, false)
	}
	if span := s.high - s.low; span < 4 {
		for _, leads := range [][]float64{
			evenLeads(10), evenLeads(2), {1, 1.2, 1.5, 2, 3, 4, 5, 6, 7, 8, 9}, {1, 1.5, 2, 3, 4, 5, 6, 8}, {1, 2, 5},
		} {
			if ticks := s.logTicks(leads, 1); len(ticks) <= mostTicks {
				return ticks
			}
		}
	}
	for _, stride := range []int{1, 2, 3, 5, 10, 20, 50} {
		if ticks := s.logTicks([]float64{1}, stride); len(ticks) < mostTicks {
			return ticks
		}
	}
	return s.logTicks([]float64{1}, 100)
}

// logTicks marks the leading digits in every stride-th decade.
func (s scale) logTicks(leads []float64, stride int) (ticks []report.Tick) {
	for decade := int(math.Floor(s.low)); decade <= int(s.high); decade++ {
		for _, lead := range leads {
			value := lead * math.Pow10(decade)
			if at := s.position(value); decade%stride == 0 && at >= 0 && at <= 1 {
				ticks = append(ticks, report.Tick{Position: at, Label: strconv.FormatFloat(value, 'g', 6, 64)})
			}
		}
	}
	return ticks
}

// evenLeads runs from 1 up to 10 in steps of 1/perUnit.
func evenLeads(perUnit int) []float64 {
	leads := make([]float64, 9*perUnit)
	for i := range leads {
		leads[i] = 1 + float64(i)/float64(perUnit)
	}
	return leads
}
