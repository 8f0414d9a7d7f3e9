package paper

import (
	"fmt"
	"slices"

	"slicer/internal/bench"
	"slicer/internal/cost"
	"slicer/internal/report/figure"
	"slicer/internal/sampler"
	"slicer/internal/tuning"
)

const (
	ratioAxis   = "w/λ"
	evalsAxis   = "evaluations per update"
	curvePoints = 241
	// Phases take the colours after those of the methods.
	firstPhaseHue = 4
)

// methodHue gives a method one colour in every figure.
func methodHue(name string) int {
	return slices.Index([]string{"lazy", "step", "cache", "neal"}, name)
}

// traced draws f as a smooth line from low to high.
func traced(label string, hue int, low, high float64, f func(float64) float64) figure.Curve {
	c := figure.Curve{Label: label, Hue: hue}
	for _, x := range bench.LogGrid(low, high, curvePoints) {
		c.Add(x, f(x))
	}
	return c
}

func totalCurve(scheme cost.Scheme, low, high, lambda float64) figure.Curve {
	return traced(scheme.String(), methodHue(scheme.String()), low, high, func(width float64) float64 {
		return cost.Expected(scheme, width/lambda).Total()
	})
}

func oracleOf(scheme cost.Scheme) float64 {
	_, at := cost.Optimum(scheme)
	return at.Total()
}

// CostFigure draws `slicer cost`: the totals, then each method's phases. Simulations,
// if there are any, are dots on the exact lines.
func CostFigure(trials []bench.Trial, simulations []bench.Simulation, surrogates bool) figure.Sheet {
	var methods []sampler.Method
	low, high := trials[0].Ratio, trials[0].Ratio
	for _, trial := range trials {
		low, high = min(low, trial.Ratio), max(high, trial.Ratio)
		if !slices.Contains(methods, trial.Method) {
			methods = append(methods, trial.Method)
		}
	}
	if low == high {
		low, high = low/10, high*10
	}
	simulated := func(method sampler.Method, hue int, part func(cost.Phases) float64) figure.Curve {
		dots := figure.Curve{Hue: hue, Stroke: figure.NoLine, Dots: true}
		for i, simulation := range simulations {
			if trials[i].Method == method {
				dots.Add(trials[i].Ratio, part(simulation.Phases))
			}
		}
		return dots
	}

	totals := figure.Chart{Title: "Total", X: ratioAxis, Y: evalsAxis, LogY: true}
	versus := figure.Chart{Title: "Total over stepping out's", X: ratioAxis, Y: "ratio"}
	var phases, fits, errorCharts []figure.Chart
	for _, method := range methods {
		name := method.String()
		dots := simulated(method, methodHue(name), cost.Phases.Total)
		byPhase := figure.Chart{Title: name + ", by phase", X: ratioAxis, Y: evalsAxis, LogY: method == sampler.StepOut}
		scheme, hasFormula := cost.ParseScheme(name)
		for i, phase := range phaseParts() {
			hue := firstPhaseHue + i
			points := simulated(method, hue, phase.part)
			if !hasFormula {
				points.Label = phase.name
			} else if scheme != cost.Step || phase.name != "accept" {
				byPhase.Add(traced(phase.name, hue, low, high, func(ratio float64) float64 { return phase.part(cost.Expected(scheme, ratio)) }))
			}
			byPhase.Add(points)
		}
		phases = append(phases, byPhase)
		if !hasFormula {
			dots.Label = name
			totals.Add(dots)
			continue
		}
		totals.Add(totalCurve(scheme, low, high, 1), dots)
		totals.Oracles = append(totals.Oracles, oracleOf(scheme))
		versus.Add(traced(name, methodHue(name), low, high, func(ratio float64) float64 {
			return cost.Expected(scheme, ratio).Total() / cost.Expected(cost.Step, ratio).Total()
		}))
		if surrogates {
			fit, errorChart := surrogateCharts(scheme, low, high)
			fits, errorCharts = append(fits, fit), append(errorCharts, errorChart)
		}
	}
	sheet := figure.Sheet{Title: "Expected cost of one update", Columns: 3, Charts: []figure.Chart{totals}}
	if len(versus.Curves) > 0 {
		sheet.Charts = append(sheet.Charts, versus)
	}
	if simulations != nil {
		sheet.Title += " (lines are exact, dots simulated)"
	}
	// Each kind of chart starts a row.
	for _, row := range [][]figure.Chart{phases, fits, errorCharts} {
		for len(methods) >= sheet.Columns && len(row) > 0 && len(sheet.Charts)%sheet.Columns != 0 {
			sheet.Charts = append(sheet.Charts, figure.Chart{})
		}
		sheet.Charts = append(sheet.Charts, row...)
	}
	return sheet
}

type phasePart struct {
	name string
	part func(cost.Phases) float64
}

func phaseParts() []phasePart {
	return []phasePart{
		{"find", func(p cost.Phases) float64 { return p.Find }},
		{"shrink", func(p cost.Phases) float64 { return p.Shrink }},
		{"accept", func(p cost.Phases) float64 { return p.Accept }},
	}
}

func surrogateCharts(scheme cost.Scheme, low, high float64) (fit, errors figure.Chart) {
	fit = figure.Chart{Title: scheme.String() + ", surrogates", X: ratioAxis, Y: evalsAxis, LogY: true}
	errors = figure.Chart{Title: scheme.String() + ", surrogate error", X: ratioAxis, Y: "error over the paper's bound"}
	exact := totalCurve(scheme, low, high, 1)
	exact.Label, exact.Hue = "exact", figure.Grey
	fit.Add(exact)
	for _, rule := range cost.Rules() {
		hue := ruleHue(rule.String())
		surrogate := traced(rule.String(), hue, low, high, func(ratio float64) float64 { return cost.Surrogate(scheme, rule, ratio) })
		surrogate.Stroke = figure.Dashed
		fit.Add(surrogate)
		distance := traced("", hue, low, high, func(ratio float64) float64 { return cost.SurrogateError(scheme, rule, ratio) })
		distance.Stroke = figure.Dashed
		errors.Add(distance)
	}
	errors.Add(figure.Curve{Label: "bound", Hue: figure.Grey, Stroke: figure.Dotted, X: []float64{low, high}, Y: []float64{1, 1}})
	return fit, errors
}

// OptimumFigure draws `slicer optimum`, against the width if lambda is not 0.
func OptimumFigure(schemes []cost.Scheme, lambda float64) figure.Sheet {
	c := figure.Chart{X: fmt.Sprintf("width, for λ = %.4g", lambda), Y: evalsAxis}
	if lambda == 0 {
		c.X, lambda = ratioAxis, 1
	}
	for _, scheme := range schemes {
		ratio, at := cost.Optimum(scheme)
		line := totalCurve(scheme, lambda/4, lambda*32, lambda)
		line.Label = fmt.Sprintf("%s: %.3f at %.4g", scheme, at.Total(), ratio*lambda)
		c.Add(line, figure.Curve{Hue: line.Hue, Stroke: figure.NoLine, Dots: true, X: []float64{ratio * lambda}, Y: []float64{at.Total()}})
		c.Oracles = append(c.Oracles, at.Total())
	}
	return figure.Sheet{Title: "The cheapest width", Columns: 1, Charts: []figure.Chart{c}}
}

// ChoiceFigure draws `slicer optimum --lambdas`, with a panel for each scheme's choices.
func ChoiceFigure(schemes [][]cost.Choice, sliceWidths []float64) figure.Sheet {
	sheet := figure.Sheet{Title: fmt.Sprintf("Mean cost over %d slice widths", len(sliceWidths)), Columns: 3}
	for _, choices := range schemes {
		scheme, low, high := choices[0].Scheme, choices[0].Width, choices[0].Width
		for _, choice := range choices {
			low, high = min(low, choice.Width), max(high, choice.Width)
		}
		c := figure.Chart{Title: scheme.String(), X: "width", Y: evalsAxis, Oracles: []float64{oracleOf(scheme)}}
		c.Add(traced("", figure.Grey, max(low/6, 1e-307), min(high*12, 1e307), cost.MeanCurve(scheme, sliceWidths)))
		for _, choice := range choices {
			c.Add(figure.Curve{Label: choice.Rule, Hue: ruleHue(choice.Rule), Stroke: figure.NoLine, Dots: true, X: []float64{choice.Width}, Y: []float64{choice.Total}})
		}
		sheet.Charts = append(sheet.Charts, c)
	}
	return sheet
}

// ruleHue gives a rule one colour in every figure.
func ruleHue(name string) int {
	switch name {
	case "none":
		return figure.Grey
	case "exact":
		name = "calibrated"
	}
	return slices.Index([]string{"gradient", "oneshot", "calibrated", "constant"}, name)
}

// SurveyFigure draws `slicer cost` on a target: fixed widths as a line, and each tuner as a level.
func SurveyFigure(rows []bench.Measurement) figure.Sheet {
	sheet := figure.Sheet{Title: "Cost of one update on this target", Columns: 3}
	for _, method := range bench.GroupBy(rows, func(m bench.Measurement) sampler.Method { return m.Method }) {
		c := figure.Chart{Title: method[0].Method.String(), X: "fixed width", Y: evalsAxis, LogY: true}
		if scheme, known := cost.ParseScheme(c.Title); known {
			c.Oracles = []float64{oracleOf(scheme)}
		}
		fixed := figure.Curve{Label: "fixed", Hue: figure.Grey, Dots: true}
		for _, m := range method {
			if m.Tune == tuning.None {
				fixed.Add(m.Width, m.Total())
				if limit := 5 * m.Total(); limit > 0 && (c.Ceiling == 0 || limit < c.Ceiling) {
					c.Ceiling = limit
				}
			}
		}
		c.Add(fixed)
		across := []float64{slices.Min(fixed.X) / 2, slices.Max(fixed.X) * 2}
		for _, m := range method {
			if m.Tune != tuning.None {
				c.Add(figure.Curve{Label: m.Tune.String(), Hue: ruleHue(m.Tune.String()), X: across, Y: []float64{m.Total(), m.Total()}})
			}
		}
		sheet.Charts = append(sheet.Charts, c)
	}
	return sheet
}
