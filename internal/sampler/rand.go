package sampler

import (
	"encoding/binary"
	"math"
	"math/rand/v2"
)

// Rand is a chain's own generator. Uniform draws skip the interface call that
// rand.Rand would make, as they are most of the inner loop's draws.
type Rand struct {
	*rand.Rand
	source rand.PCG
	// Uniform draws are made in batches, so that none waits behind a mispredicted branch.
	uniforms [256]float64
	next     uint8
}

// NewRand gives the generator for one stream, such as a chain, of a seed.
func NewRand(seed, stream uint64) *Rand {
	// Neighbouring seeds and streams must not give related PCG states.
	var key [32]byte
	binary.LittleEndian.PutUint64(key[:], seed)
	binary.LittleEndian.PutUint64(key[8:], stream)
	mixer := rand.NewChaCha8(key)

	r := &Rand{}
	r.source.Seed(mixer.Uint64(), mixer.Uint64())
	r.Rand = rand.New(&r.source)
	return r
}

// Uint64 draws 64 random bits.
func (r *Rand) Uint64() uint64 { return r.source.Uint64() }

// Float64 draws uniformly from [0, 1).
func (r *Rand) Float64() float64 {
	if r.next == 0 {
		r.refill()
	}
	r.next--
	return r.uniforms[r.next]
}

//go:noinline
func (r *Rand) refill() {
	for i := range r.uniforms {
		r.uniforms[i] = float64(int64(r.source.Uint64()>>11)) * 0x1p-53
	}
}

// Slice draws a slice through a point of the given log density.
func (r *Rand) Slice(logp float64) Slice { return Slice{LogP: logp, Drop: r.ExpFloat64()} }

// Direction fills dst with a uniform point of the unit sphere, for hit-and-run.
func (r *Rand) Direction(dst []float64) {
	squares := 0.0
	for squares == 0 {
		for i := range dst {
			dst[i] = r.NormFloat64()
			squares += dst[i] * dst[i]
		}
	}
	scale := 1 / math.Sqrt(squares)
	for i := range dst {
		dst[i] *= scale
	}
}

// Gamma draws from the gamma distribution with unit scale and a shape of at
// least 1, by the method of Marsaglia and Tsang (2000).
func (r *Rand) Gamma(shape float64) float64 {
	d := shape - 1.0/3
	c := 1 / math.Sqrt(9*d)
	for {
		x := r.NormFloat64()
		v := 1 + c*x
		if v <= 0 {
			continue
		}
		v *= v * v
		u, square := r.Float64(), x*x
		if u < 1-0.0331*square*square || math.Log(u) < square/2+d*(1-v+math.Log(v)) {
			return d * v
		}
	}
}
