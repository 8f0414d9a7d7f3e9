package chain

import (
	"errors"
	"slices"

	"slicer/internal/propriety"
	"slicer/internal/remark"
)

// judge gives the first refusal among the findings as an error. Under Force it
// makes them all warnings, in place. Any of them may mean that updates will stall.
func (c *Chain) judge(findings ...remark.Remark) error {
	if err := c.state.Err(); err != nil {
		return err
	}
	for k, r := range findings {
		switch r.Fact.(type) {
		case remark.Neck, remark.Rounding:
			c.setup.Lines.Lenient = true
		}
		if r.Severity == remark.Refusal {
			if !c.options.Force {
				return &r
			}
			findings[k].Severity = remark.Warning
		}
	}
	return nil
}

// record judges the findings, and keeps them for the report.
func (c *Chain) record(findings ...remark.Remark) error {
	err := c.judge(findings...)
	for _, r := range findings {
		if r.Severity != remark.Refusal {
			c.remarks = append(c.remarks, r)
		}
	}
	return err
}

// checkNeck judges a funnel once, when the guard first turns the chain back from it.
func (c *Chain) checkNeck() error {
	if c.neck != nil {
		return nil
	}
	if c.neck = propriety.InspectNeck(c.explorer); c.neck != nil && c.neck.Severity == remark.Refusal {
		return c.record(*c.neck)
	}
	return nil
}

// neckReached gives the warning of a funnel that the kept draws have gone far down or should have, or nil.
func (c *Chain) neckReached() *remark.Remark {
	if c.neck == nil || c.reached.Draws == 0 {
		return nil
	}
	f, ok := c.neck.Fact.(remark.Neck)
	if ok && (c.warmup.OpenFunnel() || (f.Depth < 0 && c.reached.Low[f.Scale] < f.Depth) || (f.Depth > 0 && c.reached.High[f.Scale] > f.Depth)) {
		return c.neck
	}
	return nil
}

// recover looks for the cause of a kernel's failure, which is only a symptom. It
// gives nil if there is no firm reason to stop, and the chain can then go on.
func (c *Chain) recover(symptom error) error {
	s := c.state
	if _, refused := errors.AsType[*remark.Remark](symptom); !refused || s.Err() == nil || !s.Resume() {
		return symptom
	}
	here := c.explorer.PilotFrom(s.Z, s.LogP, 0, slices.Repeat([]float64{1}, len(s.Z)))
	findings := propriety.Inspect(c.explorer, here)
	if c.learnsMap() {
		findings = append(listOf(c.ridges.CheckSpan(c.ridges.Start.Z, s.Z)), findings...)
	}
	if err := c.record(findings...); err != nil {
		symptom = err
	} else if c.setup.Lines.Lenient {
		return nil
	}
	s.Fail(symptom)
	return symptom
}

// persist runs a stage of warm-up, and once more if it failed for no firm reason.
func (c *Chain) persist(stage func() error) error {
	err := stage()
	if err == nil {
		return nil
	}
	if err := c.recover(err); err != nil {
		return err
	}
	return stage()
}

func listOf(r *remark.Remark) []remark.Remark {
	if r == nil {
		return nil
	}
	return []remark.Remark{*r}
}

// attribute tells a refusal which target it is about.
func (c *Chain) attribute(err error) error {
	if refusal, ok := errors.AsType[*remark.Remark](err); ok {
		refusal.Target = c.target
	}
	return err
}
