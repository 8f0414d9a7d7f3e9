package report

import (
	"testing"
	"time"
)

func TestProgressLine(t *testing.T) {
	for _, c := range []struct {
		done, total int64
		width       int
		want        string
	}{
		{0, 0, 80, "work  10s"},
		{0, 4, 32, "work   0% ░░░░░░░░ 10s"},
		{1, 4, 48, "work  25% ███░░░░░░░░░ 10s, about 30s left"},
		{9, 4, 48, "work 100% ████████████ 10s, about 0s left"},
		{1, 1e12, 48, "work   0% ░░░░░░░░░░░░ 10s"},
		{1, 4, 12, "work  25% ░"},
	} {
		if got := ProgressLine("work", c.done, c.total, 10*time.Second, c.width); got != c.want {
			t.Errorf("%d of %d in %d columns: got %q, want %q", c.done, c.total, c.width, got, c.want)
		}
	}
}
