package chain

import (
	"fmt"
	"slices"
)

// progressPeriod is how many warm-up iterations pass between reports.
const progressPeriod = 256

// Warm finds a start, checks the target and tunes. Afterwards the kernel is fixed.
func (c *Chain) Warm() error {
	w := c.walker
	search := newSearcher(w)
	if err := search.findStart(); err != nil {
		return err
	}
	pilots := search.flyPilots()
	start := pickPilot(pilots)
	// Only a refusal counts this early, since the pilot may not be typical yet.
	if _, err := w.inspect(start); err != nil {
		return err
	}
	if !c.keepsStart() {
		w.moveTo(start.z, start.logp)
	}

	warm := c.warmFixed
	if c.learnsShape() {
		warm = c.warmLearning
	}
	if err := warm(start, pilots); err != nil {
		return err
	}

	for _, m := range c.movers {
		for _, d := range m.directions() {
			d.tuner.Retune()
		}
	}
	for _, found := range c.modes {
		clear(found.visits) // a visit in warm-up puts no draw there
	}
	c.liner.setTuning(false)
	w.ledger.stage, w.stays, w.caps = sampling, 0, 0
	return nil
}

// keepsStart reports whether the user has said both where to start and how far
// to walk before the draws, so that the pilot's walk must not count.
func (c *Chain) keepsStart() bool {
	iterations := c.settings.Warmup
	return c.walker.allGiven() && (iterations == 0 || (iterations > 0 && !c.learnsShape()))
}

// learnsShape reports whether the settings call for a fit, and there is something to fit.
func (c *Chain) learnsShape() bool {
	s, w := c.settings, c.walker
	if s.Method == methodAuto {
		return len(w.z) > 1
	}
	return (s.Method == methodElliptical || s.Direction == directionWhitened) && len(w.realIndices()) > 0
}

// warmLearning is the warm-up of the methods that learn the target's shape.
func (c *Chain) warmLearning(start scout, pilots []scout) error {
	l := newLearner(c, start)
	c.movers = []mover{l.mixer}
	if err := l.learn(); err != nil {
		return err
	}
	reached := extentOf(l.last.Draws)
	endless := l.checkDrivers(reached)
	if err := c.survey(start, pilots, reached); err != nil {
		return err
	}
	c.warnings = append(endless, c.warnings...)
	// Modes of a conditional that the chain passes between with ease need nothing more.
	c.modes = slices.DeleteFunc(c.modes, func(found census) bool { return found.crossedIn(l.last.Draws) })
	if crossings := c.crossings(); len(crossings) > 0 {
		l.mixer.extras = append(l.mixer.extras, crossings...)
		if err := l.learn(); err != nil {
			return err
		}
	}
	c.warnings = append(c.warnings, l.finish()...)
	c.choice = l.describe()
	return nil
}

// warmFixed is the paper's warm-up: a set number of tuned iterations.
func (c *Chain) warmFixed(start scout, pilots []scout) error {
	s := c.settings
	if s.Direction == directionHitAndRun {
		c.movers = []mover{newHitAndRun(c.liner, s.Width)}
	} else {
		all := c.walker.indicesWhere(func(int) bool { return true })
		c.movers = []mover{newGibbs(c.liner, all, func(int) float64 { return s.Width })}
	}
	total := s.fixedWarmup()
	var reached extent
	if err := c.warmUntil(total/2, total, &reached); err != nil {
		return err
	}
	if err := c.survey(start, pilots, reached); err != nil {
		return err
	}
	if crossings := c.crossings(); len(crossings) > 0 {
		c.movers = append(c.movers, crossings...)
		c.choice = fmt.Sprintf("lazy doubling, and wide updates between the separate modes of %s", c.walker.coords[0].Name)
	}
	return c.warmUntil(total, total, &reached)
}

func (c *Chain) warmUntil(iterations, total int, reached *extent) error {
	for ; c.warmedUp < iterations; c.warmedUp++ {
		if c.settings.Progress != nil && c.warmedUp%progressPeriod == 0 {
			c.settings.Progress(c.warmedUp, total)
		}
		if err := c.iterate(); err != nil {
			return err
		}
		// The way in is no part of the chain's reach.
		if c.warmedUp >= total/4 {
			reached.add(c.walker.z)
		}
	}
	return nil
}

// survey examines the target from a point that warm-up has made typical.
func (c *Chain) survey(start scout, pilots []scout, reached extent) (err error) {
	w := c.walker
	own := w.scoutFrom(w.z, w.logp, 0, start.widths)
	if c.warnings, err = w.inspect(own); err != nil {
		return err
	}
	w.visit(own.z, own.logp, func() { c.modes = w.findModes(own.widths) })
	c.widths = own.widths
	c.chart(own, pilots, reached)
	w.forgetOddities()
	return w.err()
}

// crossings are the updates that auto adds for the separate modes of the survey.
func (c *Chain) crossings() []mover {
	if c.settings.Method != methodAuto {
		return nil
	}
	var movers []mover
	for _, found := range c.modes {
		crossing := newWide(c.walker, found.index, found.profile)
		crossing.enter()
		movers = append(movers, crossing)
	}
	if c.atlas != nil {
		movers = append(movers, newHop(c.walker, c.atlas))
	}
	return movers
}
