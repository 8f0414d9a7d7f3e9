package prose

import (
	"slices"
	"strings"
	"testing"
)

func TestWrap(t *testing.T) {
	const line = "note: µ is fine and unbreakable_long_name too"
	for width, want := range map[int]string{
		0:  line,
		45: line,
		15: "note: µ is fine\n  and\n  unbreakable_long_name\n  too",
	} {
		if got := strings.Join(Wrap(line, width, "  "), "\n"); got != want {
			t.Errorf("width %d: got %q", width, got)
		}
	}
	if got := Wrap("東京 大阪 seed\u00a01", 8, ""); !slices.Equal(got, []string{"東京", "大阪", "seed 1"}) {
		t.Errorf("got %q", got)
	}
}
