// Package diag summarises draws and judges whether chains have mixed. R-hat,
// ESS and MCSE are those of Vehtari, Gelman, Simpson, Carpenter and Bürkner
// (2021), and agree with R's posterior package. NaN stands for NA.
package diag

import (
	"math"
	"slices"

	"slicer/internal/vec"
)

// Variable holds the draws of one scalar, a slice for each chain. Nothing here changes them.
type Variable struct {
	Name   string
	Chains [][]float64
}

// Len is the number of draws in all chains.
func (v Variable) Len() int {
	total := 0
	for _, chain := range v.Chains {
		total += len(chain)
	}
	return total
}

// Names lists the variables' names.
func Names(variables []Variable) []string {
	names := make([]string, len(variables))
	for i, v := range variables {
		names[i] = v.Name
	}
	return names
}

// Summary describes one variable. Mean, SD and the quantiles use every draw;
// the rest use CommonLength draws of each chain that has as many.
type Summary struct {
	Name                       string
	Mean, SD, Q5, Median, Q95  float64
	MCSEMean, ESSBulk, ESSTail float64
	RHat                       float64
}

// Summarise summarises each variable, on all cores if there is enough to do.
func Summarise(variables []Variable) []Summary {
	summaries := make([]Summary, len(variables))
	new(Measurer).forEach(variables, summarisedPerWorker, func(w *workspace, i int) { summaries[i] = w.summarise(variables[i]) })
	return summaries
}

// CommonLength is how many draws of each chain R-hat and ESS use, since they
// need equal lengths: that of the shortest chain. A chain under a tenth of the
// longest is passed over, or a job that died early would hide the rest.
func CommonLength(chains [][]float64) int {
	longest := 0
	for _, chain := range chains {
		longest = max(longest, len(chain))
	}
	common := longest
	for _, chain := range chains {
		if 10*len(chain) >= longest {
			common = min(common, len(chain))
		}
	}
	return common
}

// equalised cuts the chains to their CommonLength.
func equalised(chains [][]float64) [][]float64 {
	length := CommonLength(chains)
	equal := make([][]float64, 0, len(chains))
	for _, chain := range chains {
		if len(chain) >= length {
			equal = append(equal, chain[:length])
		}
	}
	return equal
}

func (w *workspace) summarise(v Variable) Summary {
	na := math.NaN()
	s := Summary{v.Name, na, na, na, na, na, na, na, na, na}
	if v.Len() == 0 || slices.ContainsFunc(v.Chains, hasNaN) {
		return s
	}
	w.load(v.Chains)
	s.Mean, s.SD = w.moments()
	s.Q5, s.Median, s.Q95 = Quantile(w.pooled.values, 0.05), median(w.pooled.values), Quantile(w.pooled.values, 0.95)

	equal := equalised(v.Chains)
	if len(equal[0]) < minLength {
		return s
	}
	if len(equal)*len(equal[0]) != len(w.pooled.values) {
		w.load(equal)
	}
	m := w.mixing(equal)
	s.RHat, s.ESSBulk = m.rhat(), m.essBulk
	s.ESSTail, _ = w.slowerTail(equal)
	if w.finite() {
		s.MCSEMean = s.SD / math.Sqrt(w.ess(w.rescaled(equal)))
	}
	return s
}

// hasNaN looks at each value only if their sum gives cause.
func hasNaN(values []float64) bool {
	return math.IsNaN(vec.Sum(values)) && slices.ContainsFunc(values, math.IsNaN)
}

// moments gives the mean and standard deviation of the loaded draws. It works on
// rescaled differences from the median, so no scale or offset costs digits.
func (w *workspace) moments() (mean, sd float64) {
	sorted := w.pooled.values
	low, high, n := sorted[0], sorted[len(sorted)-1], float64(len(sorted))
	if math.IsInf(low, 0) || math.IsInf(high, 0) {
		return low + high, math.NaN()
	}
	scale := unitScale(low, high)
	centre := sorted[len(sorted)/2] * scale
	differences := resize(&w.series, len(sorted))
	vec.Affine(differences, scale, sorted, -centre)
	offset := vec.Sum(differences) / n
	return (centre + offset) / scale, math.Sqrt(vec.SumSquaresAbout(differences, offset)/(n-1)) / scale
}

// unitScale is a power of two that brings the larger of |low| and |high| near 1.
func unitScale(low, high float64) float64 {
	_, exponent := math.Frexp(max(-low, high))
	return math.Ldexp(1, -min(max(exponent, -1000), 1000))
}

// Quantile interpolates in sorted values as R and NumPy do by default.
func Quantile(sorted []float64, p float64) float64 {
	// The conversions forbid fused arithmetic: a last bit can move a draw across the quantile.
	position := 1 + float64(float64(len(sorted)-1)*p)
	below := int(position)
	weight := position - float64(below)
	if weight == 0 || sorted[below] == sorted[below-1] {
		return sorted[below-1]
	}
	return float64((1-weight)*sorted[below-1]) + float64(weight*sorted[below])
}

func median(sorted []float64) float64 { return Quantile(sorted, 0.5) }
