package chain_test

import (
	"context"
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/stat"

	"slicer/internal/chain"
	"slicer/internal/diag"
	"slicer/internal/remark"
	"slicer/internal/report"
	"slicer/internal/target"
)

func pdf(text string, params ...string) target.Spec { return target.Spec{PDF: text, Params: params} }

func logpdf(text string, params ...string) target.Spec {
	return target.Spec{LogPDF: text, Params: params}
}

func startingAt(spec target.Spec, inits ...string) target.Spec {
	spec.Inits = inits
	return spec
}

func build(t testing.TB, spec target.Spec) *target.Target {
	t.Helper()
	built, err := target.Build(spec)
	if err != nil {
		t.Fatal(err)
	}
	return built
}

func defaults(method chain.Method, draws int) chain.Options {
	o := chain.Defaults()
	o.Method, o.Draws, o.Seed = method, draws, 1
	return o
}

// An outcome is all that a user would see of a run.
type outcome struct {
	variables []diag.Variable
	reports   []chain.Report
}

func sample(t *target.Target, s chain.Options, chains int) (outcome, error) {
	var o outcome
	for _, name := range t.Columns() {
		o.variables = append(o.variables, diag.Variable{Name: name, Chains: make([][]float64, chains)})
	}
	for k := range chains {
		if err := o.addChain(t, s, k); err != nil {
			return o, err
		}
	}
	return o, nil
}

func (o *outcome) addChain(t *target.Target, s chain.Options, k int) error {
	c, err := chain.New(context.Background(), t, s, k+1)
	if err != nil {
		return err
	}
	defer func() { _ = c.Close() }()
	if err := c.Warm(); err != nil {
		return err
	}
	row := make([]float64, len(o.variables))
	for range s.Draws {
		if err := c.Next(row); err != nil {
			return err
		}
		for i, value := range row {
			o.variables[i].Chains[k] = append(o.variables[i].Chains[k], value)
		}
	}
	o.reports = append(o.reports, c.Report())
	return nil
}

func mustSample(t testing.TB, spec target.Spec, s chain.Options, chains int) outcome {
	t.Helper()
	o, err := sample(build(t, spec), s, chains)
	if err != nil {
		t.Fatal(err)
	}
	return o
}

// said lists the chains' warnings, or their notes.
func (o outcome) said(warnings bool) []string {
	var texts []string
	for _, r := range o.reports {
		for _, found := range r.Remarks {
			_, isCount := found.Fact.(remark.Divergences) // as a note, it is shown only with --stats
			if (found.Severity == remark.Warning) == warnings && (warnings || !isCount) {
				texts = append(texts, report.Remark(found))
			}
		}
	}
	return texts
}

// warnings adds those that the draws themselves raise.
func (o outcome) warnings() []string {
	texts := o.said(true)
	for _, finding := range diag.Check(o.variables) {
		texts = append(texts, "poor mixing of "+finding.Name)
	}
	return texts
}

func (o outcome) evals(stage string) (total int64) {
	for _, report := range o.reports {
		for _, cost := range report.Costs {
			if cost.Stage == stage {
				total += cost.Evals
			}
		}
	}
	return total
}

func (o outcome) evalsPerEffectiveDraw() float64 {
	least := math.Inf(1)
	for _, summary := range diag.Summarise(o.variables) {
		least = min(least, summary.ESSBulk)
	}
	return float64(o.evals("sampling")) / least
}

// A fact is a true expectation: of f applied to one column's draws.
type fact struct {
	column int
	f      func(float64) float64
	want   float64
}

// below says that a share of the first column's mass lies below x.
func below(x, share float64) fact {
	return fact{0, func(draw float64) float64 {
		if draw < x {
			return 1
		}
		return 0
	}, share}
}

func mean(want float64) fact { return fact{0, func(x float64) float64 { return x }, want} }

// moments are the first two, standardised so that no square overflows.
func moments(column int, mean, sd float64) []fact {
	return []fact{
		{column, func(x float64) float64 { return (x - mean) / sd }, 0},
		{column, func(x float64) float64 { return (x - mean) / sd * ((x - mean) / sd) }, 1},
	}
}

// wrongBy is a fact's error in Monte Carlo standard errors.
func (o outcome) wrongBy(f fact) float64 {
	mapped := diag.Variable{}
	for _, draws := range o.variables[f.column].Chains {
		values := make([]float64, len(draws))
		for i, x := range draws {
			values[i] = f.f(x)
		}
		mapped.Chains = append(mapped.Chains, values)
	}
	gap := math.Abs(stat.Mean(slices.Concat(mapped.Chains...), nil) - f.want)
	if gap == 0 {
		return 0
	}
	return gap / diag.Summarise([]diag.Variable{mapped})[0].MCSEMean
}

// mostErrors makes a false alarm's probability about 6e-7 for each fact.
const mostErrors = 5

func (o outcome) holds(facts []fact) bool {
	return !slices.ContainsFunc(facts, func(f fact) bool { return !(o.wrongBy(f) <= mostErrors) })
}
