package report

import (
	"errors"
	"strings"

	"slicer/internal/remark"
	"slicer/internal/run"
)

// Error words an error, which may be or wrap a chain's refusal, and adds the flags that would mend it.
func Error(err error) string {
	if refusal, ok := errors.AsType[*remark.Remark](err); ok {
		return strings.Replace(err.Error(), refusal.Error(), Remark(*refusal), 1)
	}
	if errors.As(err, &run.SpoolError{}) {
		return err.Error() + ".\nSet TMPDIR to a folder with room, or use --jobs 1, which needs none"
	}
	return err.Error()
}
