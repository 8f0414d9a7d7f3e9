package paper

import (
	"math"
	"slices"

	"slicer/internal/bench"
	"slicer/internal/cost"
	"slicer/internal/report/figure"
	"slicer/internal/sampler"
	"slicer/internal/tuning"
)

// SuiteFigure draws the rows that belong to one of the paper's experiments.
func SuiteFigure(suite bench.Suite, rows []bench.Row) figure.Sheet {
	rows = slices.DeleteFunc(slices.Clone(rows), func(r bench.Row) bool { return r.Suite != suite })
	switch suite {
	case bench.Laziness:
		return laziness(rows)
	case bench.Convergence:
		return convergence(rows)
	case bench.Tails:
		return tails(rows)
	case bench.Multivariate:
		return byFirstWidth("256-dimensional products, by hit-and-run", rows)
	case bench.Multimodal:
		return byFirstWidth("Mixtures", rows)
	}
	return byFirstWidth("Unimodal targets", rows)
}

func byMethod(rows []bench.Row) [][]bench.Row {
	return bench.GroupBy(rows, func(r bench.Row) sampler.Method { return r.Method })
}

func byTarget(rows []bench.Row) [][]bench.Row {
	return bench.GroupBy(rows, func(r bench.Row) string { return r.Target })
}

func byRule(rows []bench.Row) [][]bench.Row {
	return bench.GroupBy(rows, func(r bench.Row) tuning.Rule { return r.Tune })
}

// ruleCurves gives one line of totals for each tuner.
func ruleCurves(rows []bench.Row, x func(bench.Row) float64) []figure.Curve {
	var curves []figure.Curve
	for _, same := range byRule(rows) {
		name := same[0].Tune.String()
		c := figure.Curve{Label: name, Hue: ruleHue(name), Dots: true}
		for _, r := range same {
			c.Add(x(r), r.Total())
		}
		curves = append(curves, c)
	}
	return curves
}

func laziness(rows []bench.Row) figure.Sheet {
	sheet := figure.Sheet{Title: "What caching and laziness save", Columns: 3}
	parts := phaseParts()
	for _, phase := range []phasePart{parts[0], parts[2], {"total", cost.Phases.Total}} {
		c := figure.Chart{Title: phase.name, X: ratioAxis, Y: evalsAxis}
		for _, same := range byMethod(rows) {
			line := figure.Curve{Label: same[0].Method.String(), Hue: methodHue(same[0].Method.String())}
			for _, r := range same {
				line.Add(r.Width, phase.part(r.Phases))
			}
			if line.Label == "cache" {
				line.Stroke = figure.Dashed // its find lies on Neal's
			}
			c.Add(line)
		}
		if phase.name == "total" {
			c.Oracles = []float64{oracleOf(cost.Lazy)}
		}
		sheet.Charts = append(sheet.Charts, c)
	}
	return sheet
}

// byFirstWidth lets the untuned lines run off the top, so that the tuned ones can be told apart.
func byFirstWidth(title string, rows []bench.Row) figure.Sheet {
	sheet := figure.Sheet{Title: title + ": cost against the first width", Columns: len(byTarget(rows))}
	for _, method := range byMethod(rows) {
		for _, same := range byTarget(method) {
			oracle := same[0].Oracle()
			sheet.Charts = append(sheet.Charts, figure.Chart{
				Title: same[0].Target + ", " + same[0].Method.String(), X: "first width", Y: evalsAxis,
				LogY: true, Ceiling: 1.7 * oracle, Oracles: []float64{oracle},
				Curves: ruleCurves(same, func(r bench.Row) float64 { return r.Width }),
			})
		}
	}
	return sheet
}

// convergence draws, for each target, the median over first widths, inside the
// least and the greatest cost of any run.
func convergence(rows []bench.Row) figure.Sheet {
	sheet := figure.Sheet{Title: "Cost over the last half of the iterations so far: median over first widths", Columns: len(byRule(rows))}
	summary := func(rows []bench.Row, c figure.Curve, share float64) figure.Curve {
		for _, same := range bench.GroupBy(rows, func(r bench.Row) int { return r.Iteration }) {
			totals := make([]float64, len(same))
			for i, r := range same {
				totals[i] = r.Total()
			}
			slices.Sort(totals)
			c.Add(float64(same[0].Iteration), totals[int(math.Round(share*float64(len(totals)-1)))])
		}
		return c
	}
	for _, method := range byMethod(rows) {
		for _, same := range byRule(method) {
			oracle := same[0].Oracle()
			c := figure.Chart{
				Title: same[0].Method.String() + ", " + same[0].Tune.String(), X: "iteration", Y: evalsAxis,
				LogY: true, Ceiling: 4 * oracle, Oracles: []float64{oracle},
			}
			for hue, target := range byTarget(same) {
				c.Add(summary(target, figure.Curve{Label: target[0].Target, Hue: hue}, 0.5))
			}
			c.Add(summary(same, figure.Curve{Label: "best and worst run", Hue: figure.Grey, Stroke: figure.Dotted}, 1), summary(same, figure.Curve{Hue: figure.Grey, Stroke: figure.Dotted}, 0))
			sheet.Charts = append(sheet.Charts, c)
		}
	}
	return sheet
}

func tails(rows []bench.Row) figure.Sheet {
	sheet := figure.Sheet{Title: "Lazy doubling: one tuned width against a width for each level", Columns: 2}
	titles := map[bench.Family]string{bench.Gamma: "Gamma(α, 1)", bench.StudentT: "T(α)"}
	for _, family := range bench.GroupBy(rows, func(r bench.Row) bench.Family { return r.Family }) {
		sheet.Charts = append(sheet.Charts, figure.Chart{
			Title: titles[family[0].Family], X: "α", Y: evalsAxis, LogY: true, Oracles: []float64{family[0].Oracle()},
			Curves: ruleCurves(family, func(r bench.Row) float64 { return r.Alpha }),
		})
	}
	return sheet
}

// RaceFigure draws `slicer bench` on a target, with one line of the chart for each entrant.
func RaceFigure(finishes []bench.Finish) figure.Sheet {
	sheet := figure.Sheet{Title: "The methods on this target, warm-up included", Columns: 2, Charts: []figure.Chart{
		{Title: "Less is better", X: "evaluations per effective draw"},
		{Title: "More is better", X: "effective draws per second"},
	}}
	for i, measure := range []func(bench.Finish) float64{bench.Finish.EvalsPerESS, bench.Finish.ESSPerSecond} {
		c, dots := &sheet.Charts[i], figure.Curve{Stroke: figure.NoLine, Dots: true}
		for _, f := range slices.Backward(finishes) {
			dots.Add(measure(f), float64(len(c.Names)))
			c.Names = append(c.Names, f.String())
		}
		c.Add(dots)
	}
	return sheet
}
