package main

import (
	"runtime/debug"
	"testing"
)

func TestRecordedBuild(t *testing.T) {
	checkout := func(modified string) []debug.BuildSetting {
		return []debug.BuildSetting{{Key: "vcs.revision", Value: "0123456789abcdef0123"}, {Key: "vcs.modified", Value: modified}}
	}
	for _, c := range []struct {
		version  string
		settings []debug.BuildSetting
		want     build
	}{
		{"v1.2.3", checkout("false"), build{"1.2.3", "0123456789ab"}},
		{"v1.2.3+dirty", checkout("true"), build{"1.2.3+dirty", "0123456789ab-dirty"}},
		{"(devel)", nil, build{"devel", "unknown"}},
		{"", nil, build{"devel", "unknown"}},
	} {
		if got := recordedBuild(&debug.BuildInfo{Main: debug.Module{Version: c.version}, Settings: c.settings}); got != c.want {
			t.Errorf("%q: got %v, want %v", c.version, got, c.want)
		}
	}
}
