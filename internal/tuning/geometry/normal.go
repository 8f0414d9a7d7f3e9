package geometry

const (
	// Variational steps gain little after this many.
	mostVariationalSteps = 4
	// EvidenceNoise is the Monte Carlo error of Trial.Evidence, in nats. Fits that differ by less count as equal.
	EvidenceNoise = 0.3
)

// A Fitter fits normals to a log density.
type Fitter struct {
	LogDensity func([]float64) float64
	Normal     func() float64 // a standard normal draw
}

// Try judges a map against the density.
func (f Fitter) Try(m Map) Trial { return Try(f.LogDensity, m, f.Normal) }

// Improve gives the best of a first fit, a Laplace fit found from the centre of
// a map, and their variational refinements.
func (f Fitter) Improve(first Trial, from Affine, hessians int) Trial {
	best, refined := first, false
	if affine, ok := Laplace(f.LogDensity, from, hessians); ok {
		if mode := f.Try(Map{Affine: affine}); mode.Evidence > first.Evidence {
			best, refined = f.Refine(mode)
		}
	}
	if !refined {
		if fit, _ := f.Refine(first); fit.Evidence > best.Evidence {
			best = fit
		}
	}
	return best
}

// Refine takes variational steps while they raise the evidence, and reports whether it took any.
func (f Fitter) Refine(fit Trial) (_ Trial, stepped bool) {
	for range mostVariationalSteps {
		m, ok := VariationalStep(f.LogDensity, fit.Map, f.Normal)
		if !ok {
			break
		}
		next := f.Try(m)
		rise := next.Evidence - fit.Evidence
		if rise > -EvidenceNoise {
			fit, stepped = next, true
		}
		if !(rise > EvidenceNoise) {
			break
		}
	}
	return fit, stepped
}
