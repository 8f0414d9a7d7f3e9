package chain

import "slicer/internal/tuning/mixing"

// The kernels of a mixer, which index its arrays.
const (
	byEllipse = iota
	byWhitened
	byCoordinate
	kernelCount
)

// A mixer takes turns among kernels on a schedule that never looks at the
// chain's state. A round gives each kernel its rate of steps, carrying
// fractions over, and then steps each of the extras.
type mixer struct {
	*walker
	kernels [kernelCount]mover
	rates   [kernelCount]float64 // steps a round, at most 1
	extras  []mover              // integer coordinates and wide updates
	rounds  float64              // in an iteration

	credits     [kernelCount]float64
	roundCredit float64

	// While warming up: where to record, and the steps and evaluations of each kernel.
	window       *mixing.Window
	steps, evals [kernelCount]int64
}

func (m *mixer) step() {
	for m.roundCredit += m.rounds; m.roundCredit >= 1 && !m.halted.Load(); m.roundCredit-- {
		m.round()
	}
}

func (m *mixer) round() {
	for k := range m.kernels {
		if m.credits[k] += m.rates[k]; m.credits[k] < 1 {
			continue
		}
		m.credits[k]--
		if m.window == nil {
			m.kernels[k].step()
		} else {
			m.stepAndRecord(k)
		}
	}
	for _, extra := range m.extras {
		extra.step()
	}
	if m.window != nil {
		m.window.Round(m.z, m.logp)
	}
}

func (m *mixer) stepAndRecord(k int) {
	wanted, before := m.window.WantsJump(k), m.walker.evals
	if wanted {
		m.window.Jump(k, m.z, m.logp)
	}
	m.kernels[k].step()
	if wanted {
		m.window.Jump(k, m.z, m.logp)
	}
	m.steps[k]++
	m.evals[k] += m.walker.evals - before
}

// directions leaves out kernels that take no steps.
func (m *mixer) directions() []direction {
	var all []direction
	for k, kernel := range m.kernels {
		if m.rates[k] > 0 {
			all = append(all, kernel.directions()...)
		}
	}
	for _, extra := range m.extras {
		all = append(all, extra.directions()...)
	}
	return all
}
