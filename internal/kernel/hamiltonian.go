package kernel

import "math"

const (
	// A quarter turn makes a draw from a normal independent of the last. The turn is
	// drawn from this range round it, so that no direction of the target resonates.
	leastTurn, mostTurn = 0.4 * math.Pi, 0.64 * math.Pi
	// A target that needs more steps than this is better left to NUTS.
	mostRotationSteps = 24
)

// hamiltonian is Hamiltonian Monte Carlo through about a quarter turn, with a
// Metropolis test at the end. Under a close fit that takes two or three gradients.
type hamiltonian struct {
	integrator
	point phase
}

func newHamiltonian(s *Setup) Kernel {
	if !s.UseGradients {
		return nil
	}
	return &hamiltonian{newIntegrator(s, Hamiltonian, mostTurn, 0.82), newPhase(len(s.Reals))}
}

func (k *hamiltonian) Step() {
	rng := k.State.Rand
	size := k.begin(&k.point)
	turn := leastTurn + (mostTurn-leastTurn)*rng.Float64()
	steps := min(math.Ceil(turn/size), mostRotationSteps)
	angle := min(turn/steps, size)
	sin, cos := math.Sincos(angle)
	logWeight := 0.0
	for ; steps > 0 && !math.IsInf(logWeight, -1); steps-- {
		logWeight = k.step(&k.point, angle, sin, cos)
	}
	acceptance := math.Exp(min(logWeight, 0))
	if rng.Float64() < acceptance {
		k.Transport.moveTo(&k.point)
	}
	k.finish(acceptance)
}

func (k *hamiltonian) Usage() Usage   { return Usage{string(Hamiltonian), 1} }
func (k *hamiltonian) Evals() float64 { return 4 }
