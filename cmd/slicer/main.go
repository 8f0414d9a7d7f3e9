// Command slicer draws samples from a density typed as a formula.
package main

import (
	"cmp"
	"context"
	"errors"
	"os"

	"slicer/internal/guard"
)

func main() {
	ctx, cancel := context.WithCancelCause(context.Background())
	a := newApp(cancel, os.Stdin, os.Stdout, os.Stderr)
	a.watchSignals()
	os.Exit(a.execute(ctx, os.Args[1:]))
}

// execute runs one command line and returns its exit code.
func (a *app) execute(ctx context.Context, args []string) int {
	root := newRootCommand(a)
	root.SetArgs(args)
	root.SetIn(a.stdin)
	help := a.plainStdout() // cobra's help functions cannot return an error
	root.SetOut(help)
	root.SetErr(a.stderr)
	a.args = args

	err := guard.Run(func() error { return root.ExecuteContext(ctx) })
	err = cmp.Or(err, a.closeOutputs(), help.failed)
	// Ctrl-C in a pipeline also ends the reader, and is still an interruption.
	isEffect := err == nil || errors.Is(err, context.Canceled) || errors.Is(err, errClosedPipe)
	if cause := context.Cause(ctx); cause != nil && isEffect {
		err = cause
	}
	return a.reportExit(err)
}
