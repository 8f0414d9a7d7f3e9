package report

import (
	"errors"
	"fmt"
	"strings"

	"slicer/internal/columns"
	"slicer/internal/prose"
	"slicer/internal/remark"
	"slicer/internal/run"
)

// Error words an error, which may be or wrap a chain's refusal, and adds the flags that would mend it.
func Error(err error) string {
	if refusal, ok := errors.AsType[*remark.Remark](err); ok {
		return strings.Replace(err.Error(), refusal.Error(), Remark(*refusal), 1)
	}
	if unknown, ok := errors.AsType[*columns.UnknownError](err); ok {
		return unknownVariable(unknown)
	}
	if errors.As(err, &run.SpoolError{}) {
		return err.Error() + ".\nSet TMPDIR to a folder with room, or use --jobs 1, which needs none unless --ess is given"
	}
	return err.Error()
}

func unknownVariable(e *columns.UnknownError) string {
	known := "There are " + prose.List(e.Known, 8)
	if len(e.Known) == 1 {
		known = "There is only " + prose.List(e.Known, 1)
	}
	if e.Name == "" {
		return "--vars has an empty name; write names with commas between them, as in --vars a,sigma. " + known
	}
	if near := prose.Nearest(e.Name, e.Known); near != "" {
		return fmt.Sprintf("--vars: there is no variable %s; did you mean %s? %s", prose.Quote(e.Name), prose.Printable(near), known)
	}
	return fmt.Sprintf("--vars: there is no variable %s. %s", prose.Quote(e.Name), known)
}
