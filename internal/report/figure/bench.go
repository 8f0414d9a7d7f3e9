package figure

import (
	"math"
	"slices"

	"slicer/internal/bench"
	"slicer/internal/cost"
	"slicer/internal/sampler"
	"slicer/internal/tuning"
)

// Suite draws the rows that belong to one of the paper's experiments.
func Suite(suite bench.Suite, rows []bench.Row) Sheet {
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
func ruleCurves(rows []bench.Row, x func(bench.Row) float64) []curve {
	var curves []curve
	for _, same := range byRule(rows) {
		name := same[0].Tune.String()
		c := curve{label: name, hue: ruleHue(name), dots: true}
		for _, r := range same {
			c.add(x(r), r.Total())
		}
		curves = append(curves, c)
	}
	return curves
}

func laziness(rows []bench.Row) Sheet {
	sheet := Sheet{title: "What caching and laziness save", columns: 3}
	parts := phaseParts()
	for _, phase := range []phasePart{parts[0], parts[2], {"total", cost.Phases.Total}} {
		c := chart{title: phase.name, x: ratioAxis, y: evalsAxis}
		for _, same := range byMethod(rows) {
			line := curve{label: same[0].Method.String(), hue: methodHue(same[0].Method.String())}
			for _, r := range same {
				line.add(r.Width, phase.part(r.Phases))
			}
			if line.label == "cache" {
				line.stroke = dashed // its find lies on Neal's
			}
			c.add(line)
		}
		if phase.name == "total" {
			c.oracles = []float64{oracleOf(cost.Lazy)}
		}
		sheet.charts = append(sheet.charts, c)
	}
	return sheet
}

// byFirstWidth lets the untuned lines run off the top, so that the tuned ones can be told apart.
func byFirstWidth(title string, rows []bench.Row) Sheet {
	sheet := Sheet{title: title + ": cost against the first width", columns: len(byTarget(rows))}
	for _, method := range byMethod(rows) {
		for _, same := range byTarget(method) {
			oracle := same[0].Oracle()
			sheet.charts = append(sheet.charts, chart{
				title: same[0].Target + ", " + same[0].Method.String(), x: "first width", y: evalsAxis,
				logY: true, ceiling: 1.7 * oracle, oracles: []float64{oracle},
				curves: ruleCurves(same, func(r bench.Row) float64 { return r.Width }),
			})
		}
	}
	return sheet
}

// convergence draws, for each target, the median over first widths, inside the
// least and the greatest cost of any run.
func convergence(rows []bench.Row) Sheet {
	sheet := Sheet{title: "Cost over the last half of the iterations so far: median over first widths", columns: len(byRule(rows))}
	summary := func(rows []bench.Row, c curve, share float64) curve {
		for _, same := range bench.GroupBy(rows, func(r bench.Row) int { return r.Iteration }) {
			totals := make([]float64, len(same))
			for i, r := range same {
				totals[i] = r.Total()
			}
			slices.Sort(totals)
			c.add(float64(same[0].Iteration), totals[int(math.Round(share*float64(len(totals)-1)))])
		}
		return c
	}
	for _, method := range byMethod(rows) {
		for _, same := range byRule(method) {
			oracle := same[0].Oracle()
			c := chart{
				title: same[0].Method.String() + ", " + same[0].Tune.String(), x: "iteration", y: evalsAxis,
				logY: true, ceiling: 4 * oracle, oracles: []float64{oracle},
			}
			for hue, target := range byTarget(same) {
				c.add(summary(target, curve{label: target[0].Target, hue: hue}, 0.5))
			}
			c.add(summary(same, curve{label: "best and worst run", hue: grey, stroke: dotted}, 1), summary(same, curve{hue: grey, stroke: dotted}, 0))
			sheet.charts = append(sheet.charts, c)
		}
	}
	return sheet
}

func tails(rows []bench.Row) Sheet {
	sheet := Sheet{title: "Lazy doubling: one tuned width against a width for each level", columns: 2}
	titles := map[bench.Family]string{bench.Gamma: "Gamma(α, 1)", bench.StudentT: "T(α)"}
	for _, family := range bench.GroupBy(rows, func(r bench.Row) bench.Family { return r.Family }) {
		sheet.charts = append(sheet.charts, chart{
			title: titles[family[0].Family], x: "α", y: evalsAxis, logY: true, oracles: []float64{family[0].Oracle()},
			curves: ruleCurves(family, func(r bench.Row) float64 { return r.Alpha }),
		})
	}
	return sheet
}

// Race draws `slicer bench` on a target, with one line of the chart for each entrant.
func Race(finishes []bench.Finish) Sheet {
	sheet := Sheet{title: "The methods on this target, warm-up included", columns: 2, charts: []chart{
		{title: "Less is better", x: "evaluations per effective draw"},
		{title: "More is better", x: "effective draws per second"},
	}}
	for i, measure := range []func(bench.Finish) float64{bench.Finish.EvalsPerESS, bench.Finish.ESSPerSecond} {
		c, dots := &sheet.charts[i], curve{stroke: noLine, dots: true}
		for _, f := range slices.Backward(finishes) {
			dots.add(measure(f), float64(len(c.names)))
			c.names = append(c.names, f.String())
		}
		c.add(dots)
	}
	return sheet
}
