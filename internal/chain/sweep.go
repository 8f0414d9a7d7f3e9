package chain

import "slices"

// A sweep is the coordinate updates, and then the moves of any necks.
type sweep struct {
	*gibbs
	necks  []*neck
	probed []int // drivers
}

func (s *sweep) step() {
	s.gibbs.step()
	for _, n := range s.necks {
		n.step()
	}
}

func (s *sweep) directions() []direction {
	all := slices.Clip(s.axes)
	for _, n := range s.necks {
		all = append(all, n.lines...)
	}
	return all
}

// probe looks for necks on both sides of a driver, once.
func (s *sweep) probe(driver int, widths []float64) {
	if slices.Contains(s.probed, driver) {
		return
	}
	s.probed = append(s.probed, driver)
	for _, side := range []float64{-1, 1} {
		if n := findNeck(s.liner, driver, side, s.indices, widths); n != nil {
			s.necks = append(s.necks, n)
		}
	}
}
