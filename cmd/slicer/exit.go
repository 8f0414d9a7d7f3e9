package main

import (
	"errors"

	"slicer/internal/report"
	"slicer/internal/target"
)

// Exit codes are a contract with scripts; docs/commands.md lists them.
const (
	exitDone        = 0
	exitFailed      = 1
	exitBadUsage    = 2
	exitCheckFailed = 3
	exitInterrupted = 130
)

var (
	errInterrupted = errors.New("interrupted")
	errClosedPipe  = errors.New("the reader closed the pipe")
)

// exitError gives an error an exit code other than exitFailed.
type exitError struct {
	code int
	err  error
}

func (e *exitError) Error() string { return e.err.Error() }
func (e *exitError) Unwrap() error { return e.err }

// badUsage marks a fault in the flags, the formula or the data. It keeps nil.
func badUsage(err error) error { return withCode(exitBadUsage, err) }

// checkFailed marks the failure of a check that the user asked for. It keeps nil.
func checkFailed(err error) error { return withCode(exitCheckFailed, err) }

func withCode(code int, err error) error {
	if err == nil {
		return nil
	}
	return &exitError{code, err}
}

// reportExit prints err, if it needs saying, and returns its exit code.
func (a *app) reportExit(err error) int {
	a.mu.Lock()
	defer a.mu.Unlock()
	a.bar.eraseLocked()
	switch {
	case errors.Is(err, errInterrupted):
		return exitInterrupted
	case err == nil, errors.Is(err, errClosedPipe):
		// `| head` got all that it wanted, and must not fail under pipefail.
		return exitDone
	}
	a.printLocked("error: " + report.Error(err))
	if coded, ok := errors.AsType[*exitError](err); ok {
		return coded.code
	}
	if errors.As(err, &target.DataError{}) {
		return exitBadUsage
	}
	return exitFailed
}
