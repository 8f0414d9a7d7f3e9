package chain

import (
	"slices"

	"slicer/internal/explore"
	"slicer/internal/kernel"
	"slicer/internal/propriety"
	"slicer/internal/remark"
	"slicer/internal/target"
	"slicer/internal/tuning"
	"slicer/internal/tuning/adapt"
)

// A warmup adapts the kernels in two parts. Between them the chain is at a
// typical point, from which the target is examined.
type warmup interface {
	Begin() error
	// Finish is told whether kernels have been added since Begin.
	Finish(extended bool) ([]remark.Remark, error)
	Reached() explore.Box
	Draws() [][]float64
	Iterations() int
	OpenFunnel() bool
}

// Warm finds a start, checks the target and adapts. Afterwards the kernel is fixed.
func (c *Chain) Warm() error { return c.attribute(c.warm()) }

func (c *Chain) warm() error {
	start, pilots, err := c.explorer.Start()
	if err != nil {
		return err
	}
	c.ridges = propriety.Ridges{Explorer: c.explorer, Start: start}
	c.setup.Lines.Lenient = c.options.Force
	// Warnings do not count this early, since the pilot may not be typical yet.
	early := propriety.Inspect(c.explorer, start)
	refused := len(early) > 0 && early[len(early)-1].Severity == remark.Refusal
	if err := c.judge(early...); err != nil {
		return err
	}
	if refused {
		c.remarks = early[len(early)-1:]
	}
	if !c.keepsStart() {
		c.state.MoveTo(start.Z, start.LogP)
	}

	c.chooseWarmup(start)
	if err := c.persist(c.warmup.Begin); err != nil {
		return err
	}
	if err := c.examine(start, pilots); err != nil {
		return err
	}
	extended := c.mixture.Extend()
	var late []remark.Remark
	if err := c.persist(func() (err error) { late, err = c.warmup.Finish(extended); return err }); err != nil {
		return err
	}
	c.remarks = slices.Concat(c.remarks, c.lastWindow, late)
	c.mixture.Freeze()
	return c.checkNeck()
}

// checkWindow looks for a funnel or a ridge without end. A later window may clear a warning.
func (c *Chain) checkWindow(draws [][]float64) error {
	if err := c.checkNeck(); err != nil {
		return err
	}
	c.lastWindow = listOf(c.ridges.Check(draws))
	if len(c.lastWindow) > 0 && c.lastWindow[0].Severity == remark.Refusal {
		return c.record(c.lastWindow...)
	}
	return nil
}

// keepsStart reports whether the user has said both where to start and how far
// to walk before the draws, so that the pilot's walk must not count.
func (c *Chain) keepsStart() bool {
	iterations := c.options.Warmup
	return c.explorer.AllGiven() && (iterations == 0 || (iterations > 0 && !c.learnsMap()))
}

func isReal(c target.Coordinate) bool    { return !c.Integer }
func isInteger(c target.Coordinate) bool { return c.Integer }

// learnsMap reports whether the options call for a fitted map, and there is something to fit.
func (c *Chain) learnsMap() bool { return c.options.learnsMap(c.target) }

func (o Options) learnsMap(t *target.Target) bool {
	if o.Method == Auto {
		return len(t.Coordinates()) > 1
	}
	return (o.Method == Elliptical || o.Method.UsesGradients() || o.Direction == Whitened) && slices.ContainsFunc(t.Coordinates(), isReal)
}

// UsesWidth reports whether Width has any effect on t. A warm-up that fits a map takes its widths from the map.
func (o Options) UsesWidth(t *target.Target) bool {
	return !o.learnsMap(t) || o.Tune == tuning.None && o.Direction == Whitened
}

// chooseWarmup picks the method's kernels, and the warm-up that they need.
func (c *Chain) chooseWarmup(start explore.Pilot) {
	o, e, setup := c.options, c.explorer, c.setup
	if !c.learnsMap() {
		setup.Reals = e.Where(func(target.Coordinate) bool { return true })
		setup.FirstWidths, setup.LineWidth = slices.Repeat([]float64{o.Width}, len(e.Z)), o.Width
		names := []kernel.Name{kernel.Coordinate, kernel.Quantile}
		if o.Direction == HitAndRun {
			names = []kernel.Name{kernel.HitAndRun}
		}
		c.mixture = kernel.NewMixture(setup, kernel.Rows(names...))
		c.warmup = &adapt.Fixed{State: c.state, Mixture: c.mixture, Total: o.fixedWarmup(), Progress: o.Progress}
		return
	}

	setup.Reals, setup.Integers = e.Where(isReal), e.Where(isInteger)
	for _, width := range start.Widths {
		setup.FirstWidths = append(setup.FirstWidths, min(max(2*width, kernel.SmallestWidth), kernel.LargestWidth))
	}
	if o.Tune == tuning.None && o.Direction == Whitened {
		setup.LineWidth = o.Width
	}
	plan := adapt.Options{Schedule: adapt.Default, Rows: kernel.AutoRows(), Warmup: o.Warmup, Draws: o.Draws, Thin: o.Thin, Check: c.checkWindow}
	if o.Method.UsesGradients() {
		plan.Sole = kernel.Name(o.Method)
		plan.Rows = kernel.Rows(kernel.Coordinate, kernel.Grouped, plan.Sole, kernel.Integer)
	} else if o.Method != Auto {
		plan.Rows = kernel.Rows(kernel.Elliptical, kernel.Whitened, kernel.Coordinate, kernel.Grouped, kernel.Integer)
		if plan.Sole = kernel.Whitened; o.Method == Elliptical {
			plan.Sole = kernel.Elliptical
		}
	}
	windowed := adapt.NewWindowed(e, setup, start, plan)
	c.mixture, c.warmup = windowed.Mixture, windowed
}

// examine checks the target from a typical point, and searches for separate modes.
func (c *Chain) examine(start explore.Pilot, pilots []explore.Pilot) error {
	e := c.explorer
	if c.learnsMap() {
		if err := c.record(listOf(c.ridges.CheckParents(c.setup.Transport, c.warmup.Draws()))...); err != nil {
			return err
		}
	}
	own := e.PilotFrom(e.Z, e.LogP, 0, start.Widths)
	if err := c.record(propriety.Inspect(e, own)...); err != nil {
		return err
	}
	crossing := c.options.Method == Auto
	search := explore.Search{Own: own, Others: pilots, Reached: c.warmup.Reached(), Draws: c.warmup.Draws(), Crossing: crossing}
	if windowed, ok := c.warmup.(*adapt.Windowed); ok && c.setup.UseGradients {
		search.Step, search.Patience, search.Climb = c.mixture.StepUntuned, search.Reached.Draws, windowed.Climb
	}
	c.modes = e.FindModes(search)
	c.remarks = append(c.remarks, c.modes.Remarks...)
	if crossing {
		c.setup.Profiles, c.setup.Components = c.modes.Profiles, c.modes.Components
	}
	e.ForgetSightings()
	return e.Err()
}
