package chain

import "slices"

// Work is a static estimate of time, in rough nanoseconds. It stands in for the
// clock, so that a seed fixes every choice.
const (
	// Until a kernel has run, an update is taken to cost this many evaluations.
	lineEvals    = 6
	ellipseEvals = 2

	lineOverhead    = 15 // for each evaluation
	ellipseOverhead = 45
	aimOverhead     = 60 // for each elliptical update
	normalDrawWork  = 5
)

// A workModel prices the steps of a mixer's kernels.
type workModel struct {
	frame *frame
	// perStep is the evaluations in a step of each kernel, as last measured.
	perStep [kernelCount]float64
	// The mean work of one evaluation along a real coordinate, and the work of a sweep of the integers.
	coordinate, integers float64
}

func newWorkModel(f *frame) workModel {
	d := float64(len(f.indices))
	m := workModel{frame: f, perStep: [kernelCount]float64{ellipseEvals, lineEvals * d, lineEvals * d}}
	for i, c := range f.coords {
		work := f.target.CoordinateWork(i) + lineOverhead
		if c.Integer {
			m.integers += lineEvals * work
		} else {
			m.coordinate += work / d
		}
	}
	return m
}

// measure takes the counts of a window.
func (m *workModel) measure(steps, evals [kernelCount]int64) {
	for k, count := range steps {
		if count > 0 {
			m.perStep[k] = float64(evals[k]) / float64(count)
		}
	}
}

// steps gives the work of one step of each kernel.
func (m *workModel) steps() []float64 {
	f := m.frame
	d := float64(len(f.indices))
	eval := f.target.Work() + f.shape.BendWork() + d/2
	stretch := d
	if f.shape.Dense() {
		stretch = d * d / 12
	}
	work := make([]float64, kernelCount)
	work[byEllipse] = aimOverhead + normalDrawWork*d + stretch + m.perStep[byEllipse]*(eval+ellipseOverhead)
	work[byWhitened] = m.perStep[byWhitened]*(eval+lineOverhead) + 1
	work[byCoordinate] = m.perStep[byCoordinate]*m.coordinate + f.target.Work()
	return work
}

// rates turns shares of the work into steps a round, the most frequent kernel having one.
func (m *workModel) rates(shares []float64) (rates [kernelCount]float64) {
	for k, work := range m.steps() {
		rates[k] = shares[k] / work
	}
	most := slices.Max(rates[:])
	for k := range rates {
		rates[k] /= most
	}
	return rates
}

// round is the work of one round.
func (m *workModel) round(rates [kernelCount]float64) float64 {
	total := m.integers
	for k, work := range m.steps() {
		total += rates[k] * work
	}
	return total
}

// roundEvals is the evaluations in one round.
func (m *workModel) roundEvals(rates [kernelCount]float64) float64 {
	total := float64(lineEvals * (len(m.frame.z) - len(m.frame.indices)))
	for k, evals := range m.perStep {
		total += rates[k] * evals
	}
	return total
}

// plainSweep is the work of one sweep over all coordinates at well-tuned widths.
func (m *workModel) plainSweep() float64 {
	return lineEvals*float64(len(m.frame.indices))*m.coordinate + m.frame.target.Work() + m.integers
}
