package main

import (
	"fmt"
	"os"
	"slices"
	"sync/atomic"
	"time"

	"slicer/internal/report"
)

// The bar is drawn here because the usual library for it links in an HTTP
// server, whose start-up every run would pay for.

const (
	progressDelay    = 500 * time.Millisecond // shorter work shows no bar
	progressInterval = 100 * time.Millisecond
	eraseLine        = "\r\x1b[2K"
)

// progress is a bar on stderr. Workers only add to a counter and a timer does
// the drawing. A nil progress, for a run with nobody watching, does nothing.
type progress struct {
	app *app
	stage
	lead  stage // shown until the main stage has done something; may be unused
	seen  int64 // done at the last tick; guarded by app.mu, as is drawn
	drawn bool
}

// stage is a piece of work. While its total is 0, its length is unknown.
type stage struct {
	label       string // guarded by app.mu, as is began
	began       time.Time
	done, total atomic.Int64
}

// progress starts a bar for total units of work, or a clock if total is 0. Call finish when it ends.
func (a *app) progress(label string, total int64) *progress {
	if a.quiet || terminalStyle(a.stderr).Width == 0 || os.Getenv("TERM") == "dumb" {
		return nil
	}
	p := &progress{app: a}
	p.label, p.began = label, time.Now()
	p.total.Store(total)
	a.mu.Lock()
	defer a.mu.Unlock()
	a.bar = p
	time.AfterFunc(progressDelay, p.draw)
	return p
}

// progressOfInput starts a clock for the reading of files. Input from a pipe gets none, since the command before may have a bar of its own.
func (a *app) progressOfInput(label string, paths []string) *progress {
	if slices.Contains(paths, "-") {
		return nil
	}
	return a.progress(label, 0)
}

// add records finished work. Any goroutine may call it.
func (p *progress) add(units int64) {
	if p != nil {
		p.done.Add(units)
	}
}

// revise changes the name and the total of work whose length is only an estimate.
func (p *progress) revise(label string, total int64) {
	p.app.mu.Lock()
	defer p.app.mu.Unlock()
	p.label = label
	p.total.Store(total)
}

// leadWith names a stage that comes first and ends with the first add. It
// returns the function that moves that stage's bar.
func (p *progress) leadWith(label string) func(done, total int) {
	p.app.mu.Lock()
	defer p.app.mu.Unlock()
	p.lead.label, p.lead.began = label, p.began
	return func(done, total int) {
		p.lead.done.Store(int64(done))
		p.lead.total.Store(int64(total))
	}
}

func (p *progress) finish() {
	if p == nil {
		return
	}
	p.app.mu.Lock()
	defer p.app.mu.Unlock()
	p.eraseLocked()
	if p.app.bar == p {
		p.app.bar = nil
	}
}

func (p *progress) draw() {
	p.app.mu.Lock()
	defer p.app.mu.Unlock()
	if p.app.bar != p {
		return
	}
	time.AfterFunc(progressInterval, p.draw)
	// A reader that holds the output up may be a pager, which owns the screen.
	done := p.done.Load()
	held := p.app.atReader.Load() && (p.seen == 0 || p.seen == done)
	if p.seen = done; held {
		return
	}
	s := &p.stage
	if p.lead.label != "" && done == 0 {
		s, p.began = &p.lead, time.Now() // keep the lead out of the estimate of the time left
	}
	line := report.ProgressLine(s.label, s.done.Load(), s.total.Load(), time.Since(s.began), terminalStyle(p.app.stderr).Width)
	fmt.Fprint(p.app.stderr, eraseLine+line)
	p.drawn = true
}

// eraseLocked clears the line for other text; the next tick draws the bar again.
func (p *progress) eraseLocked() {
	if p != nil && p.drawn {
		fmt.Fprint(p.app.stderr, eraseLine)
		p.drawn = false
	}
}
