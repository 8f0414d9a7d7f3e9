package explore

import (
	"slices"

	"slicer/internal/target"
)

const (
	// Besides a lone parameter, the coordinates of a small cheap model are scanned, and a few integers.
	scannedDimensions = 4
	// A mode that should have had this many visits and had none is out of reach.
	missedVisits = 15
	// Fewer draws than this do not show how far the chain can reach.
	fewestDrawsToJudge = 100
)

// A visit count counts the chain's visits to the modes that a scan found along one coordinate.
type visits struct {
	index   int
	profile profile
	basins  []basin
	visits  []int
}

// findModes scans round the state, and gives a visit count for each coordinate
// that has mass beyond a deep valley.
func (e *Explorer) findModes(widths []float64) []visits {
	if e.Target.External() {
		return nil
	}
	small := len(e.Z) == 1 || (len(e.Z) <= scannedDimensions && e.Target.Work() <= cheapWork)
	indices := e.Where(func(c target.Coordinate) bool { return small || c.Integer })
	if len(indices) > scannedDimensions {
		return nil
	}
	var found []visits
	for _, i := range indices {
		p := e.scan(i, widths[i])
		if p == nil {
			continue
		}
		c := visits{index: i, profile: p, basins: p.basins()}
		c.visits = make([]int, len(c.basins))
		if 1-c.basins[c.basinOf(e.Z[i])].share >= leastModeShare {
			found = append(found, c)
		}
	}
	return found
}

func (c *visits) basinOf(z float64) int {
	return slices.IndexFunc(c.basins, func(b basin) bool { return z <= b.high })
}

func (c *visits) observe(z []float64) { c.visits[c.basinOf(z[c.index])]++ }

// crossedIn reports whether draws, a column for each coordinate, enter every mode often.
func (c *visits) crossedIn(draws [][]float64) bool {
	if draws == nil {
		return false
	}
	entries, previous := make([]int, len(c.basins)), -1
	for _, z := range draws[c.index] {
		if at := c.basinOf(z); at != previous {
			entries[at]++
			previous = at
		}
	}
	for at, b := range c.basins {
		if b.share >= leastModeShare && entries[at] < missedVisits {
			return false
		}
	}
	return true
}

// missed gives the heaviest mode that the chain should have visited and has not.
func (c *visits) missed() (basin, bool) {
	total := 0
	for _, visits := range c.visits {
		total += visits
	}
	neverCrossed := slices.Max(c.visits) == total
	var heaviest basin
	for at, b := range c.basins {
		if c.visits[at] == 0 && b.share > heaviest.share {
			heaviest = b
		}
	}
	expected := heaviest.share * float64(total)
	return heaviest, expected >= missedVisits || (neverCrossed && heaviest.share >= leastModeShare && total >= fewestDrawsToJudge)
}
