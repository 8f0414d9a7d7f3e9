package kernel

import (
	"math"
	"testing"

	"slicer/internal/exact"
	"slicer/internal/sampler"
	"slicer/internal/tuning/geometry"
)

func checkInvariant(t *testing.T, s *Setup, k Kernel, step func()) {
	t.Helper()
	freezeSharply(s, k, step)
	if score := disturbance(t, s.State, k, step); score > exact.Limit {
		t.Errorf("score %.2f", score)
	}
}

func TestEveryKernelIsInvariantUnderAnyFit(t *testing.T) {
	narrow, wide := fairMap(), fairMap()
	narrow.Affine, narrow.Dof = geometry.Diagonal([]float64{-1, 3, 0, 1}, []float64{0.3, 0.5, 0.4, 0.3}), 30
	wide.Affine, wide.Dof = geometry.Diagonal([]float64{9, 0, 0, 0}, []float64{30, 5, 5, 5}), 2
	for _, row := range Table {
		maps := map[string]geometry.Map{"fair": fairMap(), "narrow": narrow, "wide": wide, "crossed": crossedMap(t), "foreign": foreignMap(t), "conditional": conditionalMap(t)}
		for name, m := range maps {
			t.Run(string(row.Name)+" "+name, func(t *testing.T) {
				t.Parallel()
				s := newTestSetup(t, sampler.Lazy, m)
				k := row.New(s)
				if k == nil {
					t.Fatal("newTestSetup gives this kernel nothing to do")
				}
				for range 8 {
					k.Step()
				}
				if usesMap := s.Transport.synced >= 0; usesMap || name == "fair" {
					checkInvariant(t, s, k, k.Step)
				}
			})
		}
	}
}

func TestLineKernelsAreInvariantUnderEachMethod(t *testing.T) {
	for method := range sampler.ShrinkOnly + 1 {
		for _, row := range Rows(Coordinate, HitAndRun) {
			t.Run(method.String()+" "+string(row.Name), func(t *testing.T) {
				t.Parallel()
				s := newTestSetup(t, method, fairMap())
				s.Reals = []int{0, 1}
				k := row.New(s)
				checkInvariant(t, s, k, k.Step)
			})
		}
	}
}

func TestTheDefaultMixtureIsInvariant(t *testing.T) {
	s := newTestSetup(t, sampler.Lazy, foreignMap(t))
	m := NewMixture(s, AutoRows())
	m.Rounds = 1.2
	for at, e := range m.Competing {
		e.Rate = 1 / float64(1+4*at)
	}
	checkInvariant(t, s, mixtureKernel{m}, m.Step)
}

type mixtureKernel struct{ *Mixture }

func (mixtureKernel) Usage() Usage { return Usage{Updates: 2} }

// withoutJacobian forgets that the map changes volumes.
type withoutJacobian struct{ *Transport }

func (t withoutJacobian) LogDensity(a, b float64) float64 {
	return t.Transport.LogDensity(a, b) - t.trialJacobian
}

func TestTheScoreCatchesBrokenKernels(t *testing.T) {
	for name, breakOne := range map[string]func(*Setup) (Kernel, func()){
		"an ellipse without the Jacobian of the map": func(s *Setup) (Kernel, func()) {
			s.Transport.SetMap(foreignMap(t))
			k, tr := newEllipse(s, false), s.Transport
			k.ellipse.Dof = tr.Map.Dof
			return k, func() {
				tr.sync()
				k.ellipse.Aim(s.State.Rand, tr.u, k.v)
				tr.Map.MulFactor(tr.heading, k.v)
				_, _, move := k.ellipse.Update(withoutJacobian{tr}, s.State.Rand, s.State.LogP)
				s.State.MoveTo(tr.point, move.LogP)
			}
		},
		"a ray whose level is measured from the current point": func(s *Setup) (Kernel, func()) {
			k := newRadial(s).(*radial)
			return k, func() {
				s.Transport.sync()
				k.update(0)
			}
		},
		"a group scaling whose level is measured from the current point": func(s *Setup) (Kernel, func()) {
			k := newGroups(s).(*groups)
			return k, func() {
				k.begin(0)
				k.scale(&k.Directions()[0], 0)
			}
		},
		"a group scaling without its Jacobian": func(s *Setup) (Kernel, func()) {
			k := newGroups(s).(*groups)
			line := sampler.LineFunc(func(offset float64) float64 { return s.State.At(k.scaled(offset)) })
			return k, func() {
				k.begin(0)
				move := s.Lines.update(line, &k.Directions()[0], s.State.LogP, 0)
				s.State.MoveTo(k.scaled(move.Offset), move.LogP)
			}
		},
		"rotation steps without the Metropolis test": func(s *Setup) (Kernel, func()) {
			k := newHamiltonian(s).(*hamiltonian)
			return k, func() {
				k.begin(&k.point)
				if IsFinite(k.step(&k.point, 1, math.Sin(1), math.Cos(1))) {
					s.Transport.moveTo(&k.point)
				}
			}
		},
		"NUTS that always takes the new half": func(s *Setup) (Kernel, func()) {
			k := newNUTS(s).(*nuts)
			return k, func() {
				k.begin(&k.ends[0])
				k.end, k.angle, k.sin, k.cos, k.logWeight = &k.ends[0], 0.5, math.Sin(0.5), math.Cos(0.5), math.Inf(-1)
				if k.extend(&k.whole, 1) {
					s.Transport.moveTo(&k.proposed)
				}
			}
		},
		"a proposal mixture with the wrong heights": func(s *Setup) (Kernel, func()) {
			k := newIndependence(s).(*independence)
			k.logHeights[0], k.logHeights[1] = 0, 9
			return k, k.Step
		},
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			s := newTestSetup(t, sampler.Lazy, fairMap())
			k, step := breakOne(s)
			freezeSharply(s, k, step)
			score := disturbance(t, s.State, k, step)
			if t.Logf("score %.2f", score); score <= exact.Limit || math.IsNaN(score) {
				t.Error("it passes")
			}
		})
	}
}
