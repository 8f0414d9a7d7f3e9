package main

import (
	"os"
	"os/signal"
	"syscall"
	"time"
)

// How long an interrupted command may go without writing before it is ended.
const (
	idlePatience   = 500 * time.Millisecond // nothing is at stake; it may be waiting on stdin
	readerPatience = 2 * time.Second        // the reader of a pipe has stopped reading
	drawsPatience  = time.Minute            // an evaluation, or the disk, may be slow
)

const (
	signalCheckInterval = 100 * time.Millisecond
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
		a.opening.Lock() // for good: a file made from now on would be left behind
		if a.hasOutputs() {
			a.waitWhileWriting(signals)
		}
		a.removeUnwritten()
		os.Exit(exitInterrupted)
	}()
}

// waitWhileWriting returns when output has stalled or the user insists.
func (a *app) waitWhileWriting(signals <-chan os.Signal) {
	first := time.Now()
	writes, lastWrite := a.writes.Load(), first
	for check := time.Tick(signalCheckInterval); time.Since(lastWrite) < a.patience(); {
		select {
		case <-signals:
			if time.Since(first) > echoWindow {
				return
			}
		case <-check:
		}
		if now := a.writes.Load(); now != writes {
			writes, lastWrite = now, time.Now()
		}
	}
}

func (a *app) patience() time.Duration {
	switch {
	case a.atReader.Load():
		return readerPatience
	case a.holdsDraws.Load():
		return drawsPatience
	}
	return idlePatience
}
