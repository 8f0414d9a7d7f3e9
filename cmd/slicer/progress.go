package main

import (
	"fmt"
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
	label string
	total int64
	began time.Time
	done  atomic.Int64

	// The fields below are guarded by app.mu.
	waiting string // shown in place of the bar until some work is done
	bar     *progressbar.ProgressBar
	drawn   bool
}

// progress starts a bar for total units of work. Call finish when it ends.
func (a *app) progress(label string, total int64) *progress {
	if a.quiet || total <= 0 || terminalStyle(a.stderr).Width == 0 || os.Getenv("TERM") == "dumb" {
		return nil
	}
	p := &progress{app: a, label: label, total: total, began: time.Now()}
	a.mu.Lock()
	defer a.mu.Unlock()
	a.bar = p
	time.AfterFunc(progressDelay, p.draw)
	return p
}

// waitAs names a first stage of unknown length, which ends with the first add.
// The bar's estimate of the time left then leaves that stage out.
func (p *progress) waitAs(stage string) {
	p.app.mu.Lock()
	defer p.app.mu.Unlock()
	p.waiting = stage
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
	time.AfterFunc(progressInterval, p.draw)
	p.drawn = true
	done := p.done.Load()
	if done == 0 && p.waiting != "" {
		fmt.Fprintf(p.app.stderr, "%s%s [%s]", eraseLine, p.waiting, time.Since(p.began).Truncate(time.Second))
		return
	}
	if p.bar == nil {
		p.bar = progressbar.NewOptions64(p.total,
			progressbar.OptionSetWriter(p.app.stderr),
			progressbar.OptionSetDescription(p.label),
			progressbar.OptionSetWidth(min(30, terminalStyle(p.app.stderr).Width/4)),
			progressbar.OptionUseANSICodes(true))
	}
	// A full bar would stop redrawing. A bar that cannot be drawn is no loss.
	_ = p.bar.Set64(min(done, p.total-1))
	_ = p.bar.RenderBlank()
}

const eraseLine = "\r\x1b[2K"

// eraseLocked clears the line for other text; the next tick draws the bar again.
func (p *progress) eraseLocked() {
	if p != nil && p.drawn {
		fmt.Fprint(p.app.stderr, eraseLine)
		p.drawn = false
	}
}
