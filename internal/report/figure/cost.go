package figure

import (
	"fmt"
	"slices"

	"slicer/internal/bench"
	"slicer/internal/cost"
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
func traced(label string, hue int, low, high float64, f func(float64) float64) curve {
	c := curve{label: label, hue: hue}
	for _, x := range bench.LogGrid(low, high, curvePoints) {
		c.add(x, f(x))
	}
	return c
}

func totalCurve(scheme cost.Scheme, low, high, lambda float64) curve {
	return traced(scheme.String(), methodHue(scheme.String()), low, high, func(width float64) float64 {
		return cost.Expected(scheme, width/lambda).Total()
	})
}

func oracleOf(scheme cost.Scheme) float64 {
	_, at := cost.Optimum(scheme)
	return at.Total()
}

// Costs draws `slicer cost`: the totals, then each method's phases. Simulations,
// if there are any, are dots on the exact lines.
func Costs(trials []bench.Trial, simulations []bench.Simulation, surrogates bool) Sheet {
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
	simulated := func(method sampler.Method, hue int, part func(cost.Phases) float64) curve {
		dots := curve{hue: hue, stroke: noLine, dots: true}
		for i, simulation := range simulations {
			if trials[i].Method == method {
				dots.add(trials[i].Ratio, part(simulation.Phases))
			}
		}
		return dots
	}

	totals := chart{title: "Total", x: ratioAxis, y: evalsAxis, logY: true}
	versus := chart{title: "Total over stepping out's", x: ratioAxis, y: "ratio"}
	var phases, fits, misfits []chart
	for _, method := range methods {
		name := method.String()
		dots := simulated(method, methodHue(name), cost.Phases.Total)
		byPhase := chart{title: name + ", by phase", x: ratioAxis, y: evalsAxis, logY: method == sampler.StepOut}
		scheme, hasFormula := cost.ParseScheme(name)
		for i, phase := range phaseParts() {
			hue := firstPhaseHue + i
			points := simulated(method, hue, phase.part)
			if !hasFormula {
				points.label = phase.name
			} else if scheme != cost.Step || phase.name != "accept" {
				byPhase.add(traced(phase.name, hue, low, high, func(ratio float64) float64 { return phase.part(cost.Expected(scheme, ratio)) }))
			}
			byPhase.add(points)
		}
		phases = append(phases, byPhase)
		if !hasFormula {
			dots.label = name
			totals.add(dots)
			continue
		}
		totals.add(totalCurve(scheme, low, high, 1), dots)
		totals.oracles = append(totals.oracles, oracleOf(scheme))
		versus.add(traced(name, methodHue(name), low, high, func(ratio float64) float64 {
			return cost.Expected(scheme, ratio).Total() / cost.Expected(cost.Step, ratio).Total()
		}))
		if surrogates {
			fit, misfit := surrogateCharts(scheme, low, high)
			fits, misfits = append(fits, fit), append(misfits, misfit)
		}
	}
	sheet := Sheet{title: "Expected cost of one update", columns: 3, charts: []chart{totals}}
	if len(versus.curves) > 0 {
		sheet.charts = append(sheet.charts, versus)
	}
	if simulations != nil {
		sheet.title += " (lines are exact, dots simulated)"
	}
	// Each kind of chart starts a row.
	for _, row := range [][]chart{phases, fits, misfits} {
		for len(methods) >= sheet.columns && len(row) > 0 && len(sheet.charts)%sheet.columns != 0 {
			sheet.charts = append(sheet.charts, chart{})
		}
		sheet.charts = append(sheet.charts, row...)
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

func surrogateCharts(scheme cost.Scheme, low, high float64) (fit, errors chart) {
	fit = chart{title: scheme.String() + ", surrogates", x: ratioAxis, y: evalsAxis, logY: true}
	errors = chart{title: scheme.String() + ", surrogate error", x: ratioAxis, y: "error over the paper's bound"}
	exact := totalCurve(scheme, low, high, 1)
	exact.label, exact.hue = "exact", grey
	fit.add(exact)
	for _, rule := range cost.Rules() {
		hue := ruleHue(rule.String())
		surrogate := traced(rule.String(), hue, low, high, func(ratio float64) float64 { return cost.Surrogate(scheme, rule, ratio) })
		surrogate.stroke = dashed
		fit.add(surrogate)
		distance := traced("", hue, low, high, func(ratio float64) float64 { return cost.SurrogateError(scheme, rule, ratio) })
		distance.stroke = dashed
		errors.add(distance)
	}
	errors.add(curve{label: "bound", hue: grey, stroke: dotted, x: []float64{low, high}, y: []float64{1, 1}})
	return fit, errors
}

// Optima draws `slicer optimum`, against the width if lambda is not 0.
func Optima(schemes []cost.Scheme, lambda float64) Sheet {
	c := chart{x: fmt.Sprintf("width, for λ = %.4g", lambda), y: evalsAxis}
	if lambda == 0 {
		c.x, lambda = ratioAxis, 1
	}
	for _, scheme := range schemes {
		ratio, at := cost.Optimum(scheme)
		line := totalCurve(scheme, lambda/4, lambda*32, lambda)
		line.label = fmt.Sprintf("%s: %.3f at %.4g", scheme, at.Total(), ratio*lambda)
		c.add(line, curve{hue: line.hue, stroke: noLine, dots: true, x: []float64{ratio * lambda}, y: []float64{at.Total()}})
		c.oracles = append(c.oracles, at.Total())
	}
	return Sheet{title: "The cheapest width", columns: 1, charts: []chart{c}}
}

// Choices draws `slicer optimum --lambdas`, with a panel for each scheme's choices.
func Choices(schemes [][]cost.Choice, sliceWidths []float64) Sheet {
	sheet := Sheet{title: fmt.Sprintf("Mean cost over %d slice widths", len(sliceWidths)), columns: 3}
	for _, choices := range schemes {
		scheme, low, high := choices[0].Scheme, choices[0].Width, choices[0].Width
		for _, choice := range choices {
			low, high = min(low, choice.Width), max(high, choice.Width)
		}
		c := chart{title: scheme.String(), x: "width", y: evalsAxis, oracles: []float64{oracleOf(scheme)}}
		c.add(traced("", grey, max(low/6, 1e-307), min(high*12, 1e307), cost.MeanCurve(scheme, sliceWidths)))
		for _, choice := range choices {
			c.add(curve{label: choice.Rule, hue: ruleHue(choice.Rule), stroke: noLine, dots: true, x: []float64{choice.Width}, y: []float64{choice.Total}})
		}
		sheet.charts = append(sheet.charts, c)
	}
	return sheet
}

// ruleHue gives a rule one colour in every figure.
func ruleHue(name string) int {
	switch name {
	case "none":
		return grey
	case "exact":
		name = "calibrated"
	}
	return slices.Index([]string{"gradient", "oneshot", "calibrated", "constant"}, name)
}

// Survey draws `slicer cost` on a target: fixed widths as a line, and each tuner as a level.
func Survey(rows []bench.Measurement) Sheet {
	sheet := Sheet{title: "Cost of one update on this target", columns: 3}
	for _, method := range bench.GroupBy(rows, func(m bench.Measurement) sampler.Method { return m.Method }) {
		c := chart{title: method[0].Method.String(), x: "fixed width", y: evalsAxis, logY: true}
		if scheme, known := cost.ParseScheme(c.title); known {
			c.oracles = []float64{oracleOf(scheme)}
		}
		fixed := curve{label: "fixed", hue: grey, dots: true}
		for _, m := range method {
			if m.Tune == tuning.None {
				fixed.add(m.Width, m.Total())
				if limit := 5 * m.Total(); limit > 0 && (c.ceiling == 0 || limit < c.ceiling) {
					c.ceiling = limit
				}
			}
		}
		c.add(fixed)
		across := []float64{slices.Min(fixed.x) / 2, slices.Max(fixed.x) * 2}
		for _, m := range method {
			if m.Tune != tuning.None {
				c.add(curve{label: m.Tune.String(), hue: ruleHue(m.Tune.String()), x: across, y: []float64{m.Total(), m.Total()}})
			}
		}
		sheet.charts = append(sheet.charts, c)
	}
	return sheet
}
