package chain

import (
	"cmp"
	"math"
	"slices"

	"slicer/internal/special"
)

const (
	// Modes are fitted in models of up to this many coordinates.
	chartedDimensions = 50
	homeRetries       = 3
	mostIslands       = 12
	// Once there are two modes, the search repeats with more effort until it finds no new one.
	mostSearches, repeatEffort = 4, 3

	// A scout's score is rough. One this many nats under the chain's is still worth a fit.
	fitMargin = 9
	// In so few coordinates, one that is lower gets a second chance.
	polishedDimensions = 4
	// Without a fit, a scout must be this close to count.
	rivalMargin = 3
	// A missed mode is worth a warning if it has this share of the mass.
	rivalShare = 0.01
)

func (w *walker) chartable() bool { return len(w.z) <= chartedDimensions && !w.target.External() }

// A charter collects the modes that lie beyond the reach of warm-up.
type charter struct {
	*walker
	reached  extent
	islands  []island // the chain's own first, once there is another
	visited  []scout  // one for each place that has been judged, the chain's own first
	unfitted []scout  // rivals that no normal fits
}

func (ch *charter) own() scout { return ch.visited[0] }

// chart sets the atlas of the modes that auto can hop between, and the rivals: those that it cannot.
func (c *Chain) chart(own scout, pilots []scout, reached extent) {
	w := c.walker
	if len(w.z) == 1 {
		return // the scan is more thorough
	}
	reached.add(own.z)
	ch := charter{walker: w, reached: reached, visited: []scout{own}}
	if !w.target.External() {
		pilots = append(w.prospect(ch.visited, 1), pilots...)
	}
	ch.climbHome(pilots)
	fresh := ch.consider(pilots)
	for search := 0; fresh && search < mostSearches && len(ch.islands) < mostIslands; search++ {
		fresh = ch.consider(w.prospect(ch.visited, repeatEffort))
	}

	islands := ch.weighty()
	c.rivals = ch.unfitted
	switch {
	case c.settings.Method != methodAuto:
		for _, found := range islands {
			if found.share >= rivalShare {
				c.rivals = append(c.rivals, found.scout)
			}
		}
	case len(islands) > 1:
		// Hops test the shares too: an island that they never enter was overrated.
		c.atlas = islands
	}
	if fresh && c.settings.Method == methodAuto {
		c.warnings = append(c.warnings, warnManyModes(len(islands)))
	}
}

// climbHome takes a higher scout of the chain's own mode as its own, since from
// far down a slope a shallow valley does not show.
func (ch *charter) climbHome(scouts []scout) {
	if len(ch.own().z) > polishedDimensions {
		return
	}
	for _, s := range scouts {
		_, excluded := ch.reached.excludes(s.z)
		if !excluded && s.logp > ch.own().logp && s.score > ch.own().score && !ch.valleyBetween(ch.own(), s.z, s.logp) {
			ch.visited[0] = s
		}
	}
}

// consider fits the scouts that are in new places, and reports whether one has real mass.
func (ch *charter) consider(scouts []scout) (fresh bool) {
	slices.SortStableFunc(scouts, func(a, b scout) int { return cmp.Compare(b.score, a.score) })
	for _, s := range scouts {
		if len(ch.islands) == mostIslands {
			break
		}
		if !ch.promising(s) && len(s.z) <= polishedDimensions && ch.chartable() && ch.isNew(s) {
			s = ch.polish(s)
		}
		if !ch.promising(s) || !ch.isNew(s) {
			continue
		}
		found, fitted := ch.fitRival(s)
		switch {
		case fitted && ch.isNew(found.scout):
			ch.visited, ch.islands = append(ch.visited, found.scout), append(ch.islands, found)
			ch.shareOut()
			fresh = fresh || ch.islands[len(ch.islands)-1].share >= rivalShare
		case !fitted && ch.looksAsHeavy(s):
			ch.visited, ch.unfitted = append(ch.visited, s), append(ch.unfitted, s)
		}
	}
	return fresh
}

// looksAsHeavy judges without a fit. In many coordinates a score is too noisy to
// tell a mode from a tall, empty spike, so it must be of like height too.
func (ch *charter) looksAsHeavy(s scout) bool {
	likeHeight := s.logp < ch.own().logp+rivalMargin+3*math.Sqrt(float64(len(s.z)))
	return s.rivals(ch.own().score, rivalMargin) && (likeHeight || len(s.z) <= chartedDimensions)
}

func (ch *charter) promising(s scout) bool {
	return !slices.ContainsFunc(ch.visited, func(known scout) bool { return !s.rivals(known.score, fitMargin) })
}

func (ch *charter) isNew(s scout) bool {
	_, excluded := ch.reached.excludes(s.z)
	return excluded &&
		!slices.ContainsFunc(ch.islands, func(known island) bool { return known.holds(s.z) }) &&
		!slices.ContainsFunc(ch.visited, func(known scout) bool { return !ch.valleyBetween(known, s.z, s.logp) })
}

// fitRival also fits the chain's own mode, the first time, to compare with.
func (ch *charter) fitRival(s scout) (island, bool) {
	if !ch.chartable() {
		return island{}, false
	}
	if ch.islands == nil {
		home, ok := ch.fitIsland(ch.own())
		// A fit can slip over a valley, and would then pass the rival off as home.
		for try := 0; try < homeRetries && ok && !home.holds(ch.own().z); try++ {
			home, ok = ch.fitIsland(ch.own())
		}
		if !ok {
			return island{}, false
		}
		ch.islands = []island{home}
	}
	return ch.fitIsland(s)
}

// shareOut sets each island's share of the mass of all.
func (ch *charter) shareOut() {
	total := math.Inf(-1)
	for _, found := range ch.islands {
		total = special.LogAddExp(total, found.evidence)
	}
	for k := range ch.islands {
		ch.islands[k].share = math.Exp(ch.islands[k].evidence - total)
	}
}

// weighty lists the chain's own island, which it may need to leave, and the others that matter.
func (ch *charter) weighty() []island {
	var kept []island
	for k, found := range ch.islands {
		if k == 0 || found.share >= leastModeShare {
			kept = append(kept, found)
		}
	}
	return kept
}

// missedRival gives a place with a fair share of the mass that the draws never
// came near, and a coordinate that shows it.
func (c *Chain) missedRival() (scout, int, bool) {
	if c.reached.draws >= fewestDrawsToJudge {
		for _, s := range c.rivals {
			if i, excluded := c.reached.excludes(s.z); excluded {
				return s, i, true
			}
		}
	}
	return scout{}, 0, false
}
