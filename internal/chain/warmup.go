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
}

// Warm finds a start, checks the target and adapts. Afterwards the kernel is fixed.
func (c *Chain) Warm() error { return c.attribute(c.warm()) }

func (c *Chain) warm() error {
	start, pilots, err := c.explorer.Start()
	if err != nil {
		return err
	}
	// Only a refusal counts this early, since the pilot may not be typical yet.
	if _, err := propriety.Inspect(c.explorer, start); err != nil {
		return err
	}
	if !c.keepsStart() {
		c.state.MoveTo(start.Z, start.LogP)
	}

	ridges := &propriety.Ridges{Explorer: c.explorer, Start: start}
	c.chooseWarmup(start, ridges)
	explain := func(err error) error {
		if stopped := c.state.Err() != nil; stopped && c.learnsMap() {
			return ridges.Blame(c.explain(err))
		}
		return c.explain(err)
	}
	if err := c.warmup.Begin(); err != nil {
		return explain(err)
	}
	if c.learnsMap() {
		c.remarks = ridges.CheckParents(c.setup.Transport, c.warmup.Draws())
	}
	if err := c.examine(start, pilots); err != nil {
		return err
	}
	late, err := c.warmup.Finish(c.mixture.Extend())
	if err != nil {
		return explain(err)
	}
	c.remarks = slices.Concat(c.remarks, ridges.Warnings, late)
	c.mixture.Freeze()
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
	return (o.Method == Elliptical || o.Direction == Whitened) && slices.ContainsFunc(t.Coordinates(), isReal)
}

// UsesWidth reports whether Width has any effect on t. A warm-up that fits a map takes its widths from the map.
func (o Options) UsesWidth(t *target.Target) bool {
	return !o.learnsMap(t) || o.Tune == tuning.None && o.Direction == Whitened
}

// chooseWarmup picks the method's kernels, and the warm-up that they need.
func (c *Chain) chooseWarmup(start explore.Pilot, ridges *propriety.Ridges) {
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
	ridges.Reals = setup.Reals
	for _, width := range start.Widths {
		setup.FirstWidths = append(setup.FirstWidths, min(max(2*width, kernel.SmallestWidth), kernel.LargestWidth))
	}
	if o.Tune == tuning.None && o.Direction == Whitened {
		setup.LineWidth = o.Width
	}
	plan := adapt.Options{Schedule: adapt.Default, Rows: kernel.AutoRows(), Warmup: o.Warmup, Draws: o.Draws, Thin: o.Thin, Check: ridges.CheckWindow}
	if o.Method != Auto {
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
	own := e.PilotFrom(e.Z, e.LogP, 0, start.Widths)
	warnings, err := propriety.Inspect(e, own)
	if err != nil {
		return err
	}
	c.widths = own.Widths
	c.modes = e.FindModes(own, pilots, c.warmup.Reached(), c.options.Method == Auto)
	c.remarks = slices.Concat(c.remarks, warnings, c.modes.Remarks)
	c.modes.DropCrossed(c.warmup.Draws())
	if c.options.Method == Auto {
		c.setup.Profiles, c.setup.Components = c.modes.Profiles(), c.modes.Components
	}
	e.ForgetSightings()
	return e.Err()
}
