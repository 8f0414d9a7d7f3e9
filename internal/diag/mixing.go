package diag

import (
	"math"
	"math/bits"

	"slicer/internal/vec"

	"gonum.org/v1/gonum/dsp/fourier"
	"gonum.org/v1/gonum/floats"
)

// spread is a split series with each half centred on its own mean, and the
// variances that R-hat and ESS are made of. Its values last until the
// workspace makes the next series.
type spread struct {
	split
	within  float64 // mean variance of a half
	between float64 // variance of the halves' means
	drift   float64 // the same, judged only from the two halves of each chain
	lagOne  float64 // mean autocovariance at lag 1
}

func (s split) centre() spread {
	out := spread{split: s}
	halves := float64(s.halves())
	var previous, grand float64
	for i := range s.halves() {
		half := s.half(i)
		// Taking off one of its own values first leaves a constant half exactly zero.
		first := half[0]
		vec.AddScalar(half, half, -first)
		offset := vec.Sum(half) / float64(s.length)
		vec.AddScalar(half, half, -offset)
		mean := first + offset
		step := mean - grand
		grand += step / float64(i+1)
		out.between += step * (mean - grand) / (halves - 1)
		if i%2 == 1 {
			out.drift += (mean - previous) * (mean - previous) / halves
		}
		previous = mean
	}
	out.within = s.autocovariance(0) * float64(s.length) / float64(s.length-1)
	out.lagOne = s.autocovariance(1)
	return out
}

// total estimates the variance of the target, from within and between the halves.
func (s spread) total() float64 {
	return s.within*float64(s.length-1)/float64(s.length) + s.between
}

func (s spread) rhat() float64 { return math.Sqrt(s.total() / s.within) }

// correlation is the autocorrelation that goes with a mean autocovariance.
func (s spread) correlation(autocovariance float64) float64 {
	return 1 - (s.within-autocovariance)/s.total()
}

// batchesPerHalf are the scales at which the means of batches of draws are compared.
var batchesPerHalf = [...]int{1, 4, 16}

// batchTimes estimates the autocorrelation time at each scale, from the variance
// of the batches' means. Unlike ESS, these have a known sampling distribution.
type batchTimes [len(batchesPerHalf)]float64

func (s spread) batchTimes() (times batchTimes) {
	for scale, parts := range batchesPerHalf {
		if parts > s.length {
			break
		}
		squares := s.between * float64((s.halves()-1)*s.length)
		for i := range s.halves() * parts {
			batch := s.values[i*s.length/parts : (i+1)*s.length/parts]
			sum := vec.Sum(batch)
			squares += sum * sum / float64(len(batch))
		}
		times[scale] = squares / float64(s.halves()*parts-1) / s.total()
	}
	return times
}

// mixing is what the ranks of one variable say about its chains.
type mixing struct {
	bulk, folded spread
	essBulk      float64
	bulkBatches  batchTimes
}

func (m mixing) rhat() float64 {
	if math.IsNaN(m.folded.rhat()) {
		return math.NaN() // max would prefer an infinity
	}
	return max(m.bulk.rhat(), m.folded.rhat())
}

// mixing measures the loaded chains, which have one length, at least minLength.
func (w *workspace) mixing(chains [][]float64) mixing {
	length := len(chains[0])
	w.rank(length)
	m := mixing{bulk: w.normalScores(w.halved, length)}
	m.essBulk, m.bulkBatches = w.ess(m.bulk), m.bulk.batchTimes()
	if centre := median(w.pooled.values); centre-centre == 0 {
		m.folded = w.normalScores(w.fold(), length)
	}
	return m
}

// slowerTail measures the tail of the loaded chains that has the smaller ESS.
func (w *workspace) slowerTail(chains [][]float64) (ess float64, times batchTimes) {
	if !w.finite() {
		return math.NaN(), times
	}
	lower := w.indicator(len(chains[0]), 0.05)
	ess, times = w.ess(lower), lower.batchTimes()
	upper := w.indicator(len(chains[0]), 0.95)
	if other := w.ess(upper); other < ess || math.IsNaN(other) {
		return other, upper.batchTimes()
	}
	return ess, times
}

// directLags is about where one Fourier transform costs less than a dot product
// for each lag. Chains that mix never get that far.
const directLags = 256

// ess sums autocorrelations in pairs while the pairs are positive, forcing them
// to decrease (Geyer's initial monotone sequence).
func (w *workspace) ess(s spread) float64 {
	if s.length < 3 || !(s.total() > 0) {
		return math.NaN()
	}
	var all []float64
	rho := func(lag int) float64 {
		if lag < directLags {
			return s.correlation(s.autocovariance(lag))
		}
		if all == nil {
			all = s.autocovariances()
		}
		return s.correlation(all[lag])
	}
	even, odd := 1.0, s.correlation(s.lagOne)
	sum, ceiling, lag := 0.0, math.Inf(1), 0
	for lag < s.length-5 && even+odd > 0 {
		ceiling = min(ceiling, even+odd)
		sum += ceiling
		lag += 2
		even, odd = rho(lag), rho(lag+1)
	}
	if lag == 0 {
		sum = 1 // as posterior has it: halves too short for a second pair count as half their draws
	}
	time := 2*sum - 1
	if even > 0 || even+odd >= 0 {
		time += even
	}
	draws := float64(len(s.values))
	return draws / max(time, 1/math.Log10(draws))
}

// autocovariance is the mean over centred halves.
func (s split) autocovariance(lag int) float64 {
	sum := 0.0
	for i := range s.halves() {
		half := s.half(i)
		sum += vec.Dot(half[lag:], half[:s.length-lag])
	}
	return sum / float64(len(s.values))
}

// autocovariances is autocovariance at every lag, from the summed power spectra.
func (s split) autocovariances() []float64 {
	size := 1 << bits.Len(uint(2*s.length-1))
	transform := fourier.NewFFT(size)
	padded := make([]float64, size)
	spectrum, power := make([]complex128, size/2+1), make([]complex128, size/2+1)
	for i := range s.halves() {
		copy(padded, s.half(i))
		for k, c := range transform.Coefficients(spectrum, padded) {
			power[k] += complex(real(c)*real(c)+imag(c)*imag(c), 0)
		}
	}
	lags := transform.Sequence(padded, power)[:s.length]
	floats.Scale(1/float64(size)/float64(len(s.values)), lags)
	return lags
}
