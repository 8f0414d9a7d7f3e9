package main

import (
	"os"
	"sync/atomic"
	"time"

	"github.com/schollz/progressbar/v3"
)

const (
	progressDelay    = 500 * time.Millisecond // shorter work shows no bar
	progressInterval = 100 * time.Millisecond
)

// progress is a bar on stderr. Workers only add to a counter and a timer does
// the drawing. A nil progress, for a run with nobody watching, does nothing.
type progress struct {
	app   *app
	total int64
	done  atomic.Int64

	// The fields below are guarded by app.mu.
	label string
	bar   *progressbar.ProgressBar
	drawn bool
}

// progress starts a bar for total units of work. Call finish when it ends.
func (a *app) progress(label string, total int64) *progress {
	if a.quiet || total <= 0 || terminalStyle(a.stderr).Width == 0 || os.Getenv("TERM") == "dumb" {
		return nil
	}
	p := &progress{app: a, label: label, total: total}
	a.mu.Lock()
	defer a.mu.Unlock()
	a.bar = p
	time.AfterFunc(progressDelay, p.draw)
	return p
}

// add records finished work. Any goroutine may call it.
func (p *progress) add(units int64) {
	if p != nil {
		p.done.Add(units)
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
	if p.bar == nil {
		p.bar = progressbar.NewOptions64(p.total,
			progressbar.OptionSetWriter(p.app.stderr),
			progressbar.OptionSetDescription(p.label),
			progressbar.OptionSetWidth(30),
			progressbar.OptionUseANSICodes(true))
	}
	// A full bar would stop redrawing. A bar that cannot be drawn is no loss.
	_ = p.bar.Set64(min(p.done.Load(), p.total-1))
	_ = p.bar.RenderBlank()
	p.drawn = true
	time.AfterFunc(progressInterval, p.draw)
}

// eraseLocked clears the line for other text; the next tick draws the bar again.
func (p *progress) eraseLocked() {
	if p != nil && p.drawn {
		_ = p.bar.Clear()
		p.drawn = false
	}
}
