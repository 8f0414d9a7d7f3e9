package formula

import (
	"math"
	"math/rand/v2"

	"slicer/internal/formula/distribution"
	"slicer/internal/special"
)

// simulator draws from a law. Its arguments are views of memory that is filled for each draw.
type simulator struct {
	*law
	args    []distribution.Array
	parts   []*simulator
	scratch []float64
}

// newSimulator takes each argument from memory in the order of law.walk, and returns the rest.
func newSimulator(d *law, memory []float64) (s *simulator, rest []float64) {
	s = &simulator{law: d, scratch: make([]float64, len(d.args)+1)}
	for _, arg := range d.args {
		s.args, memory = append(s.args, distribution.Array{Shape: arg.shape, Data: memory[:arg.node.Len]}), memory[arg.node.Len:]
	}
	for _, part := range d.parts {
		var inner *simulator
		inner, memory = newSimulator(part, memory)
		s.parts = append(s.parts, inner)
	}
	return s, memory
}

// at is an argument's value for observation i.
func (s *simulator) at(arg, i int) float64 {
	data := s.args[arg].Data
	return data[min(i, len(data)-1)]
}

func (s *simulator) parameters(i int) []float64 {
	for arg := range s.args {
		s.scratch[arg] = s.at(arg, i)
	}
	return s.scratch[:len(s.args)]
}

// fill draws every observation of y. It is NaN where an argument is invalid.
func (s *simulator) fill(r *rand.Rand, y distribution.Array) {
	switch {
	case s.multivariate != nil:
		s.multivariate.Simulate(r, y, s.args)
	case s.isUnivariate():
		for i := range y.Data {
			y.Data[i] = s.draw(r, i, math.Inf(-1), math.Inf(1))
		}
	default:
		s.fillMixture(r, y)
	}
}

// fillMixture draws all of y from each part, and keeps one part's draw for each observation.
func (s *simulator) fillMixture(r *rand.Rand, y distribution.Array) {
	width, drawn := elements(y.Shape[len(y.Shape)-s.rank():]), make([][]float64, len(s.parts))
	for k, part := range s.parts {
		drawn[k] = append(drawn[k], y.Data...)
		part.fill(r, distribution.Array{Shape: y.Shape, Data: drawn[k]})
	}
	for i := range len(y.Data) / width {
		row := y.Data[i*width:][:width]
		if k := chooseIndex(r, s.parameters(i)); k >= 0 {
			copy(row, drawn[k][i*width:])
			continue
		}
		for j := range row {
			row[j] = math.NaN()
		}
	}
}

// draw returns observation i, given that it lies from lower to upper.
func (s *simulator) draw(r *rand.Rand, i int, lower, upper float64) float64 {
	bounded := !math.IsInf(lower, -1) || !math.IsInf(upper, 1)
	switch {
	case s.form == plainFamily && bounded:
		return s.family.SimulateBetween(r, s.parameters(i), lower, upper)
	case s.form == plainFamily:
		return s.family.Simulate(r, s.parameters(i))
	case s.form == truncated:
		return s.parts[0].draw(r, i, max(lower, s.at(0, i)), min(upper, s.at(1, i)))
	}
	weights := s.weights(i)
	if bounded {
		peak := s.restrict(weights, i, lower, upper)
		for k, logWeight := range weights {
			weights[k] = math.Exp(logWeight - peak)
		}
	}
	switch k := chooseIndex(r, weights); {
	case k < 0:
		return math.NaN()
	case k == len(s.parts):
		return 0
	default:
		return s.parts[k].draw(r, i, lower, upper)
	}
}

// weights are those of a mixture's parts. Zero inflation has one more, for its zeros.
func (s *simulator) weights(i int) []float64 {
	if s.form == zeroInflated {
		s.scratch[0], s.scratch[1] = 1-s.at(0, i), s.at(0, i)
		return s.scratch
	}
	return s.parameters(i)
}

// restrict turns each weight into the log of its share of an interval, and returns the largest.
func (s *simulator) restrict(weights []float64, i int, lower, upper float64) (peak float64) {
	peak = math.Inf(-1)
	for k, weight := range weights {
		if weights[k] = math.Log(weight); k < len(s.parts) {
			weights[k] += s.parts[k].logMass(i, lower, upper)
		} else if lower > 0 || upper < 0 {
			weights[k] = math.Inf(-1)
		}
		peak = max(peak, weights[k])
	}
	return peak
}

// logMass is log P(lower <= Y <= upper) for observation i.
func (s *simulator) logMass(i int, lower, upper float64) float64 {
	if lower > upper {
		return math.Inf(-1)
	}
	switch s.form {
	case plainFamily:
		p := s.parameters(i)
		if s.family.Discrete() {
			lower = math.Ceil(lower) - 1
		}
		all, part := s.family.LogCDF(upper, p), s.family.LogCDF(lower, p)
		if part > -math.Ln2 { // the upper tail keeps more digits
			all, part = s.family.LogCCDF(lower, p), s.family.LogCCDF(upper, p)
		}
		if math.IsInf(all, -1) {
			return all
		}
		return all + special.Log1mExp(min(0, part-all))
	case truncated:
		from, to := s.at(0, i), s.at(1, i)
		return s.parts[0].logMass(i, max(lower, from), min(upper, to)) - s.parts[0].logMass(i, from, to)
	}
	weights, total := s.weights(i), math.Inf(-1)
	s.restrict(weights, i, lower, upper)
	for _, logWeight := range weights {
		total = special.LogAddExp(total, logWeight)
	}
	return total
}

// chooseIndex picks an index in proportion to its weight. It returns -1 if the weights are invalid.
func chooseIndex(r *rand.Rand, weights []float64) int {
	total, last := 0.0, -1
	for k, weight := range weights {
		if !(weight >= 0) {
			return -1
		}
		if total += weight; weight > 0 {
			last = k
		}
	}
	u := r.Float64() * total
	for k, weight := range weights {
		if u -= weight; u < 0 {
			return k
		}
	}
	return last
}
