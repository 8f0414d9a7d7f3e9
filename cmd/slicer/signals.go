package main

import (
	"os"
	"os/signal"
	"syscall"
	"time"
)

const (
	// stallLimit is how long an interrupted command may go without writing
	// before it is taken to be blocked, say on a pipe that nobody reads.
	stallLimit = 2 * time.Second
	// echoWindow covers one signal that arrives twice: timeout(1) signals the
	// process and then its group.
	echoWindow = 500 * time.Millisecond
)

// watchSignals turns Ctrl-C, SIGTERM and a hang-up into a cancelled context, so
// that a command can write out what it has. A second signal ends it at once.
func (a *app) watchSignals() {
	// Once SIGPIPE is caught, a write to a closed pipe is an ordinary error and
	// child processes are cleaned up. Ignoring it would be inherited by them.
	signal.Notify(make(chan os.Signal, 1), syscall.SIGPIPE)

	signals := make(chan os.Signal, 1)
	signal.Notify(signals, os.Interrupt, syscall.SIGTERM)
	if !signal.Ignored(syscall.SIGHUP) { // nohup must keep working
		signal.Notify(signals, syscall.SIGHUP)
	}
	go func() {
		<-signals
		a.stop(errInterrupted)
		if a.hasOutputs() {
			a.waitWhileWriting(signals)
		}
		a.removeUnwritten()
		os.Exit(exitInterrupted)
	}()
}

// waitWhileWriting returns when output has stalled or the user insists.
func (a *app) waitWhileWriting(signals <-chan os.Signal) {
	first, writes := time.Now(), a.writes.Load()
	for check := time.Tick(stallLimit); ; {
		select {
		case <-signals:
			if time.Since(first) > echoWindow {
				return
			}
		case <-check:
			now := a.writes.Load()
			if now == writes {
				return
			}
			writes = now
		}
	}
}
