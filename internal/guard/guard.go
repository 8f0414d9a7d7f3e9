// Package guard keeps a bug from ending the program.
package guard

import "fmt"

// Run calls work and turns a panic into an error, so that a bug costs the
// user neither the results so far nor a screen of stack trace. A panic does not
// cross goroutines, so each one that does real work needs its own Run.
func Run(work func() error) (err error) {
	defer func() {
		if cause := recover(); cause != nil {
			err = fmt.Errorf("internal error: %v\nThis is a bug in slicer. Please report it with the command line and the seed", cause)
		}
	}()
	return work()
}
